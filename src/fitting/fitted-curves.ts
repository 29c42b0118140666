import { FitError } from '../base/errors.js';
import { createCurve, inputCount, type CurvePass } from '../numeric/curve.js';
import { factoriseSafely } from '../numeric/levenberg-marquardt.js';
import type { Factorised } from '../numeric/normal-equations.js';
import { seededRandom } from '../numeric/random.js';
import { dot } from '../numeric/statistics.js';
import { correctionOf, outputCount, type Block, type Model } from '../scaling/model.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import { pointsWhere } from '../scaling/points.js';
import { toValues } from '../scaling/problem.js';
import { fromFittedModel, type FittedModel } from './fitted-model.js';

/** A large surface was fitted in cells, only as closely as its network follows. Its errors use this many points. */
const SURFACE_POINTS = 2000;

function sampled(block: Block): Block {
  const [{ variables, points }, random] = [block, seededRandom(0, 'sample')];
  if (variables.length === 1 || points.count <= SURFACE_POINTS) return block;

  return { ...block, points: pointsWhere(points, () => random.uniform() * points.count < SURFACE_POINTS) };
}

/**
 * The curves of a finished fit, with their statistical errors. Inputs and outputs are in each observable's frame, and a
 * second input follows the first.
 */
export class FittedCurves {
  readonly model: Model;
  readonly vector: Float64Array;
  readonly values: Values;
  private readonly objective: Objective;
  private curvature: Factorised | null = null;

  constructor(private readonly fitted: FittedModel) {
    ({ model: this.model, vector: this.vector } = fromFittedModel(fitted));
    this.values = toValues(this.model, this.vector);
    this.objective = new Objective({ ...this.model, blocks: this.model.blocks.map(sampled) });
  }

  /** F of observable `index`, and the correction to scaling at the amplitudes `mix`, which is 0 if the fit had none. */
  outputs(
    index: number,
    inputs: Float64Array,
    mix: Float64Array = new Float64Array(this.countOf(index, inputs)),
  ): { F: Float64Array; correction: Float64Array } {
    const outputs = this.pass(index, inputs).outputs();
    return { F: outputs.subarray(0, mix.length), correction: correctionOf(outputs, mix) };
  }

  /** The standard deviation of F. */
  errorOfF(index: number, inputs: Float64Array): Float64Array {
    const n = this.countOf(index, inputs);
    const { from, to } = this.objective.parts[index];
    const seeds = new Float64Array(outputCount(this.model.blocks[index]) * n).fill(1, 0, n);
    const rows = new Float64Array((to - from) * n);
    this.pass(index, inputs).jacobian(seeds, rows);
    return new Float64Array(n).map((_, i) => {
      const gradient = this.vector.map((_, w) => (w >= from && w < to ? rows[(w - from) * n + i] : 0));
      return Math.sqrt(Math.max(0, dot(gradient, this.covarianceTimes(gradient))));
    });
  }

  /** C·v, where C is the covariance of all the unknowns: the parameters, and then the weights. */
  covarianceTimes(vector: Float64Array): Float64Array {
    this.curvature ??= factoriseSafely(this.objective.linearise(this.vector), this.objective.priorPrecision);
    if (!this.curvature) throw new FitError('the fitted curve has no errors, because its residuals are not finite');
    return this.curvature.solve(vector).map((value) => value * this.fitted.errorScale ** 2);
  }

  /** The covariance of every unknown with unknown `at`. */
  covarianceWith(at: number): Float64Array {
    return this.covarianceTimes(this.vector.map((_, other) => Number(other === at)));
  }

  private countOf(index: number, inputs: Float64Array): number {
    return inputs.length / inputCount(this.model.blocks[index].curve);
  }

  private pass(index: number, inputs: Float64Array): CurvePass {
    const [block, { from, to }] = [this.model.blocks[index], this.objective.parts[index]];
    return createCurve(block.curve, outputCount(block)).at(this.vector.subarray(from, to), inputs);
  }
}
