import type { Matrix } from '../fitting/estimates.js';
import type { Fit } from '../fitting/polish.js';
import { dot, sum } from '../numeric/statistics.js';
import { correlationsAmong } from '../scaling/correlation.js';
import { overPoints, signsOfY, type Problem } from '../scaling/problem.js';
import { trueErrors } from '../scaling/weighting.js';
import type { Node } from './integrate.js';
import { influenceOf, mixture, weightsOf } from './posterior.js';
import type { Hypothesis } from './priors.js';

/** One estimate made of fits of the same points. Its vectors and matrices run over the parameters of `problem`. */
export interface Combined {
  /** Those points, and the parameters that are reported. */
  readonly problem: Problem;
  /** The fit whose curve is shown. */
  readonly fit: Fit;
  readonly values: readonly number[];
  /** For each parameter, its slope by each point's A, in units of dA: of the estimate, and of the leading fit alone. */
  readonly slopes: Readonly<Record<'mean' | 'leading', readonly Float64Array[]>>;
  readonly statistical: Matrix;
  readonly systematic: Matrix;
}

export function outerProducts(vectors: readonly ArrayLike<number>[]): Matrix {
  return vectors.map((a) => vectors.map((b) => dot(a, b)));
}

/**
 * The estimate of a fit that stands alone, or the mixture of all the hypotheses at some nodes. The statistical part of
 * its covariance is what the noise of the points does to the mean, and the rest is systematic. For a fit alone, all
 * is statistical.
 */
export function combine(reported: Problem, fit: Fit, nodes: readonly Node[] = []): Combined {
  const { observables, correlations: groups, parameters } = fit.problem;
  const problem = { ...reported, observables, correlations: groups };
  const places = reported.parameters.map(({ name }) => parameters.findIndex((own) => own.name === name));
  const [parts, isAlone] = [nodes.flatMap((node) => node.parts), nodes.length === 0];
  const whole = isAlone ? { values: fit.vector, covariance: fit.covariance } : mixture(parts);
  const [values, total] = [
    places.map((j) => whole.values[j]),
    places.map((j) => places.map((k) => whole.covariance[j][k])),
  ];

  const [own, weights] = [influenceOf(fit, places), weightsOf(parts)];
  const shares = nodes.map((node) => {
    const totals = new Map<Hypothesis, number>();
    const first = parts.indexOf(node.parts[0]);
    node.parts.forEach(({ hypothesis }, k) =>
      totals.set(hypothesis, (totals.get(hypothesis) ?? 0) + weights[first + k]),
    );
    const over = Array.from(totals, ([hypothesis, weight]) => ({ hypothesis, weight }));
    return influenceOf(
      node.fit,
      places,
      over.filter(({ weight }) => weight > 1e-3),
    );
  });
  const influence = isAlone ? own : own.map((row, j) => row.map((_, i) => sum(shares.map((share) => share[j][i]))));
  // A mean squared error weighs the points by other errors than their own, so the noise is carried through anew.
  const correlations = correlationsAmong(problem);
  const errorScale = isAlone ? fit.errorScale : 1;
  const [weighed, stated] = [overPoints(problem, ({ columns }) => columns.dA), overPoints(problem, trueErrors)];
  const plain = influence.map((row) => correlations.toPlainSlopes(row));
  const assumed = outerProducts(influence.map((row) => row.map((slope) => errorScale * slope)));
  const noise = outerProducts(
    plain.map((row) =>
      correlations.toIndependentSlopes(row.map((slope, i) => (errorScale * slope * stated[i]) / weighed[i])),
    ),
  );
  const rest = total.map((row, a) => row.map((value, b) => value - assumed[a][b]));
  const signs = signsOfY(problem, fit.values);
  const byA = (rows: readonly Float64Array[]): Float64Array[] =>
    rows.map((row) => row.map((slope, i) => slope * signs[i]));
  return {
    problem,
    fit,
    values,
    slopes: { mean: byA(plain), leading: byA(own.map((row) => correlations.toPlainSlopes(row))) },
    statistical: noise.map((row, a) => row.map((value, b) => value + (isAlone ? rest[a][b] : 0))),
    systematic: rest.map((row) => row.map((value) => (isAlone ? 0 : value))),
  };
}
