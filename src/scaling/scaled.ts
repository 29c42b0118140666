// Where the points lie at some values of the parameters.
import { differentiate } from '../numeric/formula/differentiate.js';
import { binary } from '../numeric/formula/expression.js';
import { extent, median } from '../numeric/statistics.js';
import type { Values } from './parameters.js';
import { evaluateAt, sizeRuns } from './points.js';
import { restrict, type Observable, type Problem } from './problem.js';

/**
 * How fast x grows with ln L: c1 for the usual forms. Every exponent of L is judged in this unit, so that nothing
 * depends on whether L is a length or a volume.
 */
export function growthRate({ observables }: Problem, values: Values): number {
  const rates = observables.map(({ variables: [x], points }) => {
    const [scaled, slopes] = evaluateAt(points, [x, binary('L', '*', differentiate(x, 'L'))], values);
    return median(slopes.map((slope, i) => Math.abs(slope / scaled[i])).filter(Number.isFinite));
  });
  return Math.max(...rates) || 1;
}

/** For each point, whether y rises (1) or falls (-1) with A. */
export function signsOfY({ observables }: Problem, values: Values): number[] {
  return observables.flatMap(({ y, points }) =>
    Array.from(evaluateAt(points, [differentiate(y, 'A')], values)[0], Math.sign),
  );
}

export function scaledVariables({ variables, points }: Observable, values: Values): Float64Array[] {
  return evaluateAt(points, variables, values);
}

/**
 * The points that lie in the user's window at these values. A fit holds them fixed while it varies the parameters,
 * and only then selects again, so that it can gain nothing by pushing points out.
 */
export function insideWindow(problem: Problem, values: Values): Problem {
  const { window } = problem;
  if (!window) return problem;
  return restrict(problem, (observable) => {
    const [x] = scaledVariables(observable, values);
    return (i) => x[i] >= window[0] && x[i] <= window[1];
  });
}

/** The share of the points whose x lies within the range of x of some other size. Only those test a collapse. */
export function overlapShare(L: Float64Array, x: Float64Array): number {
  const runs = sizeRuns(L);
  const spans = runs.map(({ from, to }) => extent(x.subarray(from, to)));
  let inside = 0;
  runs.forEach(({ from, to }, run) => {
    for (let i = from; i < to; i++) {
      if (spans.some((span, other) => other !== run && x[i] >= span[0] && x[i] <= span[1])) inside++;
    }
  });
  return inside / x.length;
}

/** Below this share of overlapping points, a fit is no collapse. */
export const LEAST_OVERLAP = 0.4;

/** The overlap of the observable, and of the variable, that has least. */
export function overlapOf({ observables }: Problem, values: Values): number {
  return Math.min(
    ...observables.flatMap((one) => scaledVariables(one, values).map((x) => overlapShare(one.points.columns.L, x))),
  );
}
