import { Cholesky, gram } from './linear.js';
import { dot, sum } from './statistics.js';

/** Some points' share of a least-squares problem: a row of the Jacobian for each of `unknowns`, then the residuals. */
export interface Slab {
  readonly unknowns: readonly number[];
  readonly rows: Float64Array;
}

/** M = JᵀJ + D, factorised, for a positive diagonal D. */
export interface Factorised {
  /** M⁻¹·v. */
  solve(vector: Float64Array): Float64Array;
  /** The trace of the hat matrix J·M⁻¹·Jᵀ. */
  effectiveUnknowns(): number;
  logDeterminant(): number;
}

export interface NormalEquations {
  /** Jᵀr. */
  readonly gradient: Float64Array;
  /** The diagonal of JᵀJ. */
  readonly curvature: Float64Array;
  /** Null when rounding has made M singular. */
  factorise(diagonal: Float64Array): Factorised | null;
}

/** Accumulates JᵀJ slab by slab, so that memory does not grow with the number of points. */
export function primalEquations(slabs: Iterable<Slab>, size: number): NormalEquations {
  const [matrix, gradient] = [new Float64Array(size * size), new Float64Array(size)];
  for (const { unknowns, rows } of slabs) {
    const height = unknowns.length + 1;
    const products = gram(rows, height);
    for (let a = 0; a < unknowns.length; a++) {
      const line = unknowns[a] * size;
      for (let b = 0; b < unknowns.length; b++) matrix[line + unknowns[b]] += products[a * height + b];
      gradient[unknowns[a]] += products[a * height + unknowns.length];
    }
  }
  return {
    gradient,
    curvature: gradient.map((_, i) => matrix[i * (size + 1)]),
    factorise: (diagonal) => {
      const factor = Cholesky.of(matrix, diagonal);
      if (!factor) return null;
      return {
        solve: (vector) => factor.solve(vector),
        effectiveUnknowns: () => size - dot(diagonal, factor.inverseDiagonal()),
        logDeterminant: () => factor.logDeterminant(),
      };
    },
  };
}

/**
 * The same equations for more unknowns than points, through K = I + W·D⁻¹·Wᵀ, which is only n × n.
 * J = [C W], where C holds the first `leading` unknowns. Their D may be tiny, so they are kept out of K and are solved
 * for through the Schur complement S = Cᵀ·K⁻¹·C + D.
 */
export function dualEquations(slabs: Iterable<Slab>, size: number, n: number, leading: number): NormalEquations {
  const [jacobian, residuals] = [new Float64Array(size * n), new Float64Array(n)];
  let done = 0;
  for (const { unknowns, rows } of slabs) {
    const count = rows.length / (unknowns.length + 1);
    unknowns.forEach((unknown, a) => jacobian.set(rows.subarray(a * count, (a + 1) * count), unknown * n + done));
    residuals.set(rows.subarray(unknowns.length * count), done);
    done += count;
  }
  const rows = Array.from({ length: size }, (_, unknown) => jacobian.subarray(unknown * n, (unknown + 1) * n));
  const addRows = (to: Float64Array, first: number, end: number, amount: (unknown: number) => number): Float64Array => {
    for (let unknown = first; unknown < end; unknown++) {
      const [row, factor] = [rows[unknown], amount(unknown)];
      for (let i = 0; i < n; i++) to[i] += factor * row[i];
    }
    return to;
  };

  function factorise(diagonal: Float64Array): Factorised | null {
    const width = size - leading;
    const scaled = new Float64Array(n * width);
    for (let w = 0; w < width; w++) {
      const [row, factor] = [rows[leading + w], diagonal[leading + w] ** -0.5];
      for (let i = 0; i < n; i++) scaled[i * width + w] = factor * row[i];
    }
    const K = Cholesky.of(gram(scaled, n), new Float64Array(n).fill(1));
    const whitened = K?.whiten(jacobian.subarray(0, leading * n));
    const S = whitened && Cholesky.of(leading > 0 ? gram(whitened, leading) : whitened, diagonal);
    if (!K || !S) return null;
    return {
      solve: (vector) => {
        const pushed = addRows(new Float64Array(n), leading, size, (unknown) => vector[unknown] / diagonal[unknown]);
        const smoothed = K.solve(pushed);
        const head = S.solve(vector.slice(0, leading).map((value, unknown) => value - dot(rows[unknown], smoothed)));
        const back = K.solve(addRows(pushed, 0, leading, (unknown) => head[unknown]));
        return vector.map((value, at) => (at < leading ? head[at] : (value - dot(rows[at], back)) / diagonal[at]));
      },
      effectiveUnknowns: () => {
        const unexplained = rows.slice(0, leading).map((row) => K.solve(row));
        const shares = unexplained.map((column, a) => S.solve(unexplained.map((other) => dot(other, column)))[a]);
        return n - sum(K.inverseDiagonal()) + sum(shares);
      },
      logDeterminant: () => K.logDeterminant() + S.logDeterminant() + sum(diagonal.slice(leading).map(Math.log)),
    };
  }
  return {
    gradient: Float64Array.from(rows, (row) => dot(row, residuals)),
    curvature: Float64Array.from(rows, (row) => dot(row, row)),
    factorise,
  };
}
