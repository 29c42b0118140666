import type { Comparison } from '../../analysis/comparison.js';
import type { Result } from '../../analysis/result.js';
import { grouped, switchOption, textOption } from '../../base/options.js';
import type { Warning } from '../../base/warning.js';
import type { Output } from '../../node/output-paths.js';
import { warningsOf } from '../../report/subject.js';
import { toText } from '../../report/text/to-text.js';
import { savedModelText, type Origin } from '../../store/saved-model.js';
import type { FlagValues } from '../args/command.js';
import { checkFiles, exportFlags, writeFiles, type FileFlags } from './files.js';
import { plotFlags } from '../args/plot-flags.js';

/** The flags that say what to print and write. */
export const outputFlags = {
  ...grouped('Output:', {
    json: switchOption('Print the result as JSON'),
    verbose: switchOption('Also print the variants, correlations and crossings'),
    report: textOption('FILE.html: a page with the estimates and plots, which works offline'),
    save: textOption('FILE.json: save the model, for predict, report and --init'),
  }),
  ...exportFlags,
  ...plotFlags,
};

export type OutputFlags = FlagValues<typeof outputFlags>;

/**
 * Refuses outputs that could not be written, or that would replace one of `inputs` or a file of another kind. Call it
 * before any work; a file that is read later counts as an input too. `others` are what the command writes by itself.
 */
export function checkOutputs(
  flags: FileFlags,
  inputs: readonly (string | undefined)[],
  others: readonly (string | Output | undefined)[] = [],
): void {
  const given = <Path>(paths: readonly (Path | undefined)[]): Path[] => paths.filter((path) => path !== undefined);
  checkFiles(flags, given(inputs), given(others));
}

/** Says on stderr what was done. */
export function tell(notes: readonly string[]): void {
  for (const note of notes) process.stderr.write(`fss: ${note}\n`);
}

export function warn(warnings: readonly Pick<Warning, 'message'>[]): void {
  for (const { message } of warnings) process.stderr.write(`warning: ${message}\n`);
}

/** Warnings go to stderr, and text or JSON to stdout. */
export function print(warnings: readonly Pick<Warning, 'message'>[], output: string | object): void {
  warn(warnings);
  process.stdout.write(`${typeof output === 'string' ? output : JSON.stringify(output, null, 2)}\n`);
}

export const withoutModel = (result: Result): object => ({ ...result, model: undefined });

/** Prints a result, and then writes the files that were asked for. */
export async function emitResult(result: Result, flags: OutputFlags, origin: Origin): Promise<void> {
  // A shard is of use only to `fss merge`, which needs all of it.
  const isWhole = result.shard && (flags.json || !flags.save);
  const output = flags.json ? withoutModel(result) : toText(result, { verbose: flags.verbose, warnings: false });
  print(result.warnings, isWhole ? await savedModelText({ ...origin, result }) : output);
  await writeFiles(result, origin, flags);
}

/** The same for a comparison. What holds only one fit is made from the network's. */
export async function emitComparison(comparison: Comparison, flags: OutputFlags, origin: Origin): Promise<void> {
  const output = flags.json
    ? { ...comparison, results: comparison.results.map(withoutModel) }
    : toText(comparison, { verbose: flags.verbose, warnings: false });
  print(warningsOf(comparison), output);
  await writeFiles(comparison, origin, flags);
}
