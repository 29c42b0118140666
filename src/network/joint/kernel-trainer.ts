import type * as tf from '@tensorflow/tfjs';
import { platform } from '../../base/platform.js';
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
  const made = new Map<string, { refilled: Model; objective: Objective }>();
  const isLive = batches.length > 1;
  return (batch) => {
    const key = batch.indices.map(({ length }) => length).join();
    let found = made.get(key);
    if (!found) {
      const refilled = modelOf(model, batch);
      made.set(key, (found = { refilled, objective: new Objective(refilled, isLive) }));
    } else if (isLive) {
      found.refilled.blocks.forEach(({ points }, k) => {
        for (const [name, column] of Object.entries(points.columns)) {
          const [all, indices] = [model.blocks[k].points.columns[name], batch.indices[k]];
          for (let i = 0; i < column.length; i++) column[i] = all[indices[i]];
        }
      });
    }
    return found.objective;
  };
}

/** The attributes of the kernel. Plain data. */
interface Attributes {
  readonly setup: Setup;
  readonly replica: Replica;
  readonly span: Span;
}

const KERNEL = 'FssAdamSteps';

/** Compiling the formulas takes as long as many steps, so those of the last call are kept while its setup lives. */
const compiled = new WeakMap<Setup, { replica: Replica; floor: number; objectiveOf: (batch: Batch) => Objective }>();

function objectivesFor(setup: Setup, replica: Replica, floor: number): (batch: Batch) => Objective {
  const last = compiled.get(setup);
  if (last?.replica === replica && last.floor === floor) return last.objectiveOf;
  const objectiveOf = objectivesOf(seenBy(replica, setup.model, floor), setup.batches);
  compiled.set(setup, { replica, floor, objectiveOf });
  return objectiveOf;
}

/** From Adam's position and moments to the loss, the same three after the span, and the positions that the history samples. */
function adamSteps(before: readonly Float32Array[], { setup, replica, span }: Attributes): ArrayLike<number>[] {
  const [{ batches, units, rates, stride }, objectiveOf] = [setup, objectivesFor(setup, replica, span.stage.floor)];
  const state = before.map((part) => new Float64Array(part));
  const [[position], samples] = [state, [] as Float64Array[]];
  const [lower, upper] = [positionBounds(setup, replica, 0), positionBounds(setup, replica, 1)];
  const [vector, gradient] = [new Float64Array(rates.length), new Float64Array(rates.length)];
  for (let step = span.from; ; step++) {
    const batch = batches[step % batches.length];
    vector.set(position);
    for (let j = 0; j < units.length; j++) vector[j] = replica.start[j] + units[j] * position[j];
    const loss = objectiveOf(batch).gradient(vector, gradient) / (2 * batch.count);
    if (step === span.to || !Number.isFinite(loss)) return [[loss], ...state, ...samples];
    if (step % stride === 0) samples.push(position.slice());
    stepArrays(state, gradient, rates, adamInStage(span.stage, step), 1 / batch.count, units);
    for (let j = 0; j < units.length; j++) position[j] = clamp(position[j], lower[j], upper[j]);
  }
}

const kernelFunc: tf.KernelFunc = ({ inputs, attrs, backend }) => {
  const cpu = backend as tf.MathBackendCPU;
  const before = (Object.values(inputs) as tf.TensorInfo[]).map(({ dataId }) => cpu.readSync(dataId) as Float32Array);
  const outputs = adamSteps(before, attrs as unknown as Attributes);
  return outputs.map((values) => cpu.makeTensorInfo([values.length], 'float32', new Float32Array(values)));
};

/**
 * On the CPU, dispatching an operation costs more than its arithmetic. So a long run of least squares takes a whole
 * block of steps in one kernel, with the derivatives of `Objective`. Replicas train one at a time.
 */
export function kernelTrainer(setup: Setup): Trainer {
  const { engine, getKernel, registerKernel, tensor1d, tidy } = platform.loadTensorFlow();
  if (!getKernel(KERNEL, 'cpu')) registerKernel({ kernelName: KERNEL, backendName: 'cpu', kernelFunc });
  return {
    blockSteps: clamp(Math.floor(BLOCK_WORK / stepWork(setup)), 10, 1000),
    chunkReplicas: 1,
    async advance([replica], [before], span) {
      const run = (): Float32Array[] => {
        const inputs = Object.fromEntries(before.map((part, k) => [k, tensor1d(part)]));
        const attributes: Attributes = { setup, replica, span };
        const outputs = engine().runKernel<tf.Tensor[]>(KERNEL, inputs, attributes as unknown as tf.NamedAttrMap);
        return outputs.map((output) => output.dataSync<'float32'>());
      };
      const [[loss], ...rows] = onBackend('cpu', () => tidy(run));
      const first = Math.ceil(span.from / setup.stride);
      const samples = rows.slice(3).map((position, k) => ({ step: (first + k) * setup.stride, position }));
      return [{ loss, values: rows.slice(0, 3), samples }];
    },
  };
}
