import { refit, unlessFailed, type Fit } from '../fitting/polish.js';
import { hasCorrectionTerm, sizeCount, type Problem } from '../scaling/problem.js';
import { taskObjective, type Located } from './locate.js';
import { fitMasterCurve } from './master-curve.js';
import { runSimplex } from './search.js';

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
