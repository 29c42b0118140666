import { clamp } from './statistics.js';

interface SimplexOptions {
  /** The size of the first simplex along each axis. It also sets the scale of `tolerance`. */
  readonly steps: readonly number[];
  readonly lower?: readonly number[];
  readonly upper?: readonly number[];
  /** Stop once the simplex has shrunk to this share of `steps`. */
  readonly tolerance?: number;
  readonly maxEvaluations?: number;
}

export interface SimplexResult {
  readonly point: number[];
  readonly value: number;
  readonly evaluations: number;
  readonly converged: boolean;
}

/** Nelder and Mead's downhill simplex, with every trial point moved inside the bounds. NaN counts as infinite. */
export function minimizeSimplex(
  objective: (point: number[]) => number,
  start: readonly number[],
  { steps, lower = [], upper = [], tolerance = 1e-6, maxEvaluations = 400 * start.length }: SimplexOptions,
): SimplexResult {
  let evaluations = 0;
  const vertex = (trial: readonly number[]): { point: number[]; value: number } => {
    const point = trial.map((value, axis) => clamp(value, lower[axis] ?? -Infinity, upper[axis] ?? Infinity));
    const value = objective(point);
    evaluations++;
    return { point, value: Number.isNaN(value) ? Infinity : value };
  };
  const origin = vertex(start);
  const stepAlong = (axis: number): number[] => {
    const value = origin.point[axis];
    const [above, below] = [(upper[axis] ?? Infinity) - value, value - (lower[axis] ?? -Infinity)];
    return origin.point.with(axis, above >= steps[axis] || above >= below ? value + steps[axis] : value - steps[axis]);
  };
  let simplex = [origin, ...start.map((_, axis) => vertex(stepAlong(axis)))];
  const last = start.length;

  for (;;) {
    simplex.sort((a, b) => (a.value === b.value ? 0 : a.value - b.value));
    const [best, worst] = [simplex[0], simplex[last]];
    const converged = simplex.every(({ point }) =>
      point.every((value, axis) => Math.abs(value - best.point[axis]) <= tolerance * steps[axis]),
    );
    if (converged || evaluations >= maxEvaluations) return { ...best, evaluations, converged };

    const centre = start.map(() => 0);
    for (let i = 0; i < last; i++)
      for (let axis = 0; axis < last; axis++) centre[axis] += simplex[i].point[axis] / last;
    const beyond = (reach: number): number[] =>
      centre.map((value, axis) => value + reach * (value - worst.point[axis]));
    const reflected = vertex(beyond(1));
    if (reflected.value < best.value) {
      const expanded = vertex(beyond(2));
      simplex[last] = expanded.value < reflected.value ? expanded : reflected;
    } else if (reflected.value < simplex[last - 1].value) {
      simplex[last] = reflected;
    } else {
      const contracted = vertex(beyond(reflected.value < worst.value ? 0.5 : -0.5));
      if (contracted.value < Math.min(reflected.value, worst.value)) simplex[last] = contracted;
      else {
        simplex = simplex.map((one) =>
          one === best ? one : vertex(one.point.map((value, axis) => (value + best.point[axis]) / 2)),
        );
      }
    }
  }
}
