import type { Result } from '../../analysis/result.js';
import { suppressionAt, type Suppression } from '../../analysis/suppression.js';
import { rounded, withError } from '../../base/rounding.js';
import { distinct, linspace } from '../../numeric/statistics.js';
import { alignColumns } from './table.js';

/** Λ at each error rate, and the distance that a target needs if there is one. */
export function suppressionTable(rows: readonly Suppression[], target?: number): string[] {
  const isJoint = rows.some(({ observable }) => observable !== rows[0].observable);
  const cells = rows.map(({ observable, T, factor, distance }) => [
    ...(isJoint ? [observable] : []),
    rounded(T, 6),
    withError(factor.value, factor.error),
    ...(target === undefined
      ? []
      : [distance ? withError(distance.value, distance.error) : 'none: the rate does not clearly fall']),
  ]);
  return alignColumns([
    [...(isJoint ? [''] : []), 'T', 'Λ', ...(target === undefined ? [] : [`distance for ${rounded(target)}`])],
    ...cells,
  ]);
}

/** The table for a few of the rates that a fit below the threshold has seen. Empty for any other fit. */
export function suppressionLines(result: Result): string[] {
  if (result.model.law !== 'below-threshold' || result.verdict === 'failed') return [];
  const rates = distinct(result.model.observables[0].columns.T);
  const shown = distinct(linspace(0, rates.length - 1, 6).map((place) => rates[Math.round(place)]));
  return suppressionTable(suppressionAt(result, shown).rows);
}
