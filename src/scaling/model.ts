import type { CurveShape } from '../numeric/curve.js';
import type { Expression } from '../numeric/formula/expression.js';
import { alongAxis, type Frame } from './frame.js';
import type { Parameter } from './parameters.js';
import { errorOf } from './points.js';
import type { Observable, Problem } from './problem.js';

/** A Gaussian prior on each of some unknowns. A precision is an inverse variance. */
export interface Prior {
  readonly mean: readonly number[];
  readonly precision: readonly number[];
}

/** A weight whose prior is this precise stays at its mean. One run of weights may be held so, and then costs a fit no time. */
export const HELD = 1e24;

/** One observable with a curve for it. The curve has the output F, and one more for each order of correction. */
export interface Block extends Pick<Observable, 'x' | 'y' | 'x2' | 'mix' | 'orders' | 'points'> {
  readonly frame: Frame;
  readonly curve: CurveShape;
  readonly prior: Prior;
  /** Of a network: the slope of its first units along each input. */
  readonly details?: readonly number[];
}

/**
 * A complete least-squares problem, as plain data. Its unknowns form one vector: the parameters, in the user's units,
 * and then the weights of each block's curve.
 */
export interface Model {
  readonly parameters: readonly Parameter[];
  readonly blocks: readonly Block[];
  readonly penalties?: Problem['penalties'];
  readonly correlations?: Problem['correlations'];
}

/**
 * The formulas of a block's residual, r = (target - F(input) - mix·G₁(input) - mix²·G₂(input) - …) / spread.
 * The spread is the error dA carried through to the target, so r is the miss in the measured A in units of its
 * error, and no choice of parameters can shrink it by shrinking y.
 */
export function residualFormulas({
  x,
  y,
  frame,
}: Pick<Block, 'x' | 'y' | 'frame'>): Record<'input' | 'target' | 'spread', Expression> {
  const target = alongAxis(frame.y, y);
  return { input: alongAxis(frame.x, x), target, spread: errorOf(target) };
}

/** The formulas of what a block's curve is a function of: one, or two. */
export function inputFormulas({ x, x2, frame }: Pick<Block, 'x' | 'x2' | 'frame'>): Expression[] {
  return [alongAxis(frame.x, x), ...(x2 && frame.x2 ? [alongAxis(frame.x2, x2)] : [])];
}

/** The inputs of a curve as it takes them: one row after the other. */
export function joinInputs([first, second]: readonly (Float64Array | undefined)[]): Float64Array {
  if (!first || !second) return first ?? new Float64Array(0);
  const both = new Float64Array(2 * first.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

export function outputCount({ mix, orders = 1 }: { readonly mix: unknown; readonly orders?: number }): number {
  return mix ? 1 + orders : 1;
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

/** The first of a block's weights that is held, and the one past the last. They are equal if none is. */
export function heldRange({ prior: { precision } }: Block): [from: number, to: number] {
  return [Math.max(0, precision.indexOf(HELD)), precision.lastIndexOf(HELD) + 1];
}

export function isHeld({ prior }: Block): boolean {
  return prior.precision.includes(HELD);
}
