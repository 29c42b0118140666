#!/usr/bin/env node
import '../node/platform.js';
import { VERSION } from '../base/built.js';
import { FitError, InputError } from '../base/errors.js';
import { FileGuard } from '../node/output-paths.js';
import { describeSystemError } from '../node/system-error.js';
import type { Command } from './args/command.js';
import { COMMANDS } from './commands.js';
import { CommandLine } from './args/config.js';
import { commandHelp, overviewHelp } from './args/help.js';
import { print } from './io/output.js';
import { overriddenFlags, parseWords, unknownCommand } from './args/parse.js';

const commandNamed = (name: string | undefined): Command | undefined => COMMANDS.find((one) => one.name === name);

function helpFor(command: Command | undefined): string {
  const width = Math.min(120, process.stdout.columns || 120);
  return command ? commandHelp(command, width) : overviewHelp(COMMANDS, width);
}

function parse(line: CommandLine, command: Command): ReturnType<typeof parseWords> {
  try {
    return parseWords(line.words.slice(1), command, COMMANDS);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${line.locate(error.message)} (see fss ${command.name} --help)`);
  }
}

async function run(line: CommandLine): Promise<void> {
  const { words } = line;
  if (words[0] === 'help' || words.includes('--help') || words.includes('-h')) {
    return print([], helpFor(commandNamed(words[0]) ?? commandNamed(words[1])));
  }
  if (words.includes('--version')) return print([], VERSION);
  const command = commandNamed(words[0]);
  if (!command) throw unknownCommand(words[0], COMMANDS);
  const { files, flags } = parse(line, command);
  for (const message of overriddenFlags(line.typed.slice(1), command)) process.stderr.write(`warning: ${message}\n`);
  FileGuard.start().addInputs(line.configFiles);
  await command.run(files, flags);
}

// A reader such as `head` may close the pipe early.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE' || stream === process.stderr) return;
    process.stderr.write(`fss: cannot print the result: ${describeSystemError(error)}\n`);
    process.exitCode = 2;
  });
}

try {
  await run(CommandLine.current);
} catch (error) {
  if (!(error instanceof InputError || error instanceof FitError)) throw error;
  process.stderr.write(`fss: ${error.message}\n`);
  process.exitCode = error instanceof InputError ? 2 : 1;
}
