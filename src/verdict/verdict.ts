import { severityOf, type Warning } from '../base/warning.js';

/** How far a result can be trusted. Its warnings give the reasons. */
export type Verdict = 'reliable' | 'doubtful' | 'failed';

/** The codes of the warnings that count against a result. */
export function objections(warnings: readonly Warning[]): string[] {
  return [...new Set(warnings.filter((one) => severityOf(one) !== 'note').map(({ code }) => code))];
}

export function verdictOf(warnings: readonly Warning[]): Verdict {
  const found = warnings.map(severityOf);
  return found.includes('failed') ? 'failed' : found.includes('doubtful') ? 'doubtful' : 'reliable';
}
