import type { InferredOptionTypes } from 'yargs';
import type { Result } from '../analysis/result.js';
import { checkOutputPaths } from '../base/output-paths.js';
import { VERSION } from '../base/version.js';
import { writeSavedModel } from '../report/saved-model.js';
import { formatResult } from '../report/text.js';
import { CommandLine } from './config.js';
import { grouped, textFlag } from './flags.js';

/** The flags that say what to print and write. */
export const outputFlags = grouped('Output:', {
  json: { type: 'boolean', describe: 'Print the result as JSON' },
  verbose: { type: 'boolean', describe: 'Also print the variants, correlations and crossings' },
  save: textFlag('FILE.json: save the model, for predict, report and --init'),
});

type OutputFlags = InferredOptionTypes<typeof outputFlags>;

/**
 * Refuses outputs that could not be written, or that would overwrite one of `inputs`. Call it before any work.
 * `others` are the files that the command writes by itself.
 */
export function checkOutputs(
  flags: OutputFlags,
  inputs: readonly (string | undefined)[],
  others: readonly (string | undefined)[] = [],
): void {
  checkOutputPaths(
    [flags.save, ...others].filter((path) => path !== undefined),
    [...inputs, ...CommandLine.current.configFiles].filter((path) => path !== undefined),
  );
}

/** Prints a result: the table or JSON to stdout, and its warnings to stderr. */
export async function emitResult(result: Result, flags: OutputFlags): Promise<void> {
  for (const { message } of result.warnings) process.stderr.write(`warning: ${message}\n`);
  const text = flags.json ? JSON.stringify({ ...result, model: undefined }, null, 2) : formatResult(result);
  process.stdout.write(`${text}\n`);
  if (flags.save) await writeSavedModel(flags.save, { version: VERSION, command: String(CommandLine.current), result });
}
