import { checkWhole } from '../base/check.js';
import { LIMITS } from '../base/limits.js';
import { mapValues, recordOf } from '../base/records.js';
import type { CriticalData } from '../data/critical-data.js';
import type { Series } from '../data/series.js';
import { slopesOfLoss, type LossFunction, type LossTable } from '../network/own-loss.js';
import { binary, sumOf, toExpression, valueOf, type Expression } from '../numeric/formula/expression.js';
import { Cholesky } from '../numeric/linear.js';
import { seededRandom } from '../numeric/random.js';
import { gather } from '../numeric/statistics.js';
import { columnOf, overPoints, withColumn } from '../scaling/columns.js';
import { splitCovariance } from '../scaling/noise/correlation.js';
import { withErrorsTimes } from '../scaling/noise/errors.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import type { Problem } from '../scaling/problem.js';
import { signsOfY } from '../scaling/scaled.js';
import { estimatesOf } from './estimates.js';
import { forProblem, type Fit } from './polish.js';

/** The slopes of a loss: by each pull, and by each reported quantity that it uses. */
export interface LossSlopes {
  readonly byPull: Float64Array;
  readonly byQuantity: Values;
}

/** A negative log-likelihood other than least squares. */
export interface Loss {
  /** As a function of tensors, which training differentiates. */
  readonly formula: LossFunction;
  /** What it is told of the points of a problem. */
  tableOf(problem: Problem): LossTable;
  /** Its slopes, for the fits in doubles. */
  slopes(table: LossTable, pulls: Float64Array, quantities: Values): LossSlopes;
}

/** Fits a problem, starting from an earlier fit of the same curves. */
type Refitter = (problem: Problem, earlier: Fit) => Fit;

/** Σ 5/2·ln(1 + r²/4): Student's distribution with four degrees of freedom. */
const STUDENT: Omit<Loss, 'tableOf'> = {
  formula: ({ pulls }) => pulls.square().div(4).log1p().sum().mul(2.5),
  slopes: (_, pulls) => ({ byPull: pulls.map((r) => (5 * r) / (4 + r * r)), byQuantity: {} }),
};

/** The loss that an option names. Null for a sum of squares. */
export function lossOf({ series }: CriticalData, choice: string | LossFunction | undefined): Loss | null {
  const shared = Object.keys(series[0].columns).filter((name) => series.every(({ columns }) => name in columns));
  const tableOf = (problem: Problem): LossTable => {
    const joined = (pick: (one: Series) => ArrayLike<number>): Float64Array =>
      overPoints(problem, ({ rows }, k) => gather(pick(series[k]), rows));
    const columns = {
      observable: overPoints(problem, ({ rows }, k) => rows.map(() => k)),
      dA: columnOf(problem, 'dA'),
      ...recordOf(shared, (name) => joined((one) => one.columns[name])),
    };
    return { columns, rows: joined(({ rows }) => rows) };
  };
  if (typeof choice === 'function')
    return { formula: choice, tableOf, slopes: (...given) => slopesOfLoss(choice, ...given) };
  return choice === 'student' ? { ...STUDENT, tableOf } : null;
}

const MOST_ROUNDS = 25;
/** The rounds end once no parameter moves by more than this share of its error. */
const SETTLED = 0.02;
const LEAST_WEIGHT = 1e-8;

type SlopesAt = (pulls: Float64Array) => Float64Array;

/** The curvature by each chosen pull: the secant from -|r| to |r|, but at least from -1 to 1, as the noise is. */
function secants(slopesAt: SlopesAt, pulls: Float64Array, isChosen: (i: number) => boolean): Float64Array {
  const [above, below] = [1, -1].map((side) => slopesAt(pulls.map((r, i) => (isChosen(i) ? side * reachOf(r) : r))));
  return above.map((slope, i) => (slope - below[i]) / 2);
}

const reachOf = (pull: number): number => Math.max(1, Math.abs(pull));

/** The curvature of a loss that couples its points, as a covariance does. Null if it is a sum over single points. */
function coupledCurvature(slopesAt: SlopesAt, pulls: Float64Array): Cholesky | null {
  const [n, random] = [pulls.length, seededRandom(0, 'coupling')];
  const isMoved = Array.from(pulls, () => random.uniform() < 0.5);
  if (secants(slopesAt, pulls, (i) => isMoved[i]).every((change, i) => isMoved[i] || Math.abs(change) < 1e-4))
    return null;
  checkWhole('the number of points under a loss that couples them', n, 1, LIMITS.correlatedPoints);
  const columns = Array.from(pulls, (r, j) =>
    secants(slopesAt, pulls, (i) => i === j).map((change) => change / reachOf(r)),
  );
  const matrix = new Float64Array(n * n).map((_, k) => (columns[k % n][(k / n) | 0] + columns[(k / n) | 0][k % n]) / 2);
  return Cholesky.ridged(matrix, 1e-5);
}

/** Penalties whose squares have the loss's slope and curvature by the quantities that it uses. */
function penaltiesNear({ problem, values, covariance }: Fit, slopesAt: (quantities: Values) => Values): Expression[] {
  const estimates = estimatesOf(problem, values, covariance);
  const centre = mapValues(estimates, ({ value }) => Math.fround(value));
  const slopes = slopesAt(centre);
  const names = Object.keys(slopes).filter((name) => estimates[name].error > 0);
  const rows = names.map((name) => {
    const step = Math.max(estimates[name].error, 1e-5 * Math.abs(centre[name]));
    const ends = [step, -step].map((shift) => Math.fround(centre[name] + shift));
    const [above, below] = ends.map((end) => slopesAt({ ...centre, [name]: end }));
    return names.map((other) => (above[other] - below[other]) / (ends[0] - ends[1]));
  });
  const faint = names.map((name, j) => 1e-6 * (estimates[name].error ** -2 + Math.abs(rows[j][j])));
  const symmetric = Float64Array.from(rows.flatMap((row, a) => row.map((entry, b) => (entry + rows[b][a]) / 2)));
  const diagonal = symmetric.map((entry, at) => (at % (names.length + 1) === 0 ? Math.abs(entry) : 0));
  const factor = Cholesky.of(symmetric, faint) ?? Cholesky.of(diagonal, faint);
  if (!factor) return [];
  const columns = names.map((_, j) => factor.transposeTimes(new Float64Array(names.length).fill(1, j, j + 1)));
  const shifts = names.map((name) => binary(problem.quantities.get(name) ?? name, '-', centre[name]));
  return Array.from(factor.whiten(names.map((name) => slopes[name])), (offset, a) =>
    sumOf([toExpression(offset), ...shifts.map((shift, j) => binary(columns[j][a], '*', shift))]),
  );
}

/** The least-squares problem whose χ²/2 has the slopes of the loss at `pulls`, and about its curvature. */
function gaussianNear(problem: Problem, slopesAt: SlopesAt, pulls: Float64Array, coupled: Cholesky | null): Problem {
  const [slopes, A, dA] = [slopesAt(pulls), columnOf(problem, 'A'), columnOf(problem, 'dA')];
  /** The problem in which each pull is its step towards the minimum. */
  const shifted = (stepOf: (i: number) => number): Problem => {
    const moved = A.map((value, i) => value - (pulls[i] - stepOf(i)) * dA[i]);
    return withColumn(problem, 'A', moved);
  };
  if (!coupled) {
    const changes = secants(slopesAt, pulls, () => true);
    const weights = changes.map((change, i) => Math.max(LEAST_WEIGHT, change / reachOf(pulls[i])));
    const near = shifted((i) => slopes[i] / weights[i]);
    return withErrorsTimes(near, (i) => weights[i] ** -0.5);
  }
  const inverse = Array.from(pulls, (_, j) => coupled.solve(new Float64Array(pulls.length).fill(1, j, j + 1)));
  const [steps, { errors, correlations }] = [coupled.solve(slopes), splitCovariance(problem, (a, b) => inverse[a][b])];
  const near = { ...shifted((i) => steps[i]), noise: { ...problem.noise, correlations } };
  return withErrorsTimes(near, (i) => errors[i]);
}

/** (A - fit)/dA at the points of a problem, to first order in the miss. */
export function pullsAt(problem: Problem, { model, vector, values }: Fit): Float64Array {
  const signs = signsOfY(problem, values);
  return new Objective(forProblem(model, problem)).residuals(vector).map((r, i) => r * signs[i]);
}

/**
 * Minimises a loss by iterated least squares: each round gives the points the weights and shifts that make χ²/2 touch
 * the loss. Where that settles, the loss is at its minimum, and the problem of the fit is its Gaussian approximation
 * there. So all that is built on least squares works for any loss. With no loss, `first` is that minimum.
 */
export function minimiseLoss(problem: Problem, loss: Loss | null, first: Fit, refit: Refitter): Fit {
  if (!loss) return first;
  const table = loss.tableOf(problem);
  let fit = first;
  let coupled: Cholesky | null | undefined;
  for (let round = 0, isSettled = false; round < MOST_ROUNDS && !isSettled; round++) {
    const [earlier, pulls] = [fit, pullsAt(problem, fit)];
    const quantities = mapValues(Object.fromEntries(problem.quantities), (formula) => valueOf(formula, earlier.values));
    const slopesAt: SlopesAt = (at) => loss.slopes(table, at, quantities).byPull;
    if (coupled === undefined) coupled = coupledCurvature(slopesAt, pulls);
    const penalties = penaltiesNear(earlier, (at) => loss.slopes(table, pulls, at).byQuantity);
    const near = gaussianNear(problem, slopesAt, pulls, coupled);
    fit = refit({ ...near, penalties: [...problem.penalties, ...penalties] }, earlier);
    const { vector, covariance, chi2 } = fit;
    isSettled =
      covariance.every((row, j) => (vector[j] - earlier.vector[j]) ** 2 <= SETTLED ** 2 * row[j]) &&
      Math.abs(chi2 - earlier.chi2) < 0.02 * chi2;
  }
  return fit;
}
