import { recordOf } from '../../base/records.js';
import { dot } from '../../numeric/statistics.js';
import { Objective } from '../../scaling/objective.js';
import { dealBatches, seenBy, vectorAt, type Replica, type Sample, type Setup } from './setup.js';

/** The loss and the parameters, in the data's units, at some of the steps of training. */
export interface TrainingHistory {
  readonly steps: readonly number[];
  /** χ²/2n with the errors as they are, and not as a stage widens them. */
  readonly loss: readonly number[];
  readonly parameters: Readonly<Record<string, readonly number[]>>;
}

export const NO_HISTORY: TrainingHistory = { steps: [], loss: [], parameters: {} };

/** Of a larger table, the history's loss sees a fixed random share of at most about this many points. */
const WATCHED_POINTS = 2000;

/** Gives a function that adds samples of this replica to a history. */
export function recorder(
  setup: Setup,
  replica: Replica,
): (past: TrainingHistory, samples: Sample[]) => TrainingHistory {
  const [batch] = dealBatches(setup.model, WATCHED_POINTS, 0);
  const objective = new Objective(seenBy(replica, setup.model, 0, batch));
  return (past, samples) => {
    const vectors = samples.map(({ position }) => vectorAt(setup, replica, position));
    const residuals = vectors.map((vector) => objective.residuals(vector));
    return {
      steps: [...past.steps, ...samples.map(({ step }) => step)],
      loss: [...past.loss, ...residuals.map((r) => dot(r, r) / (2 * batch.count))],
      parameters: recordOf(setup.model.parameters, ({ name }, j) => [
        ...(past.parameters[name] ?? []),
        ...vectors.map((vector) => vector[j]),
      ]),
    };
  };
}
