// What a fit with no integral over the corrections is tested against.
import { knotCount } from '../collapse/qualities/single-spline.js';
import { roughFit, surfaceKnots } from '../fitting/curves.js';
import type { Fit } from '../fitting/polish.js';
import { admitsField, withCorrections } from '../scaling/corrections.js';
import type { Values } from '../scaling/parameters.js';
import { hasCorrectionTerm, isDetermined, problemWhere, sizeCount, type Problem } from '../scaling/problem.js';

/** A least-squares spline through some points, and through others that corrections to scaling would show in. */
export interface Splines {
  readonly plain: Fit;
  /** Each with the words for what was changed. */
  readonly trials: readonly { readonly how: string; readonly fit: Fit }[];
}

const MOST_KNOTS = 20;

function knotsFor({ observables }: Problem): number {
  const counts = observables.map(({ points, variables }) =>
    variables.length > 1 ? surfaceKnots(points.count) : knotCount(points.count, null),
  );
  return Math.min(MOST_KNOTS, ...counts);
}

export function checkingSpline(problem: Problem, values: Values, knots = knotsFor(problem)): Fit | null {
  return roughFit(problem, { kind: 'spline', knots }, values, 30);
}

export function fitSplines(problem: Problem, values: Values): Splines | null {
  const plain = checkingSpline(problem, values);
  if (!plain) return null;
  const takesTerm = !hasCorrectionTerm(problem) && sizeCount(problem) > 2 && !problem.quantities.has('omega');
  const changed = {
    'with corrections to scaling': takesTerm && withCorrections(problem, { field: admitsField(problem), omega: 1 }, {}),
    'without the smallest size': problemWhere(problem, ({ columns: { L } }, i) => L[i] > L[0]),
  };
  const trials = Object.entries(changed).flatMap(([how, trial]) => {
    const fit = trial && isDetermined(trial) && checkingSpline(trial, { field: 0, ...plain.values }, knotsFor(problem));
    return fit ? [{ how, fit }] : [];
  });
  return { plain, trials };
}
