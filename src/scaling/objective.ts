import { createCurve } from '../numeric/curve.js';
import type { LeastSquares } from '../numeric/levenberg-marquardt.js';
import { Cholesky } from '../numeric/linear.js';
import { dualEquations, primalEquations, type NormalEquations, type Slab } from '../numeric/normal-equations.js';
import { dot, sum } from '../numeric/statistics.js';
import { BlockResiduals } from './block-residuals.js';
import { outputCount, type Model } from './model.js';
import type { Parameter } from './parameters.js';

/** Points whose Jacobian is held at one time. */
const SLAB_POINTS = 1984;

/** A block's place in the vector of unknowns. Its weights from `linear` on enter linearly. */
interface Part {
  readonly from: number;
  readonly linear: number;
  readonly to: number;
  readonly unknowns: readonly number[];
  readonly slabs: readonly BlockResiduals[];
}

/** A prior so wide that it shows only where the data says nothing, and then gives a huge error in place of none. */
function faintPrecision({ search }: Parameter): number {
  return (100 * (search[1] - search[0])) ** -2;
}

/** χ² of a model, in doubles, with all that its minimisers need. */
export class Objective implements LeastSquares {
  readonly size: number;
  readonly pointCount: number;
  /** The number of parameters, which come before the weights. */
  readonly leading: number;
  readonly priorMean: Float64Array;
  readonly priorPrecision: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly isLinear: Uint8Array;
  readonly parts: readonly Part[];

  constructor({ parameters, blocks }: Model) {
    const names = parameters.map(({ name }) => name);
    let size = names.length;
    this.parts = blocks.map((block): Part => {
      const curve = createCurve(block.curve, outputCount(block));
      const [from, to] = [size, (size += curve.weightCount)];
      const slabs: BlockResiduals[] = [];
      for (let first = 0; first < block.points.count; first += SLAB_POINTS) {
        const count = Math.min(SLAB_POINTS, block.points.count - first);
        const columns = Object.entries(block.points.columns).map(([name, all]) => [
          name,
          all.subarray(first, first + count),
        ]);
        slabs.push(new BlockResiduals(block, curve, Object.fromEntries(columns), count, names));
      }
      const unknowns = [...names.keys(), ...Array.from({ length: to - from }, (_, w) => from + w)];
      return { from, linear: to - outputCount(block) * curve.featureCount, to, unknowns, slabs };
    });
    this.size = size;
    this.leading = names.length;
    this.pointCount = sum(blocks.map(({ points }) => points.count));
    this.priorMean = Float64Array.from([
      ...parameters.map(({ search }) => (search[0] + search[1]) / 2),
      ...blocks.flatMap(({ prior }) => prior.mean),
    ]);
    this.priorPrecision = Float64Array.from([
      ...parameters.map(faintPrecision),
      ...blocks.flatMap(({ prior }) => prior.precision),
    ]);
    this.lower = this.priorMean.map((_, i) => parameters[i]?.bounds[0] ?? -Infinity);
    this.upper = this.priorMean.map((_, i) => parameters[i]?.bounds[1] ?? Infinity);
    this.isLinear = new Uint8Array(size);
    for (const { linear, to } of this.parts) this.isLinear.fill(1, linear, to);
  }

  /** The residual of every point, block after block. */
  residuals(vector: Float64Array): Float64Array {
    const all = new Float64Array(this.pointCount);
    let at = 0;
    for (const { from, to, slabs } of this.parts) {
      for (const slab of slabs) {
        all.set(slab.residuals(vector.subarray(0, this.leading), vector.subarray(from, to)), at);
        at += slab.count;
      }
    }
    return all;
  }

  /** Σ r², without the prior. Writes the gradient of half of it into `gradient`. */
  gradient(vector: Float64Array, gradient: Float64Array): number {
    let chi2 = 0;
    gradient.fill(0, 0, this.size);
    for (const { from, to, slabs } of this.parts) {
      for (const slab of slabs) {
        const share = slab.gradient(vector.subarray(0, this.leading), vector.subarray(from, to));
        chi2 += share.chi2;
        for (let j = 0; j < this.leading; j++) gradient[j] += share.parameters[j];
        for (let w = from; w < to; w++) gradient[w] += share.weights[w - from];
      }
    }
    return chi2;
  }

  solveLinear(vector: Float64Array): number {
    let chi2 = 0;
    for (const { from, linear, to, slabs } of this.parts) {
      const m = to - linear;
      const shares = slabs.map((slab) => slab.linearPart(vector.subarray(0, this.leading), vector.subarray(from, to)));
      const precision = this.priorPrecision.subarray(linear, to);
      const matrix = new Float64Array(m * m);
      const right = precision.map((value, a) => value * this.priorMean[linear + a]);
      for (const { products } of shares) {
        for (let a = 0; a < m; a++) {
          for (let b = 0; b <= a; b++) matrix[a * m + b] += products[a * (m + 1) + b];
          right[a] += products[a * (m + 1) + m];
        }
      }
      // Very precise data can swamp the prior in rounding; a ridge at the level of that rounding restores it.
      const ridge = precision.map((value, a) => value + 1e-14 * matrix[a * (m + 1)]);
      const solution = Cholesky.of(matrix, ridge)?.solve(right);
      if (!solution) return NaN;
      vector.set(solution, linear);
      for (const share of shares) {
        const r = share.residuals(solution);
        chi2 += dot(r, r);
      }
    }
    return chi2;
  }

  /** The Jacobian, some points at a time, in the order of `residuals`. */
  *slabs(vector: Float64Array): Generator<Slab> {
    for (const { from, to, unknowns, slabs } of this.parts) {
      for (const slab of slabs) {
        yield { unknowns, rows: slab.jacobian(vector.subarray(0, this.leading), vector.subarray(from, to)) };
      }
    }
  }

  linearise(vector: Float64Array): NormalEquations {
    const { size, pointCount, leading } = this;
    if (size > Math.max(2 * pointCount, 150)) return dualEquations(this.slabs(vector), size, pointCount, leading);
    return primalEquations(this.slabs(vector), size);
  }
}
