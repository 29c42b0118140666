import { createCurve } from '../numeric/curve.js';
import type { LeastSquares } from '../numeric/levenberg-marquardt.js';
import { Cholesky, gram } from '../numeric/linear.js';
import { dualEquations, primalEquations, type NormalEquations, type Slab } from '../numeric/normal-equations.js';
import { dot, sum } from '../numeric/statistics.js';
import { BlockResiduals } from './block-residuals.js';
import { outputCount, type Model } from './model.js';
import type { Parameter } from './parameters.js';
import { decorrelate, linksToUndo } from './weighting.js';

/** Points whose Jacobian is held at one time. */
const SLAB_POINTS = 1984;

/** A block's place in the vector of unknowns. Its weights from `linear` on enter linearly. */
interface Part {
  readonly from: number;
  readonly linear: number;
  readonly to: number;
  readonly unknowns: readonly number[];
  readonly slabs: readonly BlockResiduals[];
  /** For each slab, the correlations between its points. */
  readonly links: readonly (Float64Array | null)[];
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
      const links: (Float64Array | null)[] = [];
      for (let first = 0; first < block.points.count; first += SLAB_POINTS) {
        const count = Math.min(SLAB_POINTS, block.points.count - first);
        const columns = Object.entries(block.points.columns).map(([name, all]) => [
          name,
          all.subarray(first, first + count),
        ]);
        slabs.push(new BlockResiduals(block, curve, Object.fromEntries(columns), count, names));
        links.push(linksToUndo({ columns: Object.fromEntries(columns) }));
      }
      const unknowns = [...names.keys(), ...Array.from({ length: to - from }, (_, w) => from + w)];
      return { from, linear: to - outputCount(block) * curve.featureCount, to, unknowns, slabs, links };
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
    for (const { from, to, slabs, links } of this.parts) {
      slabs.forEach((slab, s) => {
        all.set(decorrelate(slab.residuals(vector.subarray(0, this.leading), vector.subarray(from, to)), links[s]), at);
        at += slab.count;
      });
    }
    return all;
  }

  /** Σ r², without the prior, and with all points taken as independent. Writes the gradient of half of it into `gradient`. */
  gradient(vector: Float64Array, gradient: Float64Array): number {
    let chi2 = 0;
    gradient.fill(0, 0, this.leading);
    for (const { from, to, slabs } of this.parts) {
      for (const slab of slabs) {
        const share = slab.gradient(vector.subarray(0, this.leading), vector.subarray(from, to));
        chi2 += share.chi2;
        for (let j = 0; j < this.leading; j++) gradient[j] += share.parameters[j];
        if (slab === slabs[0]) gradient.set(share.weights, from);
        else for (let w = from; w < to; w++) gradient[w] += share.weights[w - from];
      }
    }
    return chi2;
  }

  solveLinear(vector: Float64Array): number {
    return this.solveWithEvidence(vector).chi2;
  }

  /**
   * Sets the weights that enter linearly to their best values. `occam` is what those weights cost: χ² + occam is
   * -2 ln of the probability of the data, with them integrated out, up to a constant.
   */
  solveWithEvidence(vector: Float64Array): { chi2: number; occam: number } {
    let [chi2, occam] = [0, 0];
    for (const { from, linear, to, slabs, links } of this.parts) {
      const m = to - linear;
      const precision = this.priorPrecision.subarray(linear, to);
      const matrix = new Float64Array(m * m);
      const right = precision.map((value, a) => value * this.priorMean[linear + a]);
      const residualsAt = slabs.map((slab, s) => {
        const { rows, residuals } = slab.linearPart(vector.subarray(0, this.leading), vector.subarray(from, to));
        const products = gram(decorrelate(rows, links[s]), m + 1);
        for (let a = 0; a < m; a++) {
          for (let b = 0; b <= a; b++) matrix[a * m + b] += products[a * (m + 1) + b];
          right[a] += products[a * (m + 1) + m];
        }
        return residuals;
      });
      // Very precise data can swamp the prior in rounding; a ridge at the level of that rounding restores it.
      const factor = Cholesky.of(
        matrix,
        precision.map((value, a) => value + 1e-14 * matrix[a * (m + 1)]),
      );
      if (!factor) return { chi2: NaN, occam: NaN };
      const solution = factor.solve(right);
      vector.set(solution, linear);
      occam +=
        factor.logDeterminant() +
        dot(
          precision,
          solution.map((value, a) => (value - this.priorMean[linear + a]) ** 2),
        );
      residualsAt.forEach((residuals, s) => {
        const r = decorrelate(residuals(solution), links[s]);
        chi2 += dot(r, r);
      });
    }
    return { chi2, occam };
  }

  /** The Jacobian, some points at a time, in the order of `residuals`. */
  *slabs(vector: Float64Array): Generator<Slab & { links: Float64Array | null }> {
    for (const { from, to, unknowns, slabs, links } of this.parts) {
      for (const [s, slab] of slabs.entries()) {
        const rows = slab.jacobian(vector.subarray(0, this.leading), vector.subarray(from, to));
        yield { unknowns, rows: decorrelate(rows, links[s]), links: links[s] };
      }
    }
  }

  linearise(vector: Float64Array): NormalEquations {
    const { size, pointCount, leading } = this;
    if (size > Math.max(2 * pointCount, 150)) return dualEquations(this.slabs(vector), size, pointCount, leading);
    return primalEquations(this.slabs(vector), size);
  }
}
