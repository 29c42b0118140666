import { factoriseSafely } from '../numeric/levenberg-marquardt.js';
import { sum } from '../numeric/statistics.js';
import type { CorrelatedPoints } from '../scaling/correlation.js';
import type { Model } from '../scaling/model.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import type { Problem } from '../scaling/problem.js';
import { buildModel, startOf, type NetworkChoice } from './curves.js';
import { descend } from './polish.js';

/** From the smoothest network to the finest. */
const GRAINS = [
  { detail: 0.3, linearReach: 4 },
  { detail: 0.6, linearReach: 4 },
  { detail: 1.25, linearReach: 4 },
  { detail: 1.25, linearReach: 1 },
  { detail: 2.5, linearReach: 1 },
];

/** The correlations among the points of observable `k`, as if it were alone. */
function ownGroups({ correlations = [] }: Model, k: number): CorrelatedPoints[] {
  return correlations.map((group) => ({ ...group, observables: group.observables.map((own) => (own === k ? 0 : -1)) }));
}

/**
 * -2 ln of the evidence for a model of one block, after two steps of a fit. Past χ² = n, the errors are scaled up to
 * match. `follows` says that the fit is so close that no finer network could gain much.
 */
function judge(model: Model, values: Values): { surprise: number; follows: boolean } {
  const objective = new Objective(model);
  const { vector, chi2, cost } = descend(objective, startOf(model, values), 2);
  const [n, precision] = [objective.pointCount, objective.priorPrecision];
  const occam =
    (factoriseSafely(objective.linearise(vector), precision)?.logDeterminant() ?? NaN) - sum(precision.map(Math.log));
  const surprise = cost - chi2 + (chi2 > n ? n + n * Math.log(chi2 / n) : chi2) + occam || Infinity;
  return { surprise, follows: cost < n + 3 * Math.sqrt(2 * n) };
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
    (models[level] ??= withPriors(buildModel(problem, { ...network, seed: 0, grain: GRAINS[level] }, values).model));
  const blocks = problem.observables.map((_, k) => {
    let best = { level: 0, surprise: Infinity, follows: false };
    for (const level of GRAINS.keys()) {
      const model = modelAt(level);
      const own = judge({ ...model, blocks: [model.blocks[k]], correlations: ownGroups(model, k) }, values);
      if (own.surprise < best.surprise) best = { level, ...own };
      else if (best.follows) break;
    }
    return modelAt(best.level).blocks[k];
  });
  return { ...modelAt(0), blocks };
}
