import { FitError } from '../base/errors.js';
import { platform } from '../base/platform.js';
import type { Warning } from '../base/warning.js';
import { trainJointly, type TrainingHistory } from '../network/joint/train.js';
import { dot } from '../numeric/statistics.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import { completeValues, pointCount, type Problem } from '../scaling/problem.js';
import { checkpointOptions } from './checkpoint.js';
import { buildModel, type NetworkChoice } from './curves.js';
import { withInnerHeld } from './held.js';
import { withSavedNetworks } from './init.js';
import { assess, descend, forProblem, polish, type Fit } from './polish.js';
import { adamOptions, type TrainingSettings } from './training-settings.js';

/** A problem to train on. */
export interface Lesson {
  /** Weighted, and condensed if it was large. */
  readonly problem: Problem;
  /** The same, with all the points as they were read. */
  readonly read: Problem;
  /** Whether Adam sees all of those, and has the last word on the inner layers. */
  readonly isOnBatches: boolean;
}

export interface Trained {
  readonly fit: Fit;
  /** The network of that fit, with the seed of the best restart. */
  readonly network: NetworkChoice;
  /** Where the training of that fit began. */
  readonly origin: Float64Array;
  readonly history: TrainingHistory;
  readonly backend: string;
  readonly warnings: readonly Warning[];
}

/** Trains the network and the parameters together, for each restart, and polishes each unless Adam is to work alone. */
export async function train(
  { problem, read, isOnBatches }: Lesson,
  values: Values,
  settings: TrainingSettings,
): Promise<Trained> {
  const { network, init, onlyAdam, onProgress } = settings;
  const adam = adamOptions(settings, isOnBatches ? pointCount(read) : undefined);
  const { steps } = adam;
  const runs = Array.from({ length: settings.restarts }, (_, restart) => {
    const fresh = buildModel(problem, { ...network, seed: network.seed + restart }, completeValues(problem, values));
    const { model, start } = init ? withSavedNetworks(problem, fresh, init) : fresh;
    const { vector, cost } = descend(new Objective(model), start, 0);
    if (!Number.isFinite(cost))
      throw new FitError('the scaling form is not finite at the start; check it, or give a start or range');
    // The best last layer of untrained units has huge weights, which would amplify every step of Adam.
    return { model, start: isOnBatches && !init ? start : vector };
  });
  onProgress?.({ stage: 'training', done: 0, total: steps });
  const seen = isOnBatches ? forProblem(runs[0].model, read) : runs[0].model;
  // The restarts differ only in their weights and priors, and training does not use the priors.
  const { vectors, stoppedAt, history, backend, warnings } = await trainJointly(seen, runs, {
    ...adam,
    ...checkpointOptions(read, runs, settings),
    onProgress: ({ step }) => step < steps && onProgress?.({ stage: 'training', done: step, total: steps }),
  });
  // An abort during the last steps is heard before the training is said to be over.
  await platform.pause();
  settings.signal?.throwIfAborted();
  onProgress?.({ stage: 'training', done: steps, total: steps });
  if ((onlyAdam || isOnBatches) && stoppedAt.every((step) => step !== null)) {
    throw new FitError(`the loss stopped being finite after step ${stoppedAt[0]}; lower the learning rate`);
  }
  const fits = runs.map(({ model }, restart) => {
    const vector = vectors[restart];
    if (!onlyAdam) return polish(problem, isOnBatches ? withInnerHeld(model, vector) : model, vector);
    const objective = new Objective(model);
    const residuals = objective.residuals(vector);
    const chi2 = dot(residuals, residuals);
    return assess(problem, model, { vector, chi2, cost: chi2, iterations: steps, converged: true }, objective);
  });
  const best = fits.reduce((lowest, fit, restart) => (fit.cost < fits[lowest].cost ? restart : lowest), 0);
  return {
    fit: fits[best],
    network: { ...network, seed: network.seed + best },
    origin: runs[best].start,
    history,
    backend,
    warnings,
  };
}
