import type { Parameter } from '../scaling/parameters.js';
import type { Objective } from './objective.js';

/** How far from 0 `reaches` first becomes true, by doubling and then bisection. Infinite if not within `farthest`. */
function firstCrossing(reaches: (distance: number) => boolean, first: number, farthest: number): number {
  let [near, far] = [0, Math.min(first, farthest)];
  while (!reaches(far)) {
    if (far === farthest) return Infinity;
    [near, far] = [far, Math.min(2 * far, farthest)];
  }
  for (let step = 0; step < 30; step++) {
    const middle = (near + far) / 2;
    if (reaches(middle)) far = middle;
    else near = middle;
  }
  return far;
}

/**
 * For each parameter, how far it can move before the quality rises to `level`, with the others held at `best`: the
 * larger of the two sides. It may pass a user's bounds, which limit the search and say nothing of the error.
 */
export function levelErrors(
  objective: Objective,
  parameters: readonly Parameter[],
  best: readonly number[],
  level: number,
): number[] {
  return parameters.map(({ search }, j) => {
    const width = Math.max(search[1] - search[0], Math.abs(best[j]));
    const reaches = (shift: number): boolean => objective(best.with(j, best[j] + shift)) >= level;
    const sides = [-1, 1].map((sign) =>
      firstCrossing((distance) => reaches(sign * distance), 1e-9 * width, 100 * width),
    );
    return Math.min(Math.max(...sides), 100 * width);
  });
}
