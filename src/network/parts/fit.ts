import type * as tf from '@tensorflow/tfjs';
import { checkWhole } from '../../base/check.js';
import { LIMITS } from '../../base/limits.js';
import { platform } from '../../base/platform.js';
import type { LearningRates } from '../adam.js';
import { runLoop, type Loop } from '../loop.js';
import { checkScalar } from '../own-loss.js';
import { DivergenceError, firstFaultyOperation } from './divergence.js';
import { Trainables, type CriticalVariable, type Reading, type Weights } from './trainables.js';
import { chooseUpdate } from './updates.js';

/** What `onProgress` is told after a step. */
export interface FitProgress<Name extends string = string> {
  /** The steps taken so far. */
  readonly step: number;
  /** The steps asked for. */
  readonly steps: number;
  /** The loss before this step. */
  readonly loss: number;
  /** The critical parameters after it. */
  readonly critical: Readonly<Record<Name, number>>;
}

/** Options of `fit`. */
export interface FitOptions<Name extends string = string> {
  /** Any scalar made of TensorFlow.js operations. The tensors that it makes are freed after each step. */
  readonly loss: () => tf.Tensor;
  /** What trains at the network's rate: networks, `tf.layers` models, or variables of your own. */
  readonly network?: Weights | readonly Weights[];
  /** The scalars that train at the critical rate, and whose history is kept. One that is not `trainable` stays put. */
  readonly critical?: Readonly<Record<Name, CriticalVariable>>;
  /** How many steps to take. */
  readonly steps: number;
  /**
   * Adam's peak rate: one for all, or one for each group. Default 0.001 for the network and 0.01 for the rest.
   * The rate rises over the first tenth of the steps, and falls to zero over the last half.
   */
  readonly learningRate?: number | Partial<LearningRates>;
  /** Takes the place of Adam and `learningRate`. */
  readonly optimizer?: tf.Optimizer;
  /** Called for each step. On a GPU, the calls come in bursts. */
  readonly onProgress?: (progress: FitProgress<Name>) => void;
  /** Stops the training: `fit` throws the signal's reason, and the variables stay where they had got to. */
  readonly signal?: AbortSignal;
}

/** One number for each step. There is always a first and a last. */
export interface Trace extends Array<number> {
  at(index: 0 | -1): number;
  at(index: number): number | undefined;
}

/** What `fit` returns. The trained values are in the variables themselves. */
export interface FitResult<Name extends string = string> {
  /** The loss before each step. */
  readonly losses: Trace;
  /** Each critical parameter after each step. */
  readonly history: Readonly<Record<Name, Trace>>;
}

/** Steps between two waits for a GPU. */
const DEVICE_STEPS = 25;

/** Explains a step from `before` to `after` that was not finite, and puts the variables back. */
async function divergence(
  trainables: Trainables,
  loss: () => tf.Scalar,
  step: number,
  [earlier, before, after]: readonly Reading[],
): Promise<DivergenceError> {
  trainables.restore(before);
  if (Number.isFinite(after.loss)) {
    return new DivergenceError(step, `the gradient of ${trainables.firstFaulty(after)} is not finite`, before.critical);
  }
  const operation = await firstFaultyOperation(loss, trainables.variables);
  trainables.restore(earlier);
  const origin = operation === null ? '' : `, and the first result that is not finite comes from ${operation}`;
  return new DivergenceError(step, `the loss is ${after.loss}${origin}`, earlier.critical);
}

/**
 * Minimises a loss over networks and critical parameters, on the current backend (see `useBackend`).
 * Throws a `DivergenceError` if the loss or a gradient stops being finite.
 */
export async function fit<Name extends string = never>(options: FitOptions<Name>): Promise<FitResult<Name>> {
  const { dispose, getBackend, ready, tidy } = platform.loadTensorFlow();
  const { loss: userLoss, signal, onProgress } = options as FitOptions;
  const steps = checkWhole('the number of steps', options.steps, 1, LIMITS.steps);
  const trainables = new Trainables([options.network ?? []].flat(), options.critical ?? {});
  const loss = (): tf.Scalar => checkScalar(userLoss());
  await ready();
  const onHost = getBackend() === 'cpu';
  const update = chooseUpdate(options, trainables, onHost);
  const losses: number[] = [];
  const history = Object.fromEntries(trainables.names.map((name): [string, number[]] => [name, []]));
  const readings: Promise<Reading>[] = [];
  const takeStep = (step: number): void => {
    const { value, gradients } = trainables.gradients(loss);
    update.apply(gradients, step);
    readings.push(trainables.read(value, onHost));
  };

  try {
    tidy(() => void readings.push(trainables.read(null, onHost)));
    const start = await Promise.all(readings.splice(0));
    let [earlier, latest] = [start[0], start[0]];
    const loop: Loop<Reading> = {
      steps,
      signal,
      patience: 50,
      async advance({ step: from }) {
        const to = Math.min(steps, from + (onHost ? 1 : DEVICE_STEPS));
        for (let step = from; step < to; step++) tidy(() => takeStep(step));
        return (await Promise.all(readings.splice(0))).map((one, k) => ({ step: from + k + 1, snapshots: [one] }));
      },
      async onDivergence({ step }, faulty) {
        throw await divergence(trainables, loss, step + 1, [earlier, latest, faulty]);
      },
      onProgress({ step, good: [after] }) {
        [earlier, latest] = [latest, after];
        losses.push(after.loss);
        for (const name of trainables.names) history[name].push(after.critical[name]);
        onProgress?.({ step, steps, loss: after.loss, critical: after.critical });
      },
    };
    await runLoop({ step: 0, good: start, stoppedAt: [null] }, loop);
  } finally {
    dispose(update.moments);
  }
  return { losses, history } as FitResult<Name>;
}
