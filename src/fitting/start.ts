import { FitError } from '../base/errors.js';
import type { CriticalData } from '../data/critical-data.js';
import { combineFeatures, createCurve } from '../numeric/curve.js';
import { differentiate } from '../numeric/formula/differentiate.js';
import { compileFormulas } from '../numeric/formula/evaluate.js';
import { namesIn } from '../numeric/formula/expression.js';
import { evaluateGrid, localMinima } from '../numeric/grid.js';
import { Cholesky, gram } from '../numeric/linear.js';
import { seededRandom } from '../numeric/random.js';
import { minimizeSimplex } from '../numeric/simplex.js';
import { quantileKnots, splinePieces } from '../numeric/spline.js';
import { clamp, extent, linspace, median, sum } from '../numeric/statistics.js';
import { buildProblem } from '../scaling/build-problem.js';
import { joinInputs } from '../scaling/model.js';
import { isConstrained, type FormName, type ScalingOptions } from '../scaling/options.js';
import type { Parameter, Values } from '../scaling/parameters.js';
import { errorOf, sizeRuns, takePoints, type Points } from '../scaling/points.js';
import { sizesOf, toValues, type Observable, type Problem } from '../scaling/problem.js';
import { overlapShare } from '../scaling/scaled.js';

/** A rough collapse. A lower score is better. */
export interface Start {
  readonly values: Values;
  readonly score: number;
}

const SCAN_POINTS = 320;
/** Errors are widened by this share of A, so that corrections to scaling do not steer the scan. */
const SLACK = 0.02;
const REFINED_STARTS = 3;

function thin({ points, variables }: Observable): Points {
  const runs = sizeRuns(points.columns.L);
  const most = Math.max(12, Math.floor(SCAN_POINTS / runs.length));
  const random = seededRandom(0, 'thinning');
  const kept = runs.flatMap(({ from, to }) =>
    // Even steps through a grid of two columns could meet only one value of the second.
    variables.length > 1 && to - from > most
      ? Array.from({ length: most }, (_, k) => from + Math.floor(((k + random.uniform()) * (to - from)) / most))
      : linspace(from, to - 1, Math.min(most, to - from)).map(Math.round),
  );
  return takePoints(points, kept);
}

/** An exponent that the spline can mimic would otherwise run off to where y spans too many decades to fit. */
function reachOf({ search: [low, high], bounds }: Parameter): [number, number] {
  return [Math.max(bounds[0], low - (high - low) / 3), Math.min(bounds[1], high + (high - low) / 3)];
}

/** The functions that a rough curve is made of: `fill` writes their values at point i, times a weight, as rows of n. */
interface RoughBasis {
  readonly count: number;
  fill(rows: Float64Array, i: number, weight: number): void;
}

function roughSpline(u: Float64Array): RoughBasis {
  const [n, pieces] = [u.length, new Float64Array(8)];
  const knots = quantileKnots(u, clamp(Math.round(n / 12), 2, 8));
  return {
    count: knots.length + 2,
    fill(rows, i, weight) {
      const first = splinePieces(knots, u[i], pieces);
      for (let k = 0; k < 4; k++) rows[(first + k) * n + i] = weight * pieces[k];
    },
  };
}

function roughSurface(u: Float64Array, x2: Float64Array): RoughBasis {
  const [n, [low, high], sizes] = [u.length, extent(x2), x2.map(Math.abs).filter((size) => size > 0)];
  const unit = low * high < 0 ? median(sizes) : extent(sizes)[0];
  const inputs = [u, x2.map((value) => Math.asinh(value / unit))].map((input) => {
    const [least, most] = extent(input);
    return input.map((value) => (2 * value - least - most) / (most - least));
  });
  const curve = createCurve({ kind: 'polynomial', degree: clamp(Math.floor(Math.sqrt(n / 5)), 2, 5), inputs: 2 }, 1);
  const features = curve.at(new Float64Array(curve.weightCount), joinInputs(inputs)).features();
  return {
    count: curve.featureCount,
    fill(rows, i, weight) {
      for (let at = i; at < features.length; at += n) rows[at] = weight * features[at];
    },
  };
}

/**
 * Scores a collapse by the misfit of a smoothing spline, or in two variables of a polynomial. The parameters at
 * `linear` stand only in y; they are solved for along with the spline, by Gauss-Newton steps on ln y, and written into
 * the vector.
 */
function collapseScore(problem: Problem, index: number, linear: readonly number[]): (vector: number[]) => number {
  const { observables, parameters, noise } = problem;
  const observable = observables[index];
  const { count: n, columns } = thin(observable);
  const [low, high] = extent(columns.A);
  const typical = median(columns.A.map(Math.abs));
  const stated = noise.series[index].source === 'uniform' ? 0 : 1;
  const dA = columns.A.map((A, i) =>
    Math.hypot(stated * columns.dA[i], SLACK * Math.min(Math.abs(A) + 0.1 * typical || Infinity, high - low)),
  );
  const names = parameters.map(({ name }) => name);
  const error = errorOf(observable.y);
  const scaledX = compileFormulas(observable.variables, columns, n, names);
  const slopes = linear.map((j) => differentiate(observable.y, names[j]));
  const scaledY = compileFormulas([observable.y, error, ...slopes], { ...columns, dA }, n, names);

  return (vector) => {
    const variables = scaledX(vector);
    const [x, x2] = variables;
    const unit = median(x.map(Math.abs));
    const u = x.map((value) => Math.asinh(value / unit));
    if (!u.every(Number.isFinite)) return Infinity;
    const basis = x2 ? roughSurface(u, x2) : roughSpline(u);
    const m = basis.count + linear.length;
    let squares = 0;
    for (let pass = 0; pass < (linear.length > 0 ? 3 : 1); pass++) {
      const [y, dy, ...byParameter] = scaledY(vector);
      const floor = 0.1 * median(y.map(Math.abs)) || 1e-3 * extent(y.map(Math.abs))[1];
      const rows = new Float64Array((m + 1) * n);
      const basisRows = rows.subarray(linear.length * n);
      for (let i = 0; i < n; i++) {
        const weight = Math.sqrt(floor * floor + y[i] * y[i]) / dy[i];
        for (let j = 0; j < linear.length; j++) rows[j * n + i] = -byParameter[j][i] / dy[i];
        basis.fill(basisRows, i, weight);
        rows[m * n + i] = weight * Math.asinh(y[i] / floor);
      }
      const products = gram(rows, m + 1);
      const matrix = new Float64Array(m * m).map((_, at) => products[at + Math.floor(at / m)]);

      const solution = Cholesky.ridged(matrix, 1e-9, () => 1e-12)?.solve(products.subarray(m * (m + 1), m * (m + 2)));
      if (!solution) return Infinity;
      const misses = combineFeatures(rows, Float64Array.of(...solution, -1), 1);
      squares = sum(misses.map((miss) => Math.log1p(miss * miss))) / n;
      const moves = linear.map((j, k) => clamp(vector[j] + solution[k], ...reachOf(parameters[j])) - vector[j]);
      linear.forEach((j, k) => (vector[j] += moves[k]));
      if (moves.every((move) => Math.abs(move) < 0.05)) break;
    }
    // Curves that have slid apart each get a stretch of the spline to themselves, which is no collapse.
    const overlap = Math.min(...variables.map((one) => overlapShare(columns.L, one)));
    return (0.01 + squares) / Math.min(1, 0.01 + 2 * overlap) ** 2;
  };
}

/** Trial points for the scanned parameters: the best local minima of a grid, or of a random sample if it is too big. */
function scan(score: (point: number[]) => number, scanned: readonly Parameter[]): number[][] {
  const axes = scanned.map(({ search, gridPoints, role, meaning }) => {
    const count = gridPoints ?? (role === 'location' ? 17 : meaning === 'c1' || meaning === 'nu' ? 5 : 7);
    const margin = gridPoints ? 0 : (search[1] - search[0]) / (2 * count);
    return linspace(search[0] + margin, search[1] - margin, count);
  });
  if (axes.reduce((size, axis) => size * axis.length, 1) <= 1500 || scanned.some(({ gridPoints }) => gridPoints)) {
    return localMinima(evaluateGrid(score, axes), REFINED_STARTS).map(({ point }) => point);
  }
  const random = seededRandom(0, 'scan');
  return Array.from({ length: 1500 }, () => axes.map((axis) => axis[random.index(axis.length)]))
    .map((point) => ({ point, value: score(point) }))
    .filter(({ value }) => value < Infinity)
    .sort((a, b) => a.value - b.value)
    .slice(0, 2 * REFINED_STARTS)
    .map(({ point }) => point);
}

function scanAndRefine(problem: Problem): Start[] {
  const { parameters, observables } = problem;
  const inX = namesIn(...observables.flatMap(({ variables }) => variables));
  const isLinear = ({ name, role, start }: Parameter): boolean =>
    role === 'exponent' && !inX.includes(name) && start === null;
  const scanned = parameters.filter((parameter) => !isLinear(parameter) && parameter.start === null);
  const scores = observables.map(({ y }, index) => {
    const linear = parameters.flatMap((one, j) => (isLinear(one) && namesIn(y).includes(one.name) ? j : []));
    return collapseScore(problem, index, linear);
  });
  const origin = parameters.map(({ start, bounds }) => start ?? clamp(0, ...bounds));
  const scoreOf = (point: readonly number[], vector = [...origin]): number => {
    scanned.forEach((parameter, k) => (vector[parameters.indexOf(parameter)] = point[k]));
    return sum(scores.map((score) => score(vector)));
  };

  const steps = scanned.map(({ search }) => (search[1] - search[0]) / 15);
  const [lower, upper] = [0, 1].map((end) => scanned.map(({ bounds }) => bounds[end]));
  const simplex = { steps, lower, upper, tolerance: 0.01, maxEvaluations: 50 * scanned.length };
  const starts = scan(scoreOf, scanned).map((trial): Start => {
    const vector = [...origin];
    const { point } = minimizeSimplex((at) => scoreOf(at, vector), trial, simplex);
    const score = scoreOf(point, vector);
    return { values: toValues(problem, vector), score };
  });
  if (starts.length === 0) {
    throw new FitError(
      'the scaling form gives no finite x and y at any trial value; check it, or give a start or range',
    );
  }
  return starts.sort((a, b) => a.score - b.score);
}

/**
 * Rough collapses found with no starting values, the best first. What the user gave a start keeps it.
 * The usual ranges of the exponents suit sizes that span about a decade. Volumes span far more, and have exponents that
 * are as much smaller, so then the ranges are tried again in proportion.
 */
export function findStarts(problem: Problem): Start[] {
  const [usual, sizes] = [scanAndRefine(problem), sizesOf(problem)];
  const factor = Math.LN10 / Math.log(sizes[sizes.length - 1] / sizes[0]);
  if (factor > 0.6 && factor < 2.5) return usual;
  const parameters = problem.parameters.map((one): Parameter => {
    if (one.role !== 'exponent' || one.ranged) return one;
    const scale = one.meaning === 'nu' ? 1 / factor : factor;
    return { ...one, search: [scale * one.search[0], scale * one.search[1]] };
  });
  const others = scanAndRefine({ ...problem, parameters });
  return others[0].score < 0.8 * usual[0].score ? others : usual;
}

/**
 * Resolves the form `bkt` to one of its two variables. L/ξ needs a ξ, so it suits data on one side of Tc;
 * (T - Tc)·ln²(L/L0) passes through Tc. Naming `b` or `L0` decides; otherwise the better rough collapse does.
 * `starts` are the rough collapses of the chosen problem, if the choice needed them.
 */
export function chooseForm(data: CriticalData, options: ScalingOptions): { problem: Problem; starts?: Start[] } {
  const names = [options.form ?? []].flat();
  if (!names.includes('bkt') || options.x !== undefined) return { problem: buildProblem(data, options) };
  const problemOf = (variable: FormName): Problem =>
    buildProblem(data, { ...options, form: names.map((name) => (name === 'bkt' ? variable : name)) });
  if (isConstrained(options, 'b')) return { problem: problemOf('bkt-xi') };
  if (isConstrained(options, 'L0')) return { problem: problemOf('bkt-log') };
  const problems = [problemOf('bkt-log'), problemOf('bkt-xi')];
  const [byLog, byLength] = problems.map((problem) => ({ problem, starts: findStarts(problem) }));
  return byLength.starts[0].score < byLog.starts[0].score ? byLength : byLog;
}
