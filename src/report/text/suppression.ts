import type { Result } from '../../analysis/result.js';
import { suppressionAt, type Suppression } from '../../analysis/suppression.js';
import { rounded, withError } from '../../base/rounding.js';
import { distinct, evenlyChosen } from '../../numeric/statistics.js';
import { alignColumns } from './table.js';

/** Λ at each error rate, and the distance that a target needs if there is one. */
export function suppressionTable(rows: readonly Suppression[], target?: number): string[] {
  const isJoint = rows.some(({ observable }) => observable !== rows[0].observable);
  const line = (observable: string, T: string, factor: string, distance: string): string[] =>
    [isJoint ? [observable] : [], T, factor, target === undefined ? [] : [distance]].flat();
  const cells = rows.map(({ observable, T, factor: { value, error }, distance }) => {
    // Where no failures were seen, the fitted rates need not be positive.
    const factor = value > 0 && value < Infinity ? withError(value, error) : 'unknown';
    const needed = distance ? withError(distance.value, distance.error) : 'none: the rate does not clearly fall';
    return line(observable, rounded(T, 6), factor, needed);
  });
  return alignColumns([line('', 'T', 'Λ', `distance for ${rounded(target ?? 0)}`), ...cells]);
}

/** The table for a few of the rates that a fit below the threshold has seen. Empty for any other fit. */
export function suppressionLines(result: Result): string[] {
  if (result.model.law !== 'below-threshold' || result.verdict === 'failed') return [];
  const rates = distinct(result.model.observables[0].columns.T);
  return suppressionTable(suppressionAt(result, evenlyChosen(rates, 6)).rows);
}
