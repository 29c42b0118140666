import type { Comparison } from '../analysis/classical/comparison.js';
import type { Result } from '../analysis/result.js';

/** What a command or a page reports on. */
export type Subject = Result | Comparison;

export function isComparison(subject: Subject): subject is Comparison {
  return 'results' in subject;
}

/** The result, or those of a comparison with the network's first. */
export function resultsOf(subject: Subject): readonly Result[] {
  return isComparison(subject) ? subject.results : [subject];
}
