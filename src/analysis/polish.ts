import { FitError } from '../base/errors.js';
import { factoriseSafely, levenbergMarquardt, type Descent } from '../numeric/levenberg-marquardt.js';
import type { Model } from '../scaling/model.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import { toValues, type Problem } from '../scaling/problem.js';
import type { Solved } from './fitted-model.js';

/** One finished least-squares fit. */
export interface Fit extends Solved, Descent {
  readonly values: Values;
  /** The points, less the effective number of unknowns. */
  readonly dof: number;
  /** Of the parameters, marginal over the weights, with `errorScale` applied. */
  readonly covariance: readonly (readonly number[])[];
}

/**
 * Minimises χ² over the parameters and the curves' weights together, and finds the statistical errors there.
 * With `maxIterations` 0 only the weights that enter linearly change, which for a spline or polynomial is all of them.
 */
export function polish(problem: Problem, model: Model, start: Float64Array, maxIterations = 200): Fit {
  const objective = new Objective(model);
  const { pointCount, leading } = objective;
  const descent = levenbergMarquardt(objective, start, { maxIterations, tolerance: 0.005, pointCount });
  const { vector, chi2 } = descent;
  const curvature = Number.isFinite(chi2)
    ? factoriseSafely(objective.linearise(vector), objective.priorPrecision)
    : null;
  if (!curvature) throw new FitError('the residuals are not finite; check the scaling form, or give a start or range');

  const dof = Math.max(1, pointCount - curvature.effectiveUnknowns());
  const unitless = problem.observables.every(({ errors }) => errors === 'uniform');
  const variance = unitless ? chi2 / dof : Math.max(1, chi2 / dof);
  const covariance = model.parameters.map((_, j) =>
    Array.from(curvature.solve(vector.map((_, i) => (i === j ? variance : 0))).subarray(0, leading)),
  );
  return {
    ...descent,
    problem,
    model,
    values: toValues(problem, vector),
    dof,
    covariance,
    errorScale: Math.sqrt(variance),
  };
}
