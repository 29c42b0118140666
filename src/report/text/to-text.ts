import { checkSubject } from '../../analysis/check-result.js';
import type { Comparison } from '../../analysis/comparison.js';
import type { Result } from '../../analysis/result.js';
import { formatComparison } from './comparison.js';
import { isComparison, warningsOf } from '../subject.js';
import { formatResult } from './result.js';

/** Options of `toText`. */
export interface TextOptions {
  /** Also give the variants, correlations and crossings; of a comparison, those of each method. */
  readonly verbose?: boolean;
  /** Whether the warnings follow the table. Default true. */
  readonly warnings?: boolean;
}

/** The table that the commands print, and then the warnings. */
export function toText(subject: Result | Comparison, { verbose = false, warnings = true }: TextOptions = {}): string {
  checkSubject('toText', subject);
  const inFull = (result: Result): string => `Method: ${result.method}\n${formatResult(result, true)}`;
  const tables = isComparison(subject)
    ? [...(verbose ? subject.results.map(inFull) : []), formatComparison(subject)]
    : [formatResult(subject, verbose)];
  const lines = warnings ? warningsOf(subject).map(({ message }) => `warning: ${message}`) : [];
  return [tables.join('\n\n'), ...lines].join('\n');
}
