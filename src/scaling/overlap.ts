import { extent } from '../numeric/statistics.js';
import { sizeRuns } from './points.js';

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
