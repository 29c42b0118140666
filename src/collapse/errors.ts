import type { Matrix } from '../fitting/estimates.js';
import { forProblem, minimiseChi2, type Fit } from '../fitting/polish.js';
import { dot, mean } from '../numeric/statistics.js';
import { allErrorsAre } from '../scaling/noise/noise.js';
import { Objective } from '../scaling/objective.js';
import { restrict, type Problem } from '../scaling/problem.js';
import { freeQuantities, summariseReplicas, type Bootstrap } from '../uncertainty/bootstrap-summary.js';
import { REPLICA_ITERATIONS } from '../uncertainty/bootstrap.js';
import { posteriorOfFit } from '../uncertainty/posterior.js';
import { firstOrderShifts, replicaKind, resample } from '../uncertainty/resample.js';
import { levelErrors } from './level-errors.js';
import { taskObjective, type Located } from './locate.js';
import { fitsOneCurve, methodName } from './objective.js';
import { DEFAULT_REPLICAS, type CollapseOptions, type QualityOptions } from './options.js';
import { formulaScaler } from './scaler.js';
import { nearbyMinimiser } from './search.js';

/** The parameters that each replica gave, or null where it gave none. */
export type Replicas = readonly (readonly number[] | null)[];

export interface Errors {
  readonly covariance: Matrix;
  readonly bootstrap: Bootstrap | null;
  readonly replicas: Replicas;
}

/** The rows of `whole` that `chosen` has. */
function sameRows(whole: Problem, chosen: Problem): Problem {
  return restrict(whole, ({ points }, index) => {
    const rows = new Set(chosen.observables[index].points.rows);
    return (i) => rows.has(points.rows[i]);
  });
}

/** A covariance with the same correlations and other errors. */
function withErrors(covariance: Matrix, errors: readonly number[]): Matrix {
  const stretch = errors.map((error, j) => error / Math.sqrt(covariance[j][j]));
  return covariance.map((row, a) => row.map((entry, b) => entry * stretch[a] * stretch[b]));
}

/** Whether the quality is just the χ² of the master curve. */
function isLeastSquares({ method: { quality, scaler }, problem }: Located): boolean {
  if (typeof quality === 'function' || quality.name !== 'polynomial' || quality.score !== 'chi2') return false;
  return scaler === formulaScaler && (!quality.even || allErrorsAre(problem.noise, 'given'));
}

/** Finds the minimum for a replica of all the points. A χ² needs a few Gauss-Newton steps in place of a simplex. */
function replicaFitter(located: Located, curve: Fit): (whole: Problem) => Replicas[number] {
  const { parameters } = located.problem;
  if (located.isLarge) {
    // With so many points, a replica moves the parameters too little for any but the first order to show.
    const { slopes } = posteriorOfFit(curve);
    return (whole) => {
      const replica = whole.window ? sameRows(whole, located.problem) : whole;
      const shifts = firstOrderShifts(slopes.mean, located.problem, replica);
      return located.best.point.map((value, j) => value + shifts[j]);
    };
  }
  const minimise = nearbyMinimiser(parameters, located.best.point, curve.covariance);
  return (whole) => {
    const problem = sameRows(whole, located.problem);
    if (isLeastSquares(located)) {
      const objective = new Objective(forProblem(curve.model, problem));
      const { vector, cost } = minimiseChi2(objective, curve.vector, REPLICA_ITERATIONS);
      return cost < Infinity ? [...vector.subarray(0, parameters.length)] : null;
    }
    const { point, value } = minimise(taskObjective({ ...located, whole, problem }));
    return value < Infinity ? point : null;
  };
}

function bootstrapErrors(located: Located, curve: Fit, options: QualityOptions): Errors {
  const { whole, problem, best } = located;
  const refit = replicaFitter(located, curve);
  const { bootstrap = DEFAULT_REPLICAS, seed = 0, onProgress } = options;
  const replicas = Array.from({ length: bootstrap }, (_, replica) => {
    onProgress?.({ stage: 'bootstrap', done: replica, total: bootstrap });
    return refit(resample(whole, curve.errorScale, [seed, replica]));
  });
  const fitted = replicas.filter((point) => point !== null);
  const deviations = best.point.map((_, j) => {
    const sample = fitted.map((point) => point[j]);
    const centre = mean(sample);
    return sample.map((value) => value - centre);
  });
  const scatter = deviations.map((a) => deviations.map((b) => dot(a, b) / (fitted.length - 1)));
  const spreads = scatter.map((row, j) => Math.sqrt(row[j]));
  // A quality that interpolates has dents, which can trap every replica. None is more precise than least squares.
  const floors = curve.covariance.map((row, j) => (fitsOneCurve(methodName(located.method)) ? 0 : Math.sqrt(row[j])));
  const quantities = replicas.map((point) => point && freeQuantities(problem, point));
  const errors = spreads.map((spread, j) => Math.max(spread, floors[j]));
  const covariance = spreads.every((spread) => spread > 0) ? withErrors(scatter, errors) : curve.covariance;
  return { covariance, bootstrap: summariseReplicas(replicaKind(problem), replicas.length, quantities), replicas };
}

/** The statistical errors of a collapse, by the rule that the options ask for. */
export function findErrors(located: Located, curve: Fit, options: CollapseOptions): Errors {
  const { errorRule = 'bootstrap', bootstrap, threshold } = options;
  const { point, value } = located.best;
  const none = { bootstrap: null, replicas: [] };
  if (errorRule === 'bootstrap') {
    if (bootstrap === 0 || point.length === 0) return { covariance: curve.covariance, ...none };
    return bootstrapErrors(located, curve, options);
  }
  const level = errorRule === 'S+1' ? value + (threshold ?? 1) : value * (threshold ?? 2);
  const errors = levelErrors(taskObjective(located), located.problem.parameters, point, level);
  // These rules say nothing of correlations, which derived parameters need, so the curve's are kept.
  return { covariance: withErrors(curve.covariance, errors), ...none };
}
