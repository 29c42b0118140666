import { factoriseSafely } from '../numeric/levenberg-marquardt.js';
import { sum } from '../numeric/statistics.js';
import type { Model } from '../scaling/model.js';
import type { CorrelatedPoints } from '../scaling/noise/noise.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import type { Problem } from '../scaling/problem.js';
import { buildModel, scaledMisfit, startOf, type NetworkChoice, type Resolution } from './curves.js';
import { minimiseChi2 } from './polish.js';

/** From the smoothest network to the finest. */
const RESOLUTIONS: readonly Resolution[] = [
  { slope: 0.3, linearReach: 4 },
  { slope: 0.6, linearReach: 4 },
  { slope: 1.25, linearReach: 4 },
  { slope: 1.25, linearReach: 1 },
  { slope: 2.5, linearReach: 1 },
];

/** The correlations among the points of observable `k`, as if it were alone. */
function groupsOf({ correlations = [] }: Model, k: number): CorrelatedPoints[] {
  const renumbered = (index: number): number => (index === k ? 0 : -1);
  return correlations.map((group) => ({ ...group, observables: group.observables.map(renumbered) }));
}

/**
 * -2 ln of the evidence for a model of one block, after two steps of a fit.
 * `follows` says that the fit is so close that no finer network could gain much.
 */
function judge(model: Model, values: Values): { deviance: number; follows: boolean } {
  const objective = new Objective(model);
  const { vector, chi2, cost } = minimiseChi2(objective, startOf(model, values), 2);
  const [n, precision] = [objective.pointCount, objective.priorPrecision];
  const occam =
    (factoriseSafely(objective.linearise(vector), precision)?.logDeterminant() ?? NaN) - sum(precision.map(Math.log));
  const deviance = cost - chi2 + scaledMisfit(chi2, n) + occam || Infinity;
  return { deviance, follows: cost < n + 3 * Math.sqrt(2 * n) };
}

/**
 * Gives each observable the network with the most evidence. One with more detail than the data shows would follow the
 * noise, and the parameters would seem fixed by lining up its wiggles. The seed plays no part.
 */
export function likeliestNetwork(
  problem: Problem,
  network: NetworkChoice,
  values: Values,
  withPriors: (model: Model) => Model,
): Model {
  const models: Model[] = [];
  const modelAt = (level: number): Model =>
    (models[level] ??= withPriors(
      buildModel(problem, { ...network, seed: 0, resolution: RESOLUTIONS[level] }, values).model,
    ));
  const blocks = problem.observables.map((_, k) => {
    let best = { level: 0, deviance: Infinity, follows: false };
    for (const level of RESOLUTIONS.keys()) {
      const model = modelAt(level);
      const judged = judge({ ...model, blocks: [model.blocks[k]], correlations: groupsOf(model, k) }, values);
      if (judged.deviance < best.deviance) best = { level, ...judged };
      else if (best.follows) break;
    }
    return modelAt(best.level).blocks[k];
  });
  return { ...modelAt(0), blocks };
}
