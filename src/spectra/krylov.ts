// Randomised block Krylov iteration (Musco and Musco, arXiv:1504.05477), which needs only products with the matrix.
import { dot, range } from '../numeric/statistics.js';
import { combine, dots, eigen, type Matrix } from './matrix.js';
import type { Uniform } from './random.js';

/** A matrix M, known by what it does to each row of a block. */
export interface Operator {
  readonly columns: number;
  times(block: Matrix): Matrix;
  transposeTimes(block: Matrix): Matrix;
}

/** M ≈ Σ_k values[k] · left[k] · right[k]ᵀ. */
export interface Singular {
  readonly values: number[];
  readonly left: Matrix;
  readonly right: Matrix;
}

/** Is told the part of some work that is done, from 0 to 1. */
export type ReportProgress = (part: number) => void;

const BLOCK = 8;
/** A vector that keeps less than this of its length outside the basis is only rounding. */
const NEGLIGIBLE = 1e-10;

/** How many vectors are searched for `count` singular ones. With as many as M has columns, the result is exact. */
const searchWidth = (count: number): number => 3 * count + 4 * BLOCK;

const scaled = (vector: Float64Array, factor: number): Float64Array => vector.map((value) => value * factor);

/** The direction of what is left of `vector` outside the basis, if anything is. It is changed on the way. */
function orthonormal(vector: Float64Array, basis: Matrix): Float64Array | undefined {
  const before = Math.sqrt(dot(vector, vector));
  // The second pass removes the rounding of the first.
  for (const other of [...basis, ...basis]) {
    const part = dot(vector, other);
    for (let at = 0; at < vector.length; at++) vector[at] -= part * other[at];
  }
  const after = Math.sqrt(dot(vector, vector));
  return after > NEGLIGIBLE * before ? scaled(vector, 1 / after) : undefined;
}

/** The largest entry of each right vector is positive. */
export function leadingSingular(matrix: Operator, count: number, uniform: Uniform, report?: ReportProgress): Singular {
  const width = Math.min(matrix.columns, searchWidth(count));
  const draw = (): Float64Array => new Float64Array(matrix.columns).map(() => uniform() - 0.5);
  const [basis, images]: Float64Array[][] = [[], []];
  while (basis.length < width) {
    const block = basis.length === 0 ? range(BLOCK).map(draw) : matrix.transposeTimes(images.slice(-BLOCK));
    for (const vector of block.slice(0, width - basis.length)) {
      let fresh = orthonormal(vector, basis);
      while (!fresh) fresh = orthonormal(draw(), basis);
      basis.push(fresh);
    }
    images.push(...matrix.times(basis.slice(images.length)));
    report?.(basis.length / width);
  }
  const mixtures = eigen(dots(images, images)).vectors.slice(0, count);
  const [left, right] = [combine(mixtures, images), combine(mixtures, basis)];
  const values = left.map((vector) => Math.sqrt(dot(vector, vector)));
  const signs = right.map((vector) => Math.sign(vector.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))));
  return {
    values,
    left: left.map((vector, k) => scaled(vector, values[k] > NEGLIGIBLE * values[0] ? signs[k] / values[k] : 0)),
    right: right.map((vector, k) => scaled(vector, signs[k])),
  };
}

export function transposeOf(rows: Matrix): Operator {
  return { columns: rows.length, times: (block) => combine(block, rows), transposeTimes: (block) => dots(block, rows) };
}

/** A·Bᵀ, for a search of `count` vectors. It is multiplied out only where that is less work. */
export function productOf(a: Matrix, b: Matrix, count: number): Operator {
  if (a.length < 3 * searchWidth(count)) return transposeOf(dots(b, a));
  return {
    columns: b.length,
    times: (block) => dots(combine(block, b), a),
    transposeTimes: (block) => dots(combine(block, a), b),
  };
}
