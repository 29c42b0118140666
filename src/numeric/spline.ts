import { distinct, linspace, quantiles } from './statistics.js';

/** Rows of basis functions, and of their derivatives, with one number for each point. */
export interface Basis {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** At most `count` distinct knots, both ends included, with equal shares of the points between them. */
export function quantileKnots(points: ArrayLike<number>, count: number): number[] {
  const knots = distinct(quantiles(points, linspace(0, 1, Math.max(2, count))));
  return knots.length > 1 ? knots : [knots[0] - 1, knots[0] + 1];
}

/**
 * The four cubic B-splines that are not zero at u, by de Boor's recurrence. Writes their values to out[0..3] and
 * their slopes to out[4..7], and returns the index of the first. Past the end knots, the end pieces continue.
 */
export function splinePieces(knots: readonly number[], u: number, out: Float64Array): number {
  const last = knots.length - 1;
  let piece = 0;
  for (let above = last; above - piece > 1;) {
    const middle = (piece + above) >> 1;
    if (u >= knots[middle]) piece = middle;
    else above = middle;
  }
  const l1 = u - knots[piece];
  const l2 = u - knots[Math.max(piece - 1, 0)];
  const l3 = u - knots[Math.max(piece - 2, 0)];
  const r1 = knots[piece + 1] - u;
  const r2 = knots[Math.min(piece + 2, last)] - u;
  const r3 = knots[Math.min(piece + 3, last)] - u;
  const a0 = r1 / (l1 + r1) / (r1 + l2);
  const a1 = l1 / (l1 + r1) / (r2 + l1);
  const b0 = (r1 * a0) / (r1 + l3);
  const b1 = (l2 * a0 + r2 * a1) / (r2 + l2);
  const b2 = (l1 * a1) / (r3 + l1);
  out[0] = r1 * b0;
  out[1] = l3 * b0 + r2 * b1;
  out[2] = l2 * b1 + r3 * b2;
  out[3] = l1 * b2;
  out[4] = -3 * b0;
  out[5] = 3 * (b0 - b1);
  out[6] = 3 * (b1 - b2);
  out[7] = 3 * b2;
  return piece;
}

/** The knots.length + 2 cubic B-splines on increasing knots. */
export function splineBasis(knots: readonly number[], points: ArrayLike<number>): Basis {
  const n = points.length;
  const [values, slopes] = [new Float64Array((knots.length + 2) * n), new Float64Array((knots.length + 2) * n)];
  const pieces = new Float64Array(8);
  for (let i = 0; i < n; i++) {
    const first = splinePieces(knots, points[i], pieces);
    for (let k = 0; k < 4; k++) {
      values[(first + k) * n + i] = pieces[k];
      slopes[(first + k) * n + i] = pieces[4 + k];
    }
  }
  return { values, slopes };
}
