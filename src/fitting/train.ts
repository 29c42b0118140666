import { FitError } from '../base/errors.js';
import { platform } from '../base/platform.js';
import type { AnalysisProgress } from '../base/progress.js';
import { NO_HISTORY } from '../network/joint/history.js';
import { trainJointly, type JointOptions, type JointResult } from '../network/joint/train.js';
import { toExpression } from '../numeric/formula/expression.js';
import { columnOf } from '../scaling/columns.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import { completeValues, pointCount, type Problem } from '../scaling/problem.js';
import { signsOfY } from '../scaling/scaled.js';
import { checkpointHooks, type CheckpointOptions } from './checkpoint.js';
import { buildModel, type NetworkChoice } from './curves.js';
import { withSavedNetworks } from './init.js';
import type { Loss } from './loss.js';
import { USUAL_RATE, type Optimiser } from './optimisers.js';
import { forProblem, minimiseChi2, type Fit } from './polish.js';

/** What training takes of the options of `analyze`, which describe each. */
export interface TrainingOptions extends CheckpointOptions, Pick<JointOptions, 'backend' | 'signal'> {
  readonly steps?: number;
  readonly onProgress?: (progress: AnalysisProgress) => void;
}

/** What to train, and how. */
export interface Training {
  /** Weighted, and condensed if it was large. */
  readonly problem: Problem;
  /** The same, with the points that Adam sees. */
  readonly forAdam: Problem;
  /** The same, with all the points as they were read. */
  readonly asRead: Problem;
  readonly optimiser: Optimiser;
  readonly loss: Loss | null;
}

/** What a result says of its training. */
export type TrainingRecord = Pick<JointResult, 'history' | 'backend' | 'warnings'>;

export const NO_TRAINING: TrainingRecord = { history: NO_HISTORY, backend: 'cpu', warnings: [] };

/** For each table of A, where the same training takes it; NaN if it diverged. They train side by side. */
export type Retrainer = (
  tables: readonly Float64Array[][],
  onProgress: JointOptions['onProgress'],
) => Promise<Float64Array[]>;

export interface Trained {
  readonly fit: Fit;
  /** The network of that fit, with the seed of the best restart. */
  readonly network: NetworkChoice;
  readonly record: TrainingRecord;
  readonly retrain: Retrainer;
}

/**
 * A step of the graph takes some 3 µs for each point, and as long again as `overhead` points for each observable. A run
 * of more than `longest` such points, about six seconds, counts as long. The graph works in floats, whose squares
 * overflow some `decades` away from 1.
 */
const GRAPH = { overhead: 1000, longest: 2e6, decades: 15 };

/** The user's choices, or the optimiser's. Long runs use least squares, as do batches: a loss may couple points. */
function adamOptions({ forAdam, optimiser, loss }: Training, values: Values, options: TrainingOptions): JointOptions {
  const {
    backend,
    seed,
    signal,
    learningRate: rate,
    steps = optimiser.steps,
    batchSize = optimiser.batchSize,
  } = options;
  const learningRate = { network: rate ?? optimiser.rate, critical: rate ?? USUAL_RATE };
  const work = steps * (options.restarts * pointCount(forAdam) + GRAPH.overhead * forAdam.observables.length);
  const fitsFloats = columnOf(forAdam, 'dA').every((error) => Math.abs(Math.log10(error)) < GRAPH.decades);
  const onCpu = optimiser.isFinal || work > GRAPH.longest || !fitsFloats ? 'kernel' : 'graph';
  const adam = { steps, learningRate, batchSize, onCpu, backend, seed, signal } as const;
  if (!loss || batchSize || onCpu === 'kernel') return adam;
  const signs = signsOfY(forAdam, completeValues(forAdam, values));
  // A loss may read the parameters of corrections that only later fits have. Until then they are constants.
  const quantities = new Map([['field', toExpression(0)], ['omega', toExpression(1)], ...forAdam.quantities]);
  return { ...adam, loss: { ...loss.tableOf(forAdam), formula: loss.formula, quantities, signs } };
}

/** Trains the network and the parameters together with Adam, for each restart, and keeps the best finished fit. */
export async function train(training: Training, values: Values, options: TrainingOptions): Promise<Trained> {
  const [{ problem, forAdam, asRead, optimiser }, { network, init, signal, onProgress }] = [training, options];
  const adam = adamOptions(training, values, options);
  const { steps } = adam;
  const runs = Array.from({ length: options.restarts }, (_, restart) => {
    const fresh = buildModel(problem, { ...network, seed: network.seed + restart }, completeValues(problem, values));
    const { model, start } = init ? withSavedNetworks(problem, fresh, init) : fresh;
    const { vector, cost } = minimiseChi2(new Objective(model), start, 0);
    if (!Number.isFinite(cost))
      throw new FitError('the scaling form is not finite at the start; check it, or give a start or range');
    return { model, start: init ? vector : optimiser.begin(start, vector) };
  });
  const report = (done: number): void => onProgress?.({ stage: 'training', done, total: steps });
  report(0);
  // The restarts differ only in their weights and priors, and training does not use the priors.
  const { vectors, stoppedAt, ...record } = await trainJointly(forProblem(runs[0].model, forAdam), runs, {
    ...adam,
    ...checkpointHooks(asRead, runs[0], options),
    onProgress: ({ step }) => step < steps && report(step),
  });
  // An abort during the last steps is heard before the training is said to be over.
  await platform.pause();
  signal?.throwIfAborted();
  report(steps);
  if (optimiser.isFinal && stoppedAt.every((step) => step !== null))
    throw new FitError(`the loss stopped being finite after step ${stoppedAt[0]}; lower the learning rate`);
  const fits = runs.map(({ model }, restart) => optimiser.finish(problem, model, vectors[restart], steps));
  const best = fits.reduce((lowest, fit, restart) => (fit.cost < fits[lowest].cost ? restart : lowest), 0);
  const retrain: Retrainer = async (tables, onProgress) => {
    const replicas = tables.map((A) => ({ start: runs[best].start, A }));
    const again = await trainJointly(runs[best].model, replicas, { ...adam, onProgress });
    return again.vectors.map((vector, index) => (again.stoppedAt[index] === null ? vector : vector.fill(NaN)));
  };
  return { fit: fits[best], network: { ...network, seed: network.seed + best }, record, retrain };
}
