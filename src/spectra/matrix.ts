// The two large products run in doubles, four rows by four, which keeps their sums in registers.
import { EigenvalueDecomposition } from 'ml-matrix';
import { gather, mean, range } from '../numeric/statistics.js';

/** A list of rows of one length. */
export type Matrix = readonly Float64Array[];

export const zeros = (rows: number, columns: number): Matrix => range(rows).map(() => new Float64Array(columns));
export const toLists = (matrix: Matrix): number[][] => matrix.map((row) => [...row]);

/** The given columns of some rows, or all. */
export function gathered(rows: readonly ArrayLike<number>[], columns?: readonly number[]): Matrix {
  return rows.map((row) => (columns ? gather(row, columns) : new Float64Array(row)));
}

/** The same, with each row less its mean there. */
export function centred(rows: readonly ArrayLike<number>[], columns?: readonly number[]): Matrix {
  return gathered(rows, columns).map((row) => {
    const centre = mean(row);
    for (let at = 0; at < row.length; at++) row[at] -= centre;
    return row;
  });
}

export function transposed(matrix: Matrix): Matrix {
  return range(matrix[0].length).map((column) => Float64Array.from(matrix, (row) => row[column]));
}

/** With rows of zeros, up to a multiple of four. */
const padded = (matrix: Matrix): Matrix => [...matrix, ...zeros(-matrix.length & 3, matrix[0].length)];

/** Puts the 16 dot products of the rows from a[i] with those from b[j] at result[i][j]. */
// prettier-ignore
function dotTile(a: Matrix, i: number, b: Matrix, j: number, result: Matrix): void {
  const a0 = a[i], a1 = a[i + 1], a2 = a[i + 2], a3 = a[i + 3], b0 = b[j], b1 = b[j + 1], b2 = b[j + 2], b3 = b[j + 3];
  let s00 = 0, s01 = 0, s02 = 0, s03 = 0, s10 = 0, s11 = 0, s12 = 0, s13 = 0;
  let s20 = 0, s21 = 0, s22 = 0, s23 = 0, s30 = 0, s31 = 0, s32 = 0, s33 = 0;
  for (let at = 0; at < a0.length; at++) {
    const x0 = a0[at], x1 = a1[at], x2 = a2[at], x3 = a3[at], y0 = b0[at], y1 = b1[at], y2 = b2[at], y3 = b3[at];
    s00 += x0 * y0; s01 += x0 * y1; s02 += x0 * y2; s03 += x0 * y3;
    s10 += x1 * y0; s11 += x1 * y1; s12 += x1 * y2; s13 += x1 * y3;
    s20 += x2 * y0; s21 += x2 * y1; s22 += x2 * y2; s23 += x2 * y3;
    s30 += x3 * y0; s31 += x3 * y1; s32 += x3 * y2; s33 += x3 * y3;
  }
  const r0 = result[i], r1 = result[i + 1], r2 = result[i + 2], r3 = result[i + 3];
  r0[j] = s00; r0[j + 1] = s01; r0[j + 2] = s02; r0[j + 3] = s03;
  r1[j] = s10; r1[j + 1] = s11; r1[j + 2] = s12; r1[j + 3] = s13;
  r2[j] = s20; r2[j + 1] = s21; r2[j + 2] = s22; r2[j + 3] = s23;
  r3[j] = s30; r3[j + 1] = s31; r3[j + 2] = s32; r3[j + 3] = s33;
}

/** Adds the four rows from b[j], with these 16 weights, to the four from result[i]. */
// prettier-ignore
function combineTile(w: Float64Array, b: Matrix, j: number, result: Matrix, i: number): void {
  const r0 = result[i], r1 = result[i + 1], r2 = result[i + 2], r3 = result[i + 3];
  const b0 = b[j], b1 = b[j + 1], b2 = b[j + 2], b3 = b[j + 3];
  const w00 = w[0], w01 = w[1], w02 = w[2], w03 = w[3], w10 = w[4], w11 = w[5], w12 = w[6], w13 = w[7];
  const w20 = w[8], w21 = w[9], w22 = w[10], w23 = w[11], w30 = w[12], w31 = w[13], w32 = w[14], w33 = w[15];
  for (let at = 0; at < b0.length; at++) {
    const y0 = b0[at], y1 = b1[at], y2 = b2[at], y3 = b3[at];
    r0[at] += w00 * y0 + w01 * y1 + w02 * y2 + w03 * y3;
    r1[at] += w10 * y0 + w11 * y1 + w12 * y2 + w13 * y3;
    r2[at] += w20 * y0 + w21 * y1 + w22 * y2 + w23 * y3;
    r3[at] += w30 * y0 + w31 * y1 + w32 * y2 + w33 * y3;
  }
}

/** A·Bᵀ: each row of A with each row of B. */
export function dots(left: Matrix, right: Matrix): Matrix {
  const [a, b] = [padded(left), padded(right)];
  const result = zeros(a.length, b.length);
  for (let j = 0; j < b.length; j += 4) for (let i = 0; i < a.length; i += 4) dotTile(a, i, b, j, result);
  return result.slice(0, left.length).map((row) => row.subarray(0, right.length));
}

/** W·B: each row of W weights the rows of B. The product is added to `into`, which is returned. */
export function combine(weights: Matrix, rows: Matrix, into = zeros(weights.length, rows[0].length)): Matrix {
  const [w, b, result, tile] = [padded(weights), padded(rows), padded(into), new Float64Array(16)];
  for (let j = 0; j < b.length; j += 4) {
    for (let i = 0; i < w.length; i += 4) {
      for (let at = 0; at < 16; at++) tile[at] = j + (at & 3) < rows.length ? w[i + (at >> 2)][j + (at & 3)] : 0;
      combineTile(tile, b, j, result, i);
    }
  }
  return into;
}

/** Of a symmetric matrix: the eigenvalues from the largest down, and their vectors as rows. */
export function eigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const found = new EigenvalueDecomposition(toLists(matrix), { assumeSymmetric: true });
  const vectors = gathered(found.eigenvectorMatrix.transpose().to2DArray());
  return { values: found.realEigenvalues.toReversed(), vectors: vectors.toReversed() };
}
