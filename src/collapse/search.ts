import { evaluateGrid, localMinima } from '../numeric/grid.js';
import { Cholesky } from '../numeric/linear.js';
import { minimizeSimplex, type SimplexResult } from '../numeric/simplex.js';
import { clamp, dot, linspace } from '../numeric/statistics.js';
import type { Parameter } from '../scaling/parameters.js';
import type { Objective } from './objective.js';

export type Minimum = SimplexResult;

/** How many of a scan's local minima are refined. */
const REFINED_MINIMA = 4;
/** About how many points an automatic scan has: before a simplex, and when it is the last word. */
const SCAN_SIZE = { beforeSimplex: 400, alone: 10_000 };
const MOST_PER_AXIS = 201;
/** The first simplex, and an automatic range on each side of the rough collapse, as shares of a parameter's range. */
const [FIRST_STEP, NEARBY] = [1 / 40, 1 / 10];

/** A parameter with a start is not scanned, one with a range is scanned over it, and any other near `rough`. */
function scanAxes(parameters: readonly Parameter[], rough: readonly number[], size: number): number[][] {
  const scanned = parameters.filter(({ start }) => start === null);
  const open = scanned.filter(({ gridPoints }) => gridPoints === null).length;
  const room = scanned.reduce((left, { gridPoints }) => left / (gridPoints ?? 1), size);
  // An odd count keeps the rough value itself on the grid.
  const half = Math.floor(Math.min(MOST_PER_AXIS, room ** (1 / open)) / 2);
  const count = 2 * Math.max(half, 3 ** open <= size ? 1 : 0) + 1;
  return parameters.map(({ start, ranged, search, bounds, gridPoints }, j) => {
    if (start !== null) return [start];
    if (ranged) return linspace(...search, gridPoints ?? count);
    const reach = NEARBY * (search[1] - search[0]);
    return linspace(rough[j] - reach, rough[j] + reach, count).map((value) => clamp(value, ...bounds));
  });
}

/** The best local minima of a grid, the lowest first. `alone` says that no simplex will follow. */
export function scan(
  objective: Objective,
  parameters: readonly Parameter[],
  rough: readonly number[],
  alone: boolean,
): Minimum[] {
  const grid = evaluateGrid(objective, scanAxes(parameters, rough, alone ? SCAN_SIZE.alone : SCAN_SIZE.beforeSimplex));
  return localMinima(grid, REFINED_MINIMA).map((one) => ({ ...one, evaluations: grid.values.length, converged: true }));
}

/** A bounded simplex. `size` scales its first steps, and leaves the precision at which it ends as it is. */
export function runSimplex(
  objective: Objective,
  parameters: readonly Parameter[],
  start: readonly number[],
  size = 1,
  tolerance = 1e-4,
): Minimum {
  return minimizeSimplex(objective, start, {
    steps: parameters.map(({ search }) => size * FIRST_STEP * (search[1] - search[0])),
    lower: parameters.map(({ bounds }) => bounds[0]),
    upper: parameters.map(({ bounds }) => bounds[1]),
    tolerance: tolerance / size,
  });
}

/**
 * A simplex can stall on a bound, in a narrow valley or in a dent of a rough quality, so it is started afresh in
 * several sizes until that gains nothing.
 */
export function settle(objective: Objective, parameters: readonly Parameter[], start: readonly number[]): Minimum {
  let best: Minimum = { point: [...start], value: objective(start), evaluations: 1, converged: false };
  for (let round = 0; round < 6; round++) {
    const before = best.value;
    for (const size of [1, 0.1, 0.01]) {
      const next = runSimplex(objective, parameters, best.point, size, 1e-6);
      best = { ...next, evaluations: best.evaluations + next.evaluations };
    }
    if (!(before - best.value > 1e-6 * Math.abs(best.value))) return { ...best, converged: true };
  }
  return { ...best, converged: false };
}

/**
 * Minimises objectives whose minima lie a few errors from `centre`, as those of replicas do. The simplex moves along
 * the axes of the covariance, in which the valley is round, and so needs few steps.
 */
export function nearbyMinimiser(
  parameters: readonly Parameter[],
  centre: readonly number[],
  covariance: readonly (readonly number[])[],
): (objective: Objective) => Minimum {
  const n = centre.length;
  const matrix = Float64Array.from(covariance.flat());
  // With M = L·Lᵀ, column j of L⁻¹·M is row j of L.
  const factor = n > 0 ? Cholesky.ridged(matrix, 1e-9)?.whiten(matrix) : null;
  if (!factor) return (objective) => runSimplex(objective, parameters, centre);
  const rows = parameters.map(({ search }, j) => {
    const shrink = Math.min(1, (NEARBY * (search[1] - search[0])) / Math.sqrt(covariance[j][j]));
    return factor.slice(j * n, (j + 1) * n).map((value) => shrink * value);
  });
  const place = (z: readonly number[]): number[] =>
    rows.map((row, j) => clamp(centre[j] + dot(row, z), ...parameters[j].bounds));
  const [origin, steps] = [0, 3].map((value) => centre.map(() => value));
  return (objective) => {
    const found = minimizeSimplex((z) => objective(place(z)), origin, { steps, tolerance: 0.02 });
    return { ...found, point: place(found.point) };
  };
}
