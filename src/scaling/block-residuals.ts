import { combineFeatures, type Curve, type CurvePass } from '../numeric/curve.js';
import { differentiate } from '../numeric/formula/differentiate.js';
import { compileFormulas, type Columns, type Evaluator } from '../numeric/formula/evaluate.js';
import { toExpression } from '../numeric/formula/expression.js';
import { correctionOf, inputFormulas, joinInputs, outputCount, residualFormulas, type Block } from './model.js';

type Forward = { formulas: Float64Array[]; pass: CurvePass; outputs: Float64Array; r: Float64Array };

/** The residuals of some points of a block, and their derivatives. See `residualFormulas` for the symbols. */
export class BlockResiduals {
  private readonly values: Evaluator;
  /** The values, and then their derivatives with respect to each parameter in turn. */
  private readonly slopes: Evaluator;
  /** How many values there are: target, spread and mix, and then the inputs. */
  private readonly width: number;
  private readonly outputs: number;
  private readonly held: readonly number[];
  private linearRows: Float64Array | undefined;
  private jacobianRows: Float64Array | undefined;

  constructor(
    block: Block,
    private readonly curve: Curve,
    columns: Columns,
    readonly count: number,
    private readonly names: readonly string[],
    isLive: boolean,
  ) {
    const { target, spread } = residualFormulas(block);
    const formulas = [target, spread, block.mix ?? toExpression(0), ...inputFormulas(block)];
    this.width = formulas.length;
    const derivatives = names.flatMap((name) => formulas.map((formula) => differentiate(formula, name)));
    let slopes: Evaluator | undefined;
    this.values = compileFormulas(formulas, columns, count, names, isLive);
    this.slopes = (at) =>
      (slopes ??= compileFormulas([...formulas, ...derivatives], columns, count, names, isLive))(at);
    this.outputs = outputCount(block);
    this.held = block.held ?? [0, 0];
  }

  residuals(parameters: Float64Array, weights: Float64Array): Float64Array {
    const formulas = this.values(parameters);
    return this.residualsOf(formulas, this.pass(weights, formulas).outputs());
  }

  /**
   * The last weights of the curve enter linearly. Returns a row for each of them and one for the target, and a
   * function for the residuals at any choice of them.
   */
  linearPart(
    parameters: Float64Array,
    weights: Float64Array,
  ): { rows: Float64Array; residuals: (linear: Float64Array) => Float64Array } {
    const formulas = this.values(parameters);
    const [target, spread] = formulas;
    const features = this.pass(weights, formulas).features();
    const [n, m] = [this.count, this.curve.featureCount];
    const seeds = this.seeds(formulas, () => -1);
    const rows = (this.linearRows ??= new Float64Array((this.outputs * m + 1) * n));
    let at = 0;
    for (let seed = 0; seed < this.outputs * n; seed += n) {
      for (let feature = 0; feature < m * n; feature += n, at += n) {
        for (let i = 0; i < n; i++) rows[at + i] = features[feature + i] * seeds[seed + i];
      }
    }
    for (let i = 0; i < n; i++) rows[at + i] = target[i] / spread[i];
    return {
      rows,
      residuals: (linear) => this.residualsOf(formulas, combineFeatures(features, linear, this.outputs)),
    };
  }

  /** A row of ∂r for each parameter and each weight that is not held, and then r. Overwritten by the next call. */
  jacobian(parameters: Float64Array, weights: Float64Array): Float64Array {
    const [n, head] = [this.count, this.names.length];
    const { formulas, pass, outputs, r } = this.forward(parameters, weights);
    const rows = (this.jacobianRows ??= new Float64Array((head + weights.length + 1) * n));
    const seeds = this.seeds(formulas, () => 1);
    const byInput = pass.jacobian(seeds, rows.subarray(head * n));
    for (let j = 0; j < head; j++) this.chain(formulas, j, outputs, r, null, byInput, rows.subarray(j * n));
    rows.set(r, rows.length - n);
    const [from, to] = this.held.map((weight) => (head + weight) * n);
    return from === to ? rows : rows.copyWithin(from, to).subarray(0, rows.length - to + from);
  }

  /** Σ r², and the gradient of half of it: by the parameters, and by the weights. */
  gradient(
    parameters: Float64Array,
    weights: Float64Array,
  ): { chi2: number; parameters: Float64Array; weights: Float64Array } {
    const { formulas, pass, outputs, r } = this.forward(parameters, weights);
    const gradient = pass.backward(this.seeds(formulas, (i) => r[i]));
    let chi2 = 0;
    for (let i = 0; i < r.length; i++) chi2 += r[i] * r[i];
    const byParameter = parameters.map((_, j) => this.chain(formulas, j, outputs, r, r, gradient.inputs, null));
    return { chi2, parameters: byParameter, weights: gradient.weights };
  }

  private pass(weights: Float64Array, formulas: Float64Array[]): CurvePass {
    return this.curve.at(weights, joinInputs(formulas.slice(3, this.width)));
  }

  private forward(parameters: Float64Array, weights: Float64Array): Forward {
    const formulas = this.slopes(parameters);
    const pass = this.pass(weights, formulas);
    const outputs = pass.outputs();
    return { formulas, pass, outputs, r: this.residualsOf(formulas, outputs) };
  }

  private residualsOf([target, spread, mix]: Float64Array[], outputs: Float64Array): Float64Array {
    const n = this.count;
    const r = correctionOf(outputs, mix);
    for (let i = 0; i < n; i++) r[i] = (target[i] - outputs[i] - r[i]) / spread[i];
    return r;
  }

  /** factor · ∂r/∂F, and then factor · ∂r/∂G for each order. */
  private seeds([, spread, mix]: Float64Array[], factor: (i: number) => number): Float64Array {
    const n = this.count;
    const seeds = new Float64Array(this.outputs * n);
    for (let i = 0; i < n; i++) seeds[i] = -factor(i) / spread[i];
    for (let i = 0; i < n; i++) {
      for (let at = n + i, power = mix[i]; at < seeds.length; at += n, power *= power) seeds[at] = seeds[i] * power;
    }
    return seeds;
  }

  /** factor · ∂r/∂(parameter j) at each point, given factor · ∂r/∂input. Writes it to `row`, and returns the sum. */
  private chain(
    formulas: Float64Array[],
    j: number,
    outputs: Float64Array,
    r: Float64Array,
    factor: Float64Array | null,
    byInput: Float64Array,
    row: Float64Array | null,
  ): number {
    const n = this.count;
    const [, spread, mix] = formulas;
    const [dTarget, dSpread, dMix, ...dInputs] = formulas.slice(this.width * (j + 1), this.width * (j + 2));
    let total = 0;
    for (let i = 0; i < n; i++) {
      let byMix = 0;
      for (let at = n + i, order = 1, lower = 1; at < outputs.length; at += n, order *= 2, lower *= lower * mix[i]) {
        byMix += order * lower * outputs[at];
      }
      const direct = (dTarget[i] - r[i] * dSpread[i] - dMix[i] * byMix) / spread[i];
      let slope = factor ? factor[i] * direct : direct;
      // A form may be flat but not analytic at T = Tc, where its symbolic derivative is 0·∞.
      for (let axis = 0; axis < dInputs.length; axis++) slope += byInput[axis * n + i] * dInputs[axis][i] || 0;
      if (row) row[i] = slope;
      total += slope;
    }
    return total;
  }
}
