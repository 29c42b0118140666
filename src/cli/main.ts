#!/usr/bin/env node
import yargs from 'yargs';
import { FitError, InputError } from '../base/errors.js';
import { VERSION } from '../base/package.js';
import { CommandLine } from './config.js';
import { addCollapseCommand } from './collapse.js';
import { addDoctorCommand } from './doctor.js';
import { addCompareCommand } from './compare.js';
import { addFitCommand } from './fit.js';
import { addMergeCommand } from './merge.js';
import { addPredictCommand } from './predict.js';
import { addReportCommand } from './report.js';

const COMMANDS = [
  // One line for each command, in the order of the help.
  addFitCommand,
  addCollapseCommand,
  addCompareCommand,
  addPredictCommand,
  addReportCommand,
  addMergeCommand,
  addDoctorCommand,
];

interface WithInternals {
  getInternalMethods?(): { getUsageInstance?(): { cacheHelpMessage(): void } };
}

async function run(line: CommandLine): Promise<void> {
  const cli = yargs(line.words)
    .scriptName('fss')
    .usage(
      'Finite-size scaling: finds Tc and the exponents for which A = L^-c2 F[(T - Tc) L^c1].\n\nfss <command> [options]',
    )
    .locale('en')
    .parserConfiguration({ 'camel-case-expansion': false, 'dot-notation': false, 'parse-positional-numbers': false })
    .option('config', { type: 'string', requiresArg: true, describe: 'FILE.json: take flags from this file' })
    .example('fss fit binder.dat --form x', 'Tc and nu from a table of L, T, A, dA')
    .example('fss fit magnetization.dat --plot collapse.svg', 'also beta, and a figure')
    .example('fss compare magnetization.dat', 'check the answer against classical collapses')
    .epilogue('Each command has its own --help.')
    .demandCommand(1, 'name a command')
    .strict()
    .version(VERSION)
    .wrap(Math.min(120, process.stdout.columns || 120))
    .fail((message, error) => {
      throw message ? new InputError(`${line.locate(message)} (see --help)`) : error;
    });
  for (const addCommand of COMMANDS) addCommand(cli);
  // yargs lays out a command's help on every run, in case of a failure. That takes a tenth of a quick fit.
  const usage = (cli as WithInternals).getInternalMethods?.().getUsageInstance?.();
  if (usage) usage.cacheHelpMessage = () => {};
  await cli.parseAsync();
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await run(CommandLine.current);
} catch (error) {
  if (!(error instanceof InputError || error instanceof FitError)) throw error;
  process.stderr.write(`fss: ${error.message}\n`);
  process.exitCode = error instanceof InputError ? 2 : 1;
}
