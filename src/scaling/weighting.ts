import { evaluateFormulas } from '../numeric/formula/evaluate.js';
import { dot, extent, indicesWhere, median } from '../numeric/statistics.js';
import { frameOf } from './frame.js';
import { residualFormulas } from './model.js';
import { estimateNoise } from './noise.js';
import type { Values } from './parameters.js';
import { takePoints, type Points } from './points.js';
import type { Observable, Problem } from './problem.js';

// A fit weights each point by 1/dA². Where that is not the point's true noise, two more columns say what is.
// No formula can name them.
/** The true error of each point. */
const ERROR = '#error';
/** A position along each size's curve. Two points of one size have the correlation exp(-distance). */
const POSITION = '#position';

/** No point counts as more precise than this share of the median error, on the scale that the curve is fitted on. */
const SATURATED = 0.03;
/** Points this much smoother than their errors do not come from separate runs. */
const SMOOTH = 0.2;
/** Below this, what is left of the scatter is rounding, which does not grow with the spacing either. */
const FLAWLESS = 0.002;
/** Points from shared runs stay correlated until y has moved by about this share of its range. */
const CORRELATION_LENGTH = 0.3;

function withColumns(problem: Problem, columnsOf: (observable: Observable) => Points['columns']): Problem {
  const observables = problem.observables.map((one) => {
    const changed = columnsOf(one);
    const points = { ...one.points, columns: { ...one.points.columns, ...changed } };
    return Object.keys(changed).length > 0 ? { ...one, points } : one;
  });
  return { ...problem, observables };
}

export function trueErrors({ columns }: Points): Float64Array {
  return columns[ERROR] ?? columns.dA;
}

/** The problem of a mean squared error: all points of an observable weigh the same. */
export function withEqualWeights(problem: Problem): Problem {
  return withColumns(problem, ({ points: { columns } }) => {
    const typical = Math.sqrt(dot(columns.dA, columns.dA) / columns.dA.length);
    return { [ERROR]: columns.dA, dA: columns.dA.map(() => typical) };
  });
}

/** The problem with errors of a known size in place of `uniform` ones. */
export function withUniformErrorsScaled(problem: Problem, factor: number): Problem {
  return withColumns(problem, ({ points, errors }): Points['columns'] =>
    errors === 'uniform' ? { dA: points.columns.dA.map((error) => factor * error) } : {},
  );
}

/**
 * Where an observable saturates, its errors can fall by many decades, and no smooth curve follows the points that
 * closely. They say nothing of the critical point, so they are kept from outweighing those that do.
 */
export function withSaturationEased(problem: Problem, values: Values): Problem {
  return withColumns(problem, (observable): Points['columns'] => {
    const { count, columns } = observable.points;
    const frame = frameOf(observable, problem.parameters, values, { x: true, y: true });
    const [spread] = evaluateFormulas([residualFormulas({ ...observable, frame }).spread], columns, count, values);
    const floor = SATURATED * median(spread);
    if (ERROR in columns || !spread.some((value) => value < floor)) return {};
    return { dA: columns.dA.map((error, i) => error * Math.max(1, floor / spread[i])) };
  });
}

/**
 * Whether the points of each size lie on a curve far smoother than their errors allow, as reweighted data does.
 * Errors that are merely too large differ in that the scatter stays the same when every second point is left out.
 */
export function looksCorrelated({ points, errors }: Observable): boolean {
  const roughness = (own: Points): number => {
    const stated = trueErrors(own);
    const noise = estimateNoise(own.columns.L, own.columns.T, own.columns.A);
    return noise ? median(noise.map((value, i) => value / stated[i])) : Infinity;
  };
  const fine = errors === 'given' ? roughness(points) : Infinity;
  if (fine >= SMOOTH) return false;
  const everySecond = indicesWhere(points.count, (i) => i % 2 === 0);
  return fine < FLAWLESS || roughness(takePoints(points, everySecond)) > 1.25 * fine;
}

export function isTreatedAsCorrelated({ columns }: Points): boolean {
  return POSITION in columns;
}

/** The correlation of each point with the one before it. */
export function neighbourCorrelations({ columns }: Pick<Points, 'columns'>): Float64Array {
  const { L, [POSITION]: position } = columns;
  return L.map((size, i) => (position && size === L[i - 1] ? Math.exp(position[i - 1] - position[i]) : 0));
}

/** The correlations that a fit is to undo, if any. A mean squared error undoes none. */
export function linksToUndo(points: Pick<Points, 'columns'>): Float64Array | null {
  return POSITION in points.columns && !(ERROR in points.columns) ? neighbourCorrelations(points) : null;
}

/** Replaces each number in each row by the part of it that the one before does not predict, with unit variance. */
export function decorrelate(rows: Float64Array, links: Float64Array | null): Float64Array {
  if (!links) return rows;
  const gains = links.map((link) => (1 - link * link) ** -0.5);
  for (let row = 0; row < rows.length; row += links.length) {
    for (let i = links.length - 1; i > 0; i--)
      rows[row + i] = gains[i] * (rows[row + i] - links[i] * rows[row + i - 1]);
  }
  return rows;
}

/** Turns derivatives by the decorrelated residuals into derivatives by the plain ones. */
export function throughDecorrelation(slopes: Float64Array, links: Float64Array | null): Float64Array {
  if (!links) return slopes;
  const scaled = slopes.map((slope, i) => slope / Math.sqrt(1 - links[i] ** 2));
  return scaled.map((slope, i) => slope - (i + 1 < links.length ? links[i + 1] * scaled[i + 1] : 0));
}

/**
 * Where points look correlated, models their noise as a Markov chain along each size. It forgets as y moves, and as
 * the errors change. A proportion of shared samples follows such a chain exactly.
 */
export function withCorrelations(problem: Problem, values: Values): Problem {
  return withColumns(problem, (observable): Points['columns'] => {
    if (!looksCorrelated(observable)) return {};
    const { count, columns } = observable.points;
    const [y] = evaluateFormulas([observable.y], columns, count, values);
    const errors = trueErrors(observable.points);
    const [low, high] = extent(y);
    const length = CORRELATION_LENGTH * Math.max(high - low, median(y.map(Math.abs)));
    const position = new Float64Array(count);
    for (let i = 1; i < count; i++) {
      const step = Math.hypot((y[i] - y[i - 1]) / length, Math.log(errors[i] / errors[i - 1]), 0.1 / count);
      position[i] = position[i - 1] + step;
    }
    return { [POSITION]: position };
  });
}
