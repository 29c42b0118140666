import { InputError } from '../base/errors.js';
import type { Warning } from '../base/warning.js';
import { distinct } from '../numeric/statistics.js';
import { predict, type Predictions } from './predict.js';
import type { Result } from './result.js';

/** What a fit below an error-correction threshold says at one physical error rate. */
export interface Suppression {
  readonly observable: string;
  readonly T: number;
  /** Λ: the factor by which the failure rate falls when the distance grows by 2. */
  readonly factor: { readonly value: number; readonly error: number };
  /** Where the failure rate reaches the target, if it goes on falling by Λ. Null with no target, or no fall. */
  readonly distance: { readonly value: number; readonly error: number } | null;
}

/**
 * Λ from the fitted rates at the middle and the largest distance whose rates near T are above their errors. A network
 * says nothing beyond its points, so larger distances follow from ln A = ln A(d) - (L - d)/2·ln Λ. The two rates'
 * errors count as independent, which overstates those of Λ.
 */
export function suppressionAt(
  result: Result,
  temperatures: readonly number[],
  target?: number,
): { rows: Suppression[]; warnings: Warning[] } {
  if (target !== undefined && !(target > 0 && target < 1))
    throw new InputError(`the target must be a failure rate between 0 and 1, not ${target}`);
  const warnings = new Map<string, Warning>();
  const rows = result.model.observables.flatMap(({ name, columns, used }) =>
    temperatures.map((T): Suppression => {
      const all = distinct(columns.L.filter((_, i) => used[i]));
      const predictAt = (sizes: number[]): Predictions => {
        const points = sizes.map((L) => ({ L, T }));
        return predict(result, points, { observable: name });
      };
      const reached = predictAt(all).predictions.filter((one) => !one.extrapolated && one.value > one.error);
      const sizes = reached.length > 1 ? reached.map(({ L }) => L) : all;
      const pair = [sizes[(sizes.length - 1) >> 1], sizes[sizes.length - 1]];
      const found = predictAt(pair);
      for (const warning of found.warnings) warnings.set(warning.code, warning);
      const [near, far] = found.predictions.map(({ value, error }) => ({ log: Math.log(value), error: error / value }));
      const span = pair[1] - pair[0];
      const [slope, error] = [(near.log - far.log) / span, Math.hypot(near.error, far.error) / span];
      const factor = { value: Math.exp(2 * slope), error: 2 * error * Math.exp(2 * slope) };
      if (target === undefined || !(slope > 2 * error)) return { observable: name, T, factor, distance: null };
      const further = (far.log - Math.log(target)) / slope;
      const spread = Math.hypot(far.error * (1 + further / span), (near.error * further) / span) / slope;
      return { observable: name, T, factor, distance: { value: pair[1] + further, error: spread } };
    }),
  );
  return { rows, warnings: [...warnings.values()] };
}
