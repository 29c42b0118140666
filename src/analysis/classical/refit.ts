import { FitError } from '../../base/errors.js';
import { descend } from '../../collapse/search.js';
import type { Model } from '../../scaling/model.js';
import type { Problem } from '../../scaling/problem.js';
import { fromFittedModel } from '../fitted-model.js';
import { polish, type Fit } from '../polish.js';
import type { Result } from '../result.js';
import { taskObjective, type Located } from './locate.js';
import { fitMasterCurve } from './master-curve.js';

/** Fits a method again to other points of the same problem, from its optimum. Null if that gives no fit. */
export type Refit = (problem: Problem) => Fit | null;

/** The result of `attempt`, or null if no fit comes of it. */
export function tryFit(attempt: () => Fit | null): Fit | null {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof FitError) return null;
    throw error;
  }
}

/** The same curves, over the points of another problem. */
export function withPointsOf(model: Model, { observables }: Problem): Model {
  return { ...model, blocks: model.blocks.map((block, index) => ({ ...block, points: observables[index].points })) };
}

export function networkRefit(network: Result): Refit {
  const { model, vector } = fromFittedModel(network.model);
  return (problem) =>
    tryFit(() => polish(problem, { ...withPointsOf(model, problem), parameters: problem.parameters }, vector));
}

export function classicalRefit(located: Located): Refit {
  return (other) => {
    const observables = located.problem.observables.map((one, index) => ({
      ...one,
      points: other.observables[index].points,
    }));
    const problem = { ...located.problem, observables };
    // Fewer sizes are less well shuffled, through no fault of the parameters.
    const task = { ...located, whole: problem, problem, leastOverlap: located.leastOverlap / 2 };
    const { point, value } = descend(taskObjective(task), problem.parameters, located.best.point);
    return value < Infinity ? tryFit(() => fitMasterCurve(task, point)) : null;
  };
}
