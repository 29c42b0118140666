import { checkWhole } from '../../base/check.js';
import { FitError, InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Warning } from '../../base/warning.js';
import type { Model } from '../../scaling/model.js';
import { checkRates, type LearningRates } from '../adam.js';
import {
  chooseBackend,
  fallbackWarning,
  firstLine,
  registeredName,
  type Backend,
  type BackendChoice,
} from '../backends.js';
import { runLoop, type Run } from '../loop.js';
import { graphTrainer } from './graph-trainer.js';
import { NO_HISTORY, recorder, type TrainingHistory } from './history.js';
import { kernelTrainer } from './kernel-trainer.js';
import { spanAt } from './schedule.js';
import {
  setUpTraining,
  stepWork,
  vectorAt,
  type Advanced,
  type Replica,
  type Setup,
  type Trainer,
  type TrainingLoss,
} from './setup.js';

/** All that a training needs to go on. Survives JSON unchanged. Adam's arrays hold one replica after another. */
export interface JointState extends Readonly<Record<'position' | 'first' | 'second', readonly number[]>> {
  /** The number of steps taken, and asked for. */
  readonly step: number;
  readonly steps: number;
  readonly stoppedAt: readonly (number | null)[];
  readonly history: TrainingHistory;
}

export interface JointOptions {
  readonly steps: number;
  /** The rate of a critical parameter is in units of the width of its `search` range. Both default to 0.001. */
  readonly learningRate?: Partial<LearningRates>;
  /** Default: least squares, which is all that the kernel knows. */
  readonly loss?: TrainingLoss | null;
  /** What takes the steps of least squares on the CPU: the graph, as by default, or the kernel for long runs. */
  readonly onCpu?: 'graph' | 'kernel';
  /** Default `auto`. */
  readonly backend?: BackendChoice;
  /** About how many points one step sees. Default: all. */
  readonly batchSize?: number;
  /** Seeds the split into batches. Default 0. */
  readonly seed?: number;
  /** Called after each block of steps, with the last loss of the history. */
  readonly onProgress?: (progress: { step: number; steps: number; loss: number }) => void;
  /** On abort, `onCheckpoint` gets the state after the last whole block, and then the signal's reason is thrown. */
  readonly signal?: AbortSignal;
  /** Called between blocks of steps, and awaited. */
  readonly onCheckpoint?: (state: JointState) => void | Promise<void>;
  /** The least time between checkpoints, except for that of an abort. Default 0. */
  readonly checkpointSeconds?: number;
  /** A checkpoint of a training with the same model, replicas and options. */
  readonly resume?: JointState;
}

export interface JointResult {
  /** For each replica, where it ended, in the layout of its start. */
  readonly vectors: Float64Array[];
  /** For each replica: null, or, if its loss stopped being finite, the step of the last good vector, which it keeps. */
  readonly stoppedAt: (number | null)[];
  /** Of the first replica. */
  readonly history: TrainingHistory;
  /** What took the last step. */
  readonly backend: Backend;
  /** `backend-fallback`, if `auto` gave up a GPU. */
  readonly warnings: Warning[];
}

function freshRun({ model }: Setup, replicas: readonly Replica[]): Run<Advanced> {
  const good = replicas.map(({ start }) => {
    const position = new Float32Array(start).fill(0, 0, model.parameters.length);
    return { loss: NaN, values: [position, new Float32Array(start.length), new Float32Array(start.length)] };
  });
  return { step: 0, good, stoppedAt: replicas.map(() => null) };
}

function resumedRun({ model, rates }: Setup, replicaCount: number, steps: number, state: JointState): Run<Advanced> {
  const [size, parts] = [rates.length, [state.position, state.first, state.second]];
  const fits =
    parts.every((part) => part.length === replicaCount * size) &&
    state.stoppedAt.length === replicaCount &&
    model.parameters.every(({ name }) => name in state.history.parameters);
  if (!fits) throw new InputError('the checkpoint belongs to another fit: its network, parameters or replicas differ');
  if (state.steps !== steps)
    throw new InputError(`the checkpoint belongs to a run of ${state.steps} steps, not ${steps}`);
  const good = state.stoppedAt.map((_, index) => ({
    loss: NaN,
    values: parts.map((part) => new Float32Array(part.slice(index * size, (index + 1) * size))),
  }));
  return { step: state.step, good, stoppedAt: state.stoppedAt };
}

function toState({ step, good, stoppedAt }: Run<Advanced>, steps: number, history: TrainingHistory): JointState {
  // Adding 0 turns -0, which JSON loses, into 0.
  const [position, first, second] = [0, 1, 2].map((k) =>
    good.flatMap(({ values }) => Array.from(values[k], (x) => x + 0)),
  );
  return { step, steps, position, first, second, stoppedAt, history };
}

/** Brings every replica to the end of the next span, a chunk at a time. */
async function advanceAll(
  { trainer, replicas, steps }: { trainer: Trainer; replicas: readonly Replica[]; steps: number },
  { step, good, stoppedAt }: Run<Advanced>,
  listen: () => Promise<void>,
): Promise<{ step: number; snapshots: Advanced[] }> {
  const [span, snapshots] = [spanAt(step, steps, trainer.blockSteps), [...good]];
  for (let head = 0; head < replicas.length; head += trainer.chunkReplicas) {
    const tail = head + trainer.chunkReplicas;
    if (!stoppedAt.slice(head, tail).includes(null)) continue;
    if (head > 0) await listen();
    const before = good
      .slice(head, tail)
      .map(({ values }) => values.map((part, k) => (k > 0 && step === span.stage.from ? part.map(() => 0) : part)));
    const after = await trainer.advance(replicas.slice(head, tail), before, span, listen);
    after.forEach((one, row) => (snapshots[head + row] = head + row > 0 ? { ...one, samples: [] } : one));
  }
  return { step: span.to, snapshots };
}

/**
 * Minimises the loss, by default the mean of r²/2, with Adam, over the critical parameters and the weights together, for each replica.
 * The errors start widened and the rates fall, as schedule.ts describes.
 */
export async function trainJointly(
  model: Model,
  replicas: readonly Replica[],
  options: JointOptions,
): Promise<JointResult> {
  const { signal, resume, onCheckpoint, checkpointSeconds = 0, seed = 0, backend: choice = 'auto' } = options;
  const steps = checkWhole('the number of steps', options.steps, 0, LIMITS.steps);
  const batchSize = checkWhole('the batch size', options.batchSize ?? 2 ** 31, 1, 2 ** 31);
  const learningRate = checkRates(options.learningRate, { network: 1e-3, critical: 1e-3 });
  const setup = setUpTraining(model, { steps, learningRate, batchSize, seed, loss: options.loss });
  const start = resume ? resumedRun(setup, replicas.length, steps, resume) : freshRun(setup, replicas);
  const { backend: chosen, warnings } = await chooseBackend(choice, replicas.length * stepWork(setup), steps);
  const record = recorder(setup, replicas[0]);
  let history = resume?.history ?? record(NO_HISTORY, []);
  let [backend, saved] = [steps > 0 ? chosen : 'cpu', performance.now()];
  let trainer: Trainer | undefined;

  /** A block that fails on a device is taken again on the CPU, from the state before it. */
  async function advance(run: Run<Advanced>, listen: () => Promise<void>): ReturnType<typeof advanceAll> {
    const isKernel = backend === 'cpu' && options.onCpu === 'kernel';
    trainer ??= isKernel ? kernelTrainer(setup) : graphTrainer(setup, registeredName(backend));
    try {
      return await advanceAll({ trainer, replicas, steps }, run, listen);
    } catch (error) {
      if (backend === 'cpu' || signal?.aborted || error instanceof InputError) throw error;
      const failure = `the ${backend} backend failed after step ${run.step}: ${firstLine(error)}`;
      if (choice !== 'auto') throw new FitError(`${failure}; choose the backend auto or cpu`, { cause: error });
      warnings.push(fallbackWarning(failure));
      [backend, trainer] = ['cpu', undefined];
      return advance(run, listen);
    }
  }

  const { good, stoppedAt } = await runLoop(start, {
    steps,
    signal,
    patience: 0,
    advance: async (run, listen) => [await advance(run, listen)],
    onAbort: (run) => onCheckpoint?.(toState(run, steps, history)),
    async onProgress(run) {
      const [{ step }, [{ values, samples = [] }]] = [run, run.good];
      const last = step === steps ? [{ step, position: values[0] }] : [];
      if (run.stoppedAt[0] === null) history = record(history, [...samples, ...last]);
      options.onProgress?.({ step, steps, loss: history.loss.at(-1) ?? NaN });
      if (!onCheckpoint || step === steps || performance.now() - saved < 1000 * checkpointSeconds) return;
      await onCheckpoint(toState(run, steps, history));
      saved = performance.now();
    },
  });
  const vectors = replicas.map((replica, index) =>
    (stoppedAt[index] ?? steps) === 0 ? replica.start.slice() : vectorAt(setup, replica, good[index].values[0]),
  );
  return { vectors, stoppedAt: [...stoppedAt], history, backend, warnings };
}
