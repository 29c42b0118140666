import type { CurveShape } from '../numeric/curve.js';
import type { Expression } from '../numeric/formula/expression.js';
import { alongAxis, type Frame } from './frame.js';
import type { Parameter } from './parameters.js';
import type { Observable } from './problem.js';
import { errorOf } from './points.js';

/** A Gaussian prior on each of some unknowns. A precision is an inverse variance. */
export interface Prior {
  readonly mean: readonly number[];
  readonly precision: readonly number[];
}

/** One observable with a curve for it. The curve has the outputs F and, if there is a `mix`, G. */
export interface Block extends Pick<Observable, 'x' | 'y' | 'mix' | 'points'> {
  readonly frame: Frame;
  readonly curve: CurveShape;
  readonly prior: Prior;
}

/**
 * A complete least-squares problem, as plain data. Its unknowns form one vector: the parameters, in the user's units,
 * and then the weights of each block's curve.
 */
export interface Model {
  readonly parameters: readonly Parameter[];
  readonly blocks: readonly Block[];
}

/**
 * The formulas of a block's residual, r = (target - F(input) - mix·G(input)) / spread.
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

export function outputCount({ mix }: Pick<Block, 'mix'>): number {
  return mix ? 2 : 1;
}
