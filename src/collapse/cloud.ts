import { sizeRuns, type Points } from '../scaling/points.js';
import type { Scaled } from './scaler.js';

/** The scaled points of all sizes of one observable, sorted by x. Every number is finite, and every dy positive. */
export interface Cloud extends Scaled {
  readonly count: number;
  readonly dA: Float64Array;
  /** The sizes, in increasing order. */
  readonly sizes: readonly number[];
  /** For each point, where its L is in `sizes`. */
  readonly size: Int32Array;
  /** 1 for a point that is judged, and 0 for one beyond the window, which serves only as a neighbour. */
  readonly judged: Uint8Array;
}

/** The scaled points of one size, sorted by x. */
export interface ScaledCurve {
  /** The system size. */
  readonly L: number;
  /** The scaled temperature. */
  readonly x: readonly number[];
  /** The scaled observable. */
  readonly y: readonly number[];
  /** The error of y. */
  readonly dy: readonly number[];
}

/** Sorts `order` by x, and ties by row. A search takes small steps, so the last order needs only a few moves. */
function resort(order: Int32Array, x: Float64Array): void {
  let budget = 8 * order.length;
  for (let i = 1; i < order.length && budget > 0; i++) {
    const row = order[i];
    let at = i;
    for (; at > 0 && (x[order[at - 1]] - x[row] || order[at - 1] - row) > 0; at--, budget--) order[at] = order[at - 1];
    order[at] = row;
  }
  if (budget <= 0) order.sort((a, b) => x[a] - x[b] || a - b);
}

/** Pools scaled points into a cloud, which the next call overwrites. Null if some point has no finite place. */
export function pooler({ count, columns }: Points, isJudged: Uint8Array): (scaled: Scaled) => Cloud | null {
  const runs = sizeRuns(columns.L);
  const sizeOfRow = new Int32Array(count);
  runs.forEach(({ from, to }, index) => sizeOfRow.fill(index, from, to));
  const order = sizeOfRow.map((_, row) => row);
  const [x, y, dy, dA, mix] = Array.from({ length: 5 }, () => new Float64Array(count));
  const [size, judged, sizes] = [new Int32Array(count), new Uint8Array(count), runs.map((run) => run.size)];
  const errors = columns.dA;

  return (scaled) => {
    let smallest = Infinity;
    for (let row = 0; row < count; row++) {
      if (!Number.isFinite(scaled.x[row] + scaled.y[row] + scaled.dy[row] + (scaled.mix?.[row] ?? 0))) return null;
      if (scaled.dy[row] > 0 && scaled.dy[row] < smallest) smallest = scaled.dy[row];
    }
    if (smallest === Infinity) return null;
    resort(order, scaled.x);
    for (let i = 0; i < count; i++) {
      const row = order[i];
      x[i] = scaled.x[row];
      y[i] = scaled.y[row];
      // A y such as A² is flat at A = 0, which does not make that point exact.
      dy[i] = scaled.dy[row] || smallest;
      dA[i] = errors[row];
      if (scaled.mix) mix[i] = scaled.mix[row];
      size[i] = sizeOfRow[row];
      judged[i] = isJudged[row];
    }
    return { count, x, y, dy, dA, mix: scaled.mix && mix, sizes, size, judged };
  };
}

/**
 * Makes all points weigh alike: each error becomes the geometric mean of those of the judged points. That mean
 * shrinks with y, and unlike the range of y it cannot be inflated by blowing up one size.
 */
export function evenOut(cloud: Cloud): Cloud {
  for (const errors of [cloud.dy, cloud.dA]) {
    let [logs, terms] = [0, 0];
    for (let i = 0; i < cloud.count; i++) {
      if (!cloud.judged[i]) continue;
      logs += Math.log(errors[i]);
      terms++;
    }
    errors.fill(Math.exp(logs / terms));
  }
  return cloud;
}

/** For each size, where its points are in the cloud. */
export function placesBySize({ count, sizes, size }: Cloud): number[][] {
  const places = sizes.map((): number[] => []);
  for (let i = 0; i < count; i++) places[size[i]].push(i);
  return places;
}

export function toCurves(cloud: Cloud): ScaledCurve[] {
  return placesBySize(cloud).map((places, index) => {
    const [x, y, dy] = [cloud.x, cloud.y, cloud.dy].map((values) => places.map((i) => values[i]));
    return { L: cloud.sizes[index], x, y, dy };
  });
}

/**
 * How well the sizes are shuffled along x: the share of neighbouring points that differ in size, beyond the changes
 * that even separate curves have. It is 0 for curves that have slid apart, and near 0 if one is squeezed into a gap
 * of another.
 */
export function interleaving({ count, sizes, size, judged }: Cloud): number {
  let [last, runs, total] = [-1, 0, 0];
  for (let i = 0; i < count; i++) {
    if (!judged[i]) continue;
    if (size[i] !== last) runs++;
    last = size[i];
    total++;
  }
  return (runs - sizes.length) / Math.max(1, total - sizes.length);
}
