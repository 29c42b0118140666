import { FitError, InputError } from '../base/errors.js';
import { unlessFailed } from '../fitting/polish.js';
import { condense } from '../scaling/condense.js';
import { outputCount } from '../scaling/model.js';
import { isDetermined, namesOf, pointCount, restrict, type Problem } from '../scaling/problem.js';
import type { Cloud } from './cloud.js';
import { fitMasterCurve } from './master-curve.js';
import {
  cloudsOf,
  methodName,
  objectiveOf,
  overlapAt,
  overlapToKeep,
  type Method,
  type Objective,
  type QualityFunction,
  type Subject,
} from './objective.js';
import { DEFAULT_QUALITY, type CollapseOptions } from './options.js';
import { functionScaler } from './own-scaling.js';
import { chooseDegree } from './qualities/polynomial.js';
import { chooseKnots, knotCount } from './qualities/single-spline.js';
import { formulaScaler } from './scaler.js';
import { runSimplex, scan, settle, type Minimum } from './search.js';
import type { QualitySettings } from './settings.js';

/** A quality on a fixed set of points. */
export interface Task {
  /** All the points, before the window. */
  readonly whole: Problem;
  /** The points that are judged. */
  readonly problem: Problem;
  readonly method: Method;
  readonly leastOverlap: number;
  /** Whether least squares takes the place of the simplex, which is slow on many points or parameters. */
  readonly isLarge: boolean;
}

/** A task, and where its quality is least. */
export interface Located extends Task {
  readonly best: Minimum;
  /** Where each start of the first search ended, the best first. */
  readonly minima: readonly Minimum[];
  /** Whether the window stopped choosing new sets of points. */
  readonly settled: boolean;
}

/** Options of a search. `estimatedErrors` lets estimated errors weigh the points, as they do for the network. */
export type SearchOptions = CollapseOptions & { readonly estimatedErrors?: boolean };

/** How often the window may choose its points afresh. */
const WINDOW_ROUNDS = 12;
/** The most that the default quality is minimised on by a simplex. */
const SMALL = { points: 1000, observables: 3 };

/** A named quality, and any setting that is about S itself, always gets the simplex. */
function isLargeDefault(whole: Problem, options: SearchOptions): boolean {
  const { quality, scanQuality, knots, scale, grid, errorRule = 'bootstrap' } = options;
  if (quality || scanQuality || knots || scale || grid || errorRule !== 'bootstrap') return false;
  return pointCount(whole) > SMALL.points || whole.observables.length > SMALL.observables;
}

function subjectOf({ whole, problem }: Pick<Task, 'whole' | 'problem'>): Subject {
  return {
    names: namesOf(problem),
    observables: problem.observables,
    sources: problem.noise.series.map(({ source }) => source),
    beforeWindow: whole.window ? whole.observables.map(({ points }) => points) : null,
  };
}

export function taskObjective(task: Task): Objective {
  return objectiveOf(subjectOf(task), task.method, task.leastOverlap);
}

/** Whether the overlap at `vector` is hardly more than the least that is allowed. */
export function isSlidingApart(task: Task, vector: readonly number[]): boolean {
  return overlapAt(subjectOf(task), task.method, vector) < 1.2 * task.leastOverlap;
}

/** A curve with as many coefficients as there are points would fit any parameters. */
export function checkFreedom(
  { observables, parameters }: Problem,
  quality: Pick<QualitySettings, 'name' | 'degree' | 'knots'> | QualityFunction,
): void {
  if (typeof quality === 'function') return;
  for (const observable of observables) {
    const { count } = observable.points;
    const terms = { polynomial: quality.degree + 1, 'single-spline': knotCount(count, quality.knots) + 2 }[
      quality.name as string
    ];
    const unknowns = (terms ?? 0) * outputCount(observable) + parameters.length;
    if (unknowns >= count) {
      throw new InputError(
        `the ${quality.name} and the parameters have ${unknowns} unknowns, too many for ${count} points`,
      );
    }
  }
}

/** The points in the window at `vector`, and the method with a degree or knots to suit them. Null if too few are left. */
function taskAt(whole: Problem, options: SearchOptions, vector: readonly number[]): Omit<Task, 'leastOverlap'> | null {
  const { quality: name = DEFAULT_QUALITY, score = 'chi2', knots = null, places = 100, density = true } = options;
  const scaler = options.scale ? functionScaler(options.scale, options.fix) : formulaScaler;
  const [low, high] = whole.window ?? [];
  const problem = restrict(whole, (observable) => {
    const { x } = scaler(observable, namesOf(whole))(vector);
    return (i) => !(x[i] < (low ?? NaN) || x[i] > (high ?? NaN));
  });
  if (whole.window && !isDetermined(problem)) return null;
  const isLarge = isLargeDefault(whole, options);
  if (typeof name === 'function') return { whole, problem, isLarge, method: { quality: name, scaler } };

  const [even, windowed] = [!(options.estimatedErrors || options.weights || isLarge), whole.window !== null];
  const settings = { name, degree: options.degree ?? 1, score, knots, places, density, even, windowed };
  const clouds = (): Cloud[] =>
    cloudsOf(subjectOf({ whole, problem }), { quality: settings, scaler }).flatMap((at) => at(vector) ?? []);
  if (name === 'polynomial' && options.degree === undefined)
    settings.degree = Math.max(1, ...clouds().map(chooseDegree));
  if (isLarge) settings.knots = Math.max(2, ...clouds().map(chooseKnots));
  return { whole, problem, isLarge, method: { quality: settings, scaler } };
}

/** From `start` to the nearest minimum of the spline's χ², by Levenberg-Marquardt. */
function leastSquares(task: Task, start: readonly number[]): Minimum {
  const fit = unlessFailed(() => fitMasterCurve({ ...task, problem: condense(task.problem) }, start, 100));
  const point = [...(fit?.vector.subarray(0, start.length) ?? start)];
  const { iterations = 0, converged = false } = fit ?? {};
  return { point, value: taskObjective(task)(point), evaluations: iterations, converged };
}

function signature({ problem, method }: Omit<Task, 'leastOverlap'>): string {
  return JSON.stringify([method.quality, problem.observables.map(({ points }) => String(points.rows))]);
}

/** A scan, and then a simplex from each of its best minima and from each rough collapse. The best come first. */
function searchWidely(
  task: Task,
  roughs: readonly (readonly number[])[],
  { grid = false, ...options }: SearchOptions,
): Minimum[] {
  const [objective, { parameters }] = [taskObjective(task), task.problem];
  const other = options.scanQuality && taskAt(task.whole, { ...options, quality: options.scanQuality }, roughs[0]);
  // Least squares finds its way from a rough collapse, so only a user's range needs a scan.
  const isScanned = !task.isLarge || parameters.some(({ ranged }) => ranged);
  const scanned = isScanned
    ? scan(other ? taskObjective({ ...task, ...other }) : objective, parameters, roughs[0], grid)
    : [];
  const starts = [...scanned.map(({ point }) => point), ...roughs].filter((start) => objective(start) < Infinity);
  const different = new Map(starts.map((start) => [String(start), start]));
  const minimise = (start: readonly number[]): Minimum =>
    task.isLarge ? leastSquares(task, start) : runSimplex(objective, parameters, start);
  const minima = grid ? scanned : [...different.values()].map(minimise).filter(({ value }) => value < Infinity);
  if (minima.length === 0) {
    const which = methodName(task.method) === 'multi-spline' ? 'share no range of x' : 'do not overlap in x';
    throw new FitError(
      `at every trial value the sizes ${which}, or the quality is not finite; check the form, start and range`,
    );
  }
  // A minimum that presses on the limit to the overlap is no collapse, and counts only if there is no other.
  const sound = minima.filter(({ point }) => !isSlidingApart(task, point));
  return (sound.length > 0 ? sound : minima).sort((a, b) => a.value - b.value);
}

/**
 * Finds the least quality, given rough collapses with the best first. The points stay fixed while the parameters
 * vary, so that nothing is gained by pushing some out of the window. Then the window chooses again, until it repeats.
 */
export function locate(whole: Problem, options: SearchOptions, roughs: readonly (readonly number[])[]): Located {
  const first = taskAt(whole, options, roughs[0]);
  if (!first) {
    throw new InputError(
      `the window ${whole.window?.join(':')} holds too few points or sizes; widen it, or give a start`,
    );
  }
  checkFreedom(first.problem, first.method.quality);
  const leastOverlap = overlapToKeep(subjectOf(first), first.method, roughs[0]);
  const firstTask = { ...first, leastOverlap };
  const minima = searchWidely(firstTask, roughs, options);
  const located = (task: Task, best: Minimum): Located => ({ ...task, best, minima, settled: true });
  const refine = (task: Task, start: readonly number[]): Minimum => {
    if (options.grid) return searchWidely(task, roughs, options)[0];
    return task.isLarge ? leastSquares(task, start) : settle(taskObjective(task), whole.parameters, start);
  };
  const rounds = [located(firstTask, options.grid ? minima[0] : refine(firstTask, minima[0].point))];

  for (;;) {
    const last = rounds[rounds.length - 1];
    const next = taskAt(whole, options, last.best.point);
    const repeated = next ? rounds.findIndex((round) => signature(round) === signature(next)) : -1;
    // Points on the window's edge can go in and out for ever. Then the largest of those sets counts.
    if (repeated >= 0)
      return rounds.slice(repeated).reduce((a, b) => (pointCount(b.problem) > pointCount(a.problem) ? b : a));
    const task = next && { ...next, leastOverlap };
    if (!task || rounds.length === WINDOW_ROUNDS || taskObjective(task)(last.best.point) === Infinity)
      return { ...last, settled: false };
    checkFreedom(task.problem, task.method.quality);
    rounds.push(located(task, refine(task, last.best.point)));
  }
}
