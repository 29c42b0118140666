import { forProblem, refit, unlessFailed, type Fit } from '../fitting/polish.js';
import { distinct, dot, extent, range } from '../numeric/statistics.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import { sizeRuns } from '../scaling/points.js';
import {
  hasCorrectionTerm,
  pointCount,
  restrict,
  sizeCount,
  sizesOf,
  type Observable,
  type Problem,
} from '../scaling/problem.js';
import { scaledVariables } from '../scaling/scaled.js';
import { taskObjective, type Located } from './locate.js';
import { fitMasterCurve } from './master-curve.js';
import { runSimplex } from './search.js';

/** The root mean square miss, in error bars, at points that a refit did not see. Null if too few points remain. */
export interface HeldOutErrors {
  /** With each of k interleaved parts of the points left out in turn. */
  readonly kFold: number | null;
  /** With each size left out in turn; not the smallest, if the fit has corrections to scaling. */
  readonly leaveSizeOut: number | null;
}

/** The fewest points of an observable that a refit is tried on. */
const FEWEST_POINTS = 8;

/** Fits a method again to other points of the same problem, from its optimum. Null if that gives no fit. */
export type Refit = (problem: Problem) => Fit | null;

const ITERATIONS = 30;
/** A gain in χ² below this hardly changes a prediction. */
const TOLERANCE = 0.2;

/** The curves keep their size and their priors. */
export function leastSquaresRefit(fit: Fit): Refit {
  return (problem) => unlessFailed(() => refit(problem, fit, ITERATIONS, TOLERANCE));
}

export function qualityRefit(located: Located): Refit {
  return (problem) => {
    // With no prior, two sizes fit F and G exactly, whatever the parameters.
    if (sizeCount(problem) < 3 && hasCorrectionTerm(problem)) return null;
    // Fewer sizes are less well shuffled, through no fault of the parameters.
    const task = { ...located, whole: problem, problem, leastOverlap: located.leastOverlap / 2 };
    const { point, value } = runSimplex(taskObjective(task), problem.parameters, located.best.point);
    return value < Infinity ? unlessFailed(() => fitMasterCurve(task, point)) : null;
  };
}

/** The points to fit, and the points to predict from that fit. */
interface Split {
  readonly training: Problem;
  readonly held: Problem;
}

function isEnough({ points }: Observable): boolean {
  return points.count >= FEWEST_POINTS && distinct(points.columns.L).length > 1;
}

/**
 * Holds out some points. Only those that the rest can predict with no extrapolation are judged: their x, and x2, lie within
 * the range that remains of some size.
 */
function splitOff(problem: Problem, values: Values, isHeld: (observable: number, i: number) => boolean): Split[] {
  const training = restrict(problem, (_, index) => (i) => !isHeld(index, i));
  if (!training.observables.every(isEnough)) return [];
  const held = restrict(problem, (observable, index) => {
    const rest = training.observables[index];
    const remaining = scaledVariables(rest, values);
    const covered = scaledVariables(observable, values).map((x, axis) => {
      const spans = sizeRuns(rest.points.columns.L).map(({ from, to }) => extent(remaining[axis].subarray(from, to)));
      return (i: number) => spans.some(([low, high]) => x[i] >= low && x[i] <= high);
    });
    return (i) => isHeld(index, i) && covered.every((isCovered) => isCovered(i));
  });
  return pointCount(held) > 0 ? [{ training, held }] : [];
}

function predictionError(splits: readonly Split[], refit: Refit): number | null {
  let [squares, count] = [0, 0];
  for (const { training, held } of splits) {
    const fit = refit(training);
    if (!fit) return null;
    const misses = new Objective(forProblem(fit.model, held)).residuals(fit.vector);
    squares += dot(misses, misses);
    count += misses.length;
  }
  return Number.isFinite(squares / count) ? Math.sqrt(squares / count) : null;
}

/** Refits the parameters and the curve without the held points, and measures the miss at them in units of dA. */
export function heldOutErrors({ problem, values }: Fit, folds: number, refit: Refit): HeldOutErrors {
  // A fold takes every k-th point of a size, from a place that moves on with the size.
  const foldsOfPoints = problem.observables.map(({ points }) =>
    sizeRuns(points.columns.L).flatMap(({ from, to }, rank) => range(to - from, rank).map((place) => place % folds)),
  );
  const kFold = range(folds).flatMap((fold) =>
    splitOff(problem, values, (index, i) => foldsOfPoints[index][i] === fold),
  );
  // Corrections to scaling grow towards the smallest size, so there they could only be extrapolated.
  const sizes = sizesOf(problem).slice(hasCorrectionTerm(problem) ? 1 : 0);
  const leaveSizeOut = sizes.flatMap((size) =>
    splitOff(problem, values, (index, i) => problem.observables[index].points.columns.L[i] === size),
  );
  return { kFold: predictionError(kFold, refit), leaveSizeOut: predictionError(leaveSizeOut, refit) };
}
