import type { CriticalData } from '../data/critical-data.js';
import { combineFeatures } from '../numeric/curve.js';
import { valueOf } from '../numeric/formula/expression.js';
import { Cholesky, gram } from '../numeric/linear.js';
import { dot, linspace } from '../numeric/statistics.js';
import { condensePoints } from '../scaling/condense.js';
import type { Values } from '../scaling/parameters.js';
import { errorOf, evaluateAt, sizeRuns, slicePoints, type Points } from '../scaling/points.js';
import type { Observable, Problem } from '../scaling/problem.js';

/** Where the curves of two successive sizes of a dimensionless observable cross. */
export interface Crossing {
  readonly observable: string;
  readonly sizes: readonly [number, number];
  readonly T: number;
  readonly error: number;
}

/** Where two curves cross, and their slopes there. */
export interface Meeting {
  readonly T: number;
  readonly error: number;
  readonly slopes: readonly number[];
}

interface Reading {
  readonly value: number;
  readonly variance: number;
}

/** Two sizes count as apart once they differ by this many errors. */
const APART = 2;
const STEPS = 120;

/** One size's curve at T, from a weighted cubic through the nearest points. */
function localCurve({ count, columns }: Points): (T: number) => Reading {
  const width = Math.min(count, Math.max(5, Math.round(count / 12)));
  let first = 0;
  return (T) => {
    while (first > 0 && T - columns.T[first - 1] < columns.T[first + width - 1] - T) first--;
    while (first + width < count && columns.T[first + width] - T < T - columns.T[first]) first++;
    const span = columns.T[first + width - 1] - columns.T[first] || 1;
    const terms = Math.min(4, new Set(columns.T.subarray(first, first + width)).size);
    const rows = new Float64Array(terms * width).map((_, at) => {
      const i = first + (at % width);
      return ((columns.T[i] - T) / span) ** Math.floor(at / width) / columns.dA[i];
    });
    const column = Cholesky.of(gram(rows, terms))?.solve([1, 0, 0, 0].slice(0, terms));
    if (!column) return { value: NaN, variance: NaN };
    const shares = combineFeatures(rows, column, 1);
    const weighed = shares.map((_, k) => columns.A[first + k] / columns.dA[first + k]);
    return { value: dot(shares, weighed), variance: column[0] };
  };
}

/** Every T at which one curve passes from clearly above the other to clearly below it. */
function crossingsOf(small: Points, large: Points): Meeting[] {
  const low = Math.max(small.columns.T[0], large.columns.T[0]);
  const high = Math.min(small.columns.T[small.count - 1], large.columns.T[large.count - 1]);
  if (!(low < high) || Math.min(small.count, large.count) < 2) return [];
  const [first, second] = [small, large].map(localCurve);
  const gapAt = (T: number): Reading => {
    const [a, b] = [first(T), second(T)];
    return { value: b.value - a.value, variance: a.variance + b.variance };
  };
  const apart = linspace(low, high, STEPS)
    .map((T) => ({ T, ...gapAt(T) }))
    .filter(({ value, variance }) => value ** 2 > APART ** 2 * variance);
  return apart.slice(1).flatMap((after, index) => {
    const before = apart[index];
    if (before.value * after.value > 0) return [];
    let [left, right] = [before.T, after.T];
    for (let halving = 0; halving < 30; halving++) {
      const middle = (left + right) / 2;
      if (gapAt(middle).value * before.value > 0) left = middle;
      else right = middle;
    }
    const slope = (after.value - before.value) / (after.T - before.T);
    const slopes = [first, second].map(
      (curve) => (curve(after.T).value - curve(before.T).value) / (after.T - before.T),
    );
    return [{ T: left, error: Math.sqrt(gapAt(left).variance) / Math.abs(slope), slopes }];
  });
}

/** Where the scaled y of each two successive sizes cross, against T. */
export function successiveCrossings(
  { y, points }: Observable,
  values: Values,
): { sizes: [number, number]; found: Meeting[] }[] {
  const [A, dA] = evaluateAt(points, [y, errorOf(y)], values);
  const scaled = condensePoints({ ...points, columns: { L: points.columns.L, T: points.columns.T, A, dA } });
  const runs = sizeRuns(scaled.columns.L);
  const curves = runs.map(({ from, to }) => slicePoints(scaled, from, to));
  return runs
    .slice(1)
    .map(({ size }, k) => ({ sizes: [runs[k].size, size], found: crossingsOf(curves[k], curves[k + 1]) }));
}

export function nearestTo(T: number, meetings: readonly Meeting[]): Meeting | undefined {
  return meetings.toSorted((a, b) => Math.abs(a.T - T) - Math.abs(b.T - T))[0];
}

/** For each dimensionless observable and each two successive sizes, the crossing nearest to Tc, if there is one. */
export function findCrossings(data: CriticalData, problem: Problem, values: Values): Crossing[] {
  const location = problem.quantities.get(problem.critical ?? '');
  return problem.observables.flatMap((observable, index) => {
    if (!location || !observable.isDimensionless) return [];
    return successiveCrossings(observable, values).flatMap(({ sizes, found }) => {
      const nearest = nearestTo(valueOf(location, values), found);
      return nearest ? [{ observable: data.series[index].name, sizes, T: nearest.T, error: nearest.error }] : [];
    });
  });
}
