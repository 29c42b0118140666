import { interpolateCubically, interpolateLinearly } from '../../numeric/interpolation.js';
import { linspace, sum } from '../../numeric/statistics.js';
import { placesBySize, type Cloud } from '../cloud.js';
import type { QualitySettings } from '../settings.js';

/** Points of one size that are closer than this share of its range of x count as one. */
const TIE = 1e-9;

/** The range of x that every size covers, and that the judged points span. */
function commonRange({ count, x, sizes, size, judged }: Cloud): [number, number] {
  const [first, last] = [sizes.map(() => Infinity), sizes.map(() => -Infinity)];
  for (let i = 0; i < count; i++) {
    if (x[i] < first[size[i]]) first[size[i]] = x[i];
    last[size[i]] = x[i];
  }
  return [Math.max(x[judged.indexOf(1)], ...first), Math.min(x[judged.lastIndexOf(1)], ...last)];
}

/** The share of the judged points that lie in the common range. */
export function commonShare(cloud: Cloud): number {
  const [low, high] = commonRange(cloud);
  let [inside, total] = [0, 0];
  for (let i = 0; i < cloud.count; i++) {
    total += cloud.judged[i];
    if (cloud.judged[i] && cloud.x[i] >= low && cloud.x[i] <= high) inside++;
  }
  return inside / total;
}

/** The points of one size, with each tie in x replaced by its weighted mean. */
function withoutTies(cloud: Cloud, places: readonly number[]): Record<'x' | 'y' | 'dy', number[]> {
  const [x, y, dy]: number[][] = [[], [], []];
  const tie = TIE * (cloud.x[places[places.length - 1]] - cloud.x[places[0]]);
  for (const i of places) {
    const last = x.length - 1;
    if (last >= 0 && cloud.x[i] - x[last] <= tie) {
      const share = dy[last] ** 2 / (dy[last] ** 2 + cloud.dy[i] ** 2);
      y[last] += share * (cloud.y[i] - y[last]);
      dy[last] = Math.sqrt(share) * cloud.dy[i];
    } else {
      x.push(cloud.x[i]);
      y.push(cloud.y[i]);
      dy.push(cloud.dy[i]);
    }
  }
  return { x, y, dy };
}

/** How many gaps between points the range holds, counting those at its ends in part. */
function gapsWithin(x: readonly number[], range: readonly number[]): number {
  const [from, to] = interpolateLinearly(x, [...x.keys()], range);
  return to - from;
}

/**
 * The mean over some places of Σ ρ·(y - Y)² / dy², over what noise alone would make it. Each y is the cubic spline
 * through one size, ρ that size's density of points, and Y the mean of the sizes with the weights ρ/dy².
 */
export function multiSplineQuality(cloud: Cloud, settings: Pick<QualitySettings, 'places' | 'density'>): number {
  const range = commonRange(cloud);
  if (!(range[0] < range[1])) return Infinity;
  const places = linspace(...range, settings.places);
  const curves = placesBySize(cloud).map((ofSize) => withoutTies(cloud, ofSize));
  const densities = curves.map(({ x }) => (settings.density ? gapsWithin(x, range) : 1));
  const values = curves.map(({ x, y }) => interpolateCubically(x, y, places));
  const errors = curves.map(({ x, dy }) => interpolateLinearly(x, dy, places));
  const weights = new Float64Array(curves.length);
  let total = 0;
  for (let j = 0; j < places.length; j++) {
    for (let k = 0; k < curves.length; k++) weights[k] = densities[k] / errors[k][j] ** 2;
    const weight = sum(weights);
    let [centre, squares, expected] = [0, 0, 0];
    for (let k = 0; k < curves.length; k++) centre += (weights[k] / weight) * values[k][j];
    for (let k = 0; k < curves.length; k++) {
      squares += weights[k] * (values[k][j] - centre) ** 2;
      expected += densities[k] * (1 - weights[k] / weight);
    }
    total += squares / expected;
  }
  return total / places.length;
}
