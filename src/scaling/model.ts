import type { CurveShape } from '../numeric/curve.js';
import type { Expression } from '../numeric/formula/expression.js';
import { concatenated } from '../numeric/statistics.js';
import { alongAxis, type Frame } from './frame.js';
import type { Noise } from './noise/noise.js';
import type { Parameter } from './parameters.js';
import { errorOf, type Points } from './points.js';
import type { Observable, Problem } from './problem.js';

/** A Gaussian prior on each of some unknowns. A precision is an inverse variance. */
export interface Prior {
  readonly mean: readonly number[];
  readonly precision: readonly number[];
}

/** One observable with a curve for it. The curve has the output F, and one more for each order of correction. */
export interface Block extends Pick<Observable, 'variables' | 'y' | 'mix' | 'orders' | 'points'> {
  readonly frame: Frame;
  readonly curve: CurveShape;
  readonly prior: Prior;
  /** Of a network: the slope of its first units along each input. */
  readonly slopes?: readonly number[];
  /** The weights, from the first up to the second, that stay at the means of their priors, and so cost no time. */
  readonly held?: readonly [from: number, to: number];
}

/**
 * A complete least-squares problem, as plain data. Its unknowns form one vector: the parameters, in the user's units,
 * and then the weights of each block's curve.
 */
export interface Model {
  readonly parameters: readonly Parameter[];
  readonly blocks: readonly Block[];
  readonly penalties?: Problem['penalties'];
  readonly correlations?: Noise['correlations'];
}

/** A model, and a vector of its unknowns to start from. */
export interface Started {
  readonly model: Model;
  readonly start: Float64Array;
}

/**
 * The formulas of a block's residual, r = (target - F(inputs) - mix·G₁(inputs) - mix²·G₂(inputs) - …) / spread.
 * The spread is the error dA carried through to the target, so r is the miss in the measured A in units of its
 * error, and no choice of parameters can shrink it by shrinking y.
 */
export function residualFormulas({ y, frame }: Pick<Block, 'y' | 'frame'>): Record<'target' | 'spread', Expression> {
  const target = alongAxis(frame.y, y);
  return { target, spread: errorOf(target) };
}

/** The formulas of what a block's curve is a function of. */
export function inputFormulas({ variables, frame }: Pick<Block, 'variables' | 'frame'>): Expression[] {
  return variables.map((variable, axis) => alongAxis(frame.variables[axis], variable));
}

/** The inputs of a curve as it takes them: one row after the other. */
export function joinInputs(inputs: readonly Float64Array[]): Float64Array {
  return inputs.length === 1 ? inputs[0] : concatenated(inputs);
}

export function outputCount({ mix, orders = 1 }: { readonly mix: unknown; readonly orders?: number }): number {
  return mix ? 1 + orders : 1;
}

/** The weights of each block, in a vector of the model's unknowns. They share its memory. */
export function blockWeights({ parameters, blocks }: Model, vector: Float64Array): Float64Array[] {
  let at = parameters.length;
  return blocks.map(({ prior }) => vector.subarray(at, (at += prior.mean.length)));
}

/** mix·G₁ + mix²·G₂ + mix⁴·G₃ + … at each point, from the outputs of a curve. */
export function correctionOf(outputs: Float64Array, mix: Float64Array): Float64Array {
  const n = mix.length;
  const total = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    for (let at = n + i, power = mix[i]; at < outputs.length; at += n, power *= power) total[i] += power * outputs[at];
  }
  return total;
}

/** The model at some points of one block, and at none of the others, with no penalties or correlations. */
export function onlyAt({ parameters, blocks }: Model, index: number, points: Points): Model {
  const none = { ...points, count: 0 };
  return { parameters, blocks: blocks.map((block, k) => ({ ...block, points: k === index ? points : none })) };
}
