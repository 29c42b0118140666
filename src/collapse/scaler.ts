import { compileFormulas } from '../numeric/formula/evaluate.js';
import { errorOf } from '../scaling/points.js';
import type { Observable } from '../scaling/problem.js';

/** The scaled points of one observable, in the order of its rows. */
export interface Scaled {
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** |∂y/∂A|·dA. It shrinks with y, so that shrinking y gains nothing. */
  readonly dy: Float64Array;
  readonly mix: Float64Array | null;
}

/** Scales an observable's points at a vector of the named parameters. Each call may overwrite the last one's arrays. */
export type Scaler = (
  observable: Pick<Observable, 'variables' | 'y' | 'mix' | 'points'>,
  names: readonly string[],
) => (vector: readonly number[]) => Scaled;

/** Scales by the observable's formulas. */
export const formulaScaler: Scaler = (observable, names) => {
  const { columns, count } = observable.points;
  const error = errorOf(observable.y);
  const formulas = [observable.variables[0], observable.y, error, ...(observable.mix ? [observable.mix] : [])];
  const evaluate = compileFormulas(formulas, columns, count, names);
  return (vector) => {
    const [x, y, dy, mix = null] = evaluate(vector);
    return { x, y, dy, mix };
  };
};
