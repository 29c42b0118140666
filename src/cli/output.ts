import type { InferredOptionTypes } from 'yargs';
import type { Comparison } from '../analysis/classical/comparison.js';
import type { Result } from '../analysis/result.js';
import { VERSION } from '../base/package.js';
import type { Warning } from '../base/warning.js';
import { savedModelText } from '../report/saved-model.js';
import { formatResult } from '../report/text.js';
import { CommandLine } from './config.js';
import { checkFiles, exportFlags, writeFiles, type FileFlags } from './files.js';
import { grouped, textFlag } from './flags.js';
import { plotFlags } from './plot-flags.js';

/** The flags that say what to print and write. */
export const outputFlags = {
  ...grouped('Output:', {
    json: { type: 'boolean', describe: 'Print the result as JSON' },
    verbose: { type: 'boolean', describe: 'Also print the variants, correlations and crossings' },
    report: textFlag('FILE.html: a page with the estimates and plots, which works offline'),
    save: textFlag('FILE.json: save the model, for predict, report and --init'),
  }),
  ...exportFlags,
  ...plotFlags,
} as const;

type OutputFlags = InferredOptionTypes<typeof outputFlags>;

/**
 * Refuses outputs that could not be written, or that would overwrite one of `inputs`. Call it before any work.
 * `others` are the files that the command writes by itself.
 */
export function checkOutputs(
  flags: FileFlags,
  inputs: readonly (string | undefined)[],
  others: readonly (string | undefined)[] = [],
): void {
  const given = (paths: readonly (string | undefined)[]): string[] => paths.filter((path) => path !== undefined);
  checkFiles(flags, given([...inputs, ...CommandLine.current.configFiles]), given(others));
}

/** Warnings go to stderr, and text or JSON to stdout. */
export function print(warnings: readonly Pick<Warning, 'message'>[], output: string | object): void {
  for (const { message } of warnings) process.stderr.write(`warning: ${message}\n`);
  process.stdout.write(`${typeof output === 'string' ? output : JSON.stringify(output, null, 2)}\n`);
}

const withoutModel = (result: Result): object => ({ ...result, model: undefined });
const thisRun = (): { version: string; command: string } => ({
  version: VERSION,
  command: String(CommandLine.current),
});

/** Prints a result, and then writes the files that were asked for. */
export async function emitResult(result: Result, flags: OutputFlags): Promise<void> {
  // A shard is of use only to `fss merge`, which needs all of it.
  const isWhole = result.shard && (flags.json || !flags.save);
  const output = flags.json ? withoutModel(result) : formatResult(result, flags.verbose);
  print(result.warnings, isWhole ? await savedModelText({ ...thisRun(), result }) : output);
  await writeFiles(result, thisRun(), flags);
}

/** The same for a comparison, whose table is `text`. What holds only one fit is made from the network's. */
export async function emitComparison(comparison: Comparison, text: string, flags: OutputFlags): Promise<void> {
  const { results } = comparison;
  // A warning about the data comes with every result, and is printed once.
  const warnings = [...new Set(results.flatMap((result) => result.warnings.map(({ message }) => message)))].map(
    (message) => {
      const sharing = results.filter((result) => result.warnings.some((warning) => warning.message === message));
      const whose = sharing.length < results.length ? `${sharing.map(({ method }) => method).join(', ')}: ` : '';
      return { message: whose + message };
    },
  );
  print(warnings, flags.json ? { ...comparison, results: results.map(withoutModel) } : text);
  await writeFiles(comparison, thisRun(), flags);
}
