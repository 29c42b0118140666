import type { Result } from '../../analysis/result.js';
import { grouped, switchOption, textOption } from '../../base/options.js';
import type { Warning } from '../../base/warning.js';
import { isComparison, warningsOf, type Subject } from '../../report/subject.js';
import { toText } from '../../report/text/to-text.js';
import type { Origin } from '../../store/saved-model.js';
import type { FlagValues } from '../args/command.js';
import { plotFlags } from '../args/plot-flags.js';
import { exportFlags, resultJobs, writeEach } from './files.js';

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

async function outputOf(subject: Subject, flags: OutputFlags, origin: Origin): Promise<string | object> {
  // A shard is of use only to `fss merge`, which needs all of it.
  if (!isComparison(subject) && subject.shard && (flags.json || !flags.save))
    return (await import('../../store/saved-model.js')).savedModelText({ ...origin, result: subject });
  if (!flags.json) return toText(subject, { verbose: flags.verbose, warnings: false });
  return isComparison(subject) ? { ...subject, results: subject.results.map(withoutModel) } : withoutModel(subject);
}

/** Prints a result or a comparison, and then writes the files that were asked for. */
export async function emit(subject: Subject, flags: OutputFlags, origin: Origin): Promise<void> {
  print(warningsOf(subject), await outputOf(subject, flags, origin));
  await writeEach(resultJobs(subject, origin, flags));
}
