import type * as tf from '@tensorflow/tfjs';
import { platform, type TensorFlowCore } from '../../base/platform.js';
import { clamp } from '../../numeric/statistics.js';
import type { Model } from '../../scaling/model.js';
import { Objective } from '../../scaling/objective.js';
import { stepArrays } from '../adam.js';
import { onBackend } from '../backends.js';
import { adamInStage, type Span } from './schedule.js';
import {
  modelOf,
  positionBounds,
  seenBy,
  stepWork,
  type Batch,
  type Replica,
  type Sample,
  type Setup,
  type Trainer,
} from './setup.js';

/** The work of one operation: about a tenth of a second, so that Ctrl-C is heard. */
const BLOCK_WORK = 1e8;

/**
 * Gives the objective of any batch, until it is asked for the next. Batches of one size take turns in one objective: one
 * for each would take a kilobyte a point, and would never be in the processor's cache.
 */
function objectivesOf(model: Model, batches: readonly Batch[]): (batch: Batch) => Objective {
  const made = new Map<string, { own: Model; objective: Objective }>();
  const isLive = batches.length > 1;
  return (batch) => {
    const key = batch.indices.map(({ length }) => length).join();
    let found = made.get(key);
    if (!found) {
      const own = modelOf(model, batch);
      made.set(key, (found = { own, objective: new Objective(own, isLive) }));
    } else if (isLive) {
      found.own.blocks.forEach(({ points }, k) => {
        for (const [name, column] of Object.entries(points.columns)) {
          const [all, indices] = [model.blocks[k].points.columns[name], batch.indices[k]];
          for (let i = 0; i < column.length; i++) column[i] = all[indices[i]];
        }
      });
    }
    return found.objective;
  };
}

/** Takes the steps in place, in doubles. */
function takeSteps(
  setup: Setup,
  replica: Replica,
  objectiveOf: (batch: Batch) => Objective,
  state: Float64Array[],
  { stage, from, to }: Span,
): { loss: number; samples: Sample[] } {
  const { batches, units, rates, stride } = setup;
  const [position] = state;
  const [lower, upper] = [positionBounds(setup, replica, 0), positionBounds(setup, replica, 1)];
  const [vector, gradient] = [new Float64Array(rates.length), new Float64Array(rates.length)];
  const samples: Sample[] = [];
  for (let step = from; ; step++) {
    const batch = batches[step % batches.length];
    vector.set(position);
    for (let j = 0; j < units.length; j++) vector[j] = replica.start[j] + units[j] * position[j];
    const loss = objectiveOf(batch).gradient(vector, gradient) / (2 * batch.count);
    if (step === to || !Number.isFinite(loss)) return { loss, samples };
    if (step % stride === 0) samples.push({ step, position: position.slice() });
    stepArrays(state, gradient, rates, adamInStage(stage, step), 1 / batch.count, units);
    for (let j = 0; j < units.length; j++) position[j] = clamp(position[j], lower[j], upper[j]);
  }
}

const KERNEL = 'FssAdamSteps';

/** Runs `steps`, which changes copies of the variables in doubles, as one TensorFlow.js operation. */
function runFused(core: TensorFlowCore, variables: tf.Variable[], steps: (state: Float64Array[]) => void): void {
  if (!core.getKernel(KERNEL, 'cpu')) {
    const kernelFunc: tf.KernelFunc = ({ inputs, attrs, backend }) => {
      const cpu = backend as tf.MathBackendCPU;
      const tensors = Object.values(inputs) as tf.TensorInfo[];
      const state = tensors.map(({ dataId }) => new Float64Array(cpu.readSync(dataId) as Float32Array));
      (attrs?.steps as unknown as typeof steps)(state);
      return state.map((part) => cpu.makeTensorInfo([part.length], 'float32', new Float32Array(part)));
    };
    core.registerKernel({ kernelName: KERNEL, backendName: 'cpu', kernelFunc });
  }
  const [inputs, attrs] = [Object.fromEntries(variables.entries()), { steps } as unknown as tf.NamedAttrMap];
  const results = core.engine().runKernel<tf.Tensor[]>(KERNEL, inputs, attrs);
  variables.forEach((variable, index) => variable.assign(results[index]));
}

/**
 * On the CPU, dispatching an operation costs more than its arithmetic, so a whole block of steps is one operation.
 * Replicas train one at a time, and the blocks depend only on the model: no replica's result depends on the others.
 */
export function fusedTrainer(setup: Setup): Trainer {
  const core = platform.loadTensorFlowCore();
  let cache: { replica: Replica; floor: number; objectiveOf: (batch: Batch) => Objective } | undefined;
  return {
    blockSteps: clamp(Math.floor(BLOCK_WORK / stepWork(setup)), 10, 1000),
    chunkReplicas: 1,
    async advance([replica], [before], span) {
      const { floor } = span.stage;
      if (cache?.replica !== replica || cache.floor !== floor)
        cache = { replica, floor, objectiveOf: objectivesOf(seenBy(replica, setup.model, floor), setup.batches) };
      const { objectiveOf } = cache;
      return onBackend(core, 'cpu', () => {
        const variables = before.map((part) => core.tidy(() => core.variable(core.tensor(part))));
        try {
          let outcome = { loss: NaN };
          const steps = (state: Float64Array[]): unknown =>
            (outcome = takeSteps(setup, replica, objectiveOf, state, span));
          core.tidy(() => runFused(core, variables, steps));
          return [{ ...outcome, values: variables.map((variable) => variable.dataSync<'float32'>()) }];
        } finally {
          core.dispose(variables);
        }
      });
    },
  };
}
