import { differentiate } from '../numeric/formula/differentiate.js';
import { valueOf } from '../numeric/formula/expression.js';
import { dot } from '../numeric/statistics.js';
import type { Values } from '../scaling/parameters.js';
import type { Problem } from '../scaling/problem.js';

/** One parameter of a result, in the units of the data. */
export interface Estimate {
  readonly value: number;
  /** One standard deviation: the statistical and systematic parts in quadrature. */
  readonly error: number;
  /** From the noise of the data. */
  readonly statistical: number;
  /** From corrections to scaling and the choice of points. 0 for a single converged fit. */
  readonly systematic: number;
  /** Whether it was held at its value, in which case its errors are 0. */
  readonly fixed: boolean;
}

export type Matrix = readonly (readonly number[])[];

/**
 * Every quantity of the problem, with errors carried through to first order.
 * The covariances are those of `problem.parameters`.
 */
export function estimatesOf(
  problem: Problem,
  values: Values,
  statisticalPart: Matrix,
  systematicPart: Matrix = [],
): Record<string, Estimate> {
  const entries = [...problem.quantities].map(([name, expression]): [string, Estimate] => {
    const slopes = problem.parameters.map((parameter) => valueOf(differentiate(expression, parameter.name), values));
    const variance = (covariance: Matrix): number =>
      dot(
        covariance.map((row) => dot(row, slopes)),
        slopes,
      );
    const [statistical, systematic] = [statisticalPart, systematicPart].map((part) =>
      Math.sqrt(Math.max(0, variance(part))),
    );
    const error = Math.hypot(statistical, systematic);
    return [
      name,
      { value: valueOf(expression, values), error, statistical, systematic, fixed: expression.kind === 'number' },
    ];
  });
  return Object.fromEntries(entries);
}

export function correlationsOf({ parameters }: Problem, covariance: Matrix): Record<string, Record<string, number>> {
  const row = (a: number): Record<string, number> =>
    Object.fromEntries(
      parameters.map(({ name }, b) => [
        name,
        a === b ? 1 : covariance[a][b] / Math.sqrt(covariance[a][a] * covariance[b][b]) || 0,
      ]),
    );
  return Object.fromEntries(parameters.map(({ name }, a) => [name, row(a)]));
}
