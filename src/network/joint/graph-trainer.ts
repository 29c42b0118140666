import type * as tf from '@tensorflow/tfjs';
import { platform } from '../../base/platform.js';
import { sum } from '../../numeric/statistics.js';
import { stepTensors } from '../adam.js';
import { onBackend } from '../backends.js';
import { gradientsOf } from '../own-loss.js';
import { lossGraph, upload, type Hold } from './graph.js';
import { adamInStage } from './schedule.js';
import { positionBounds, type Setup, type Trainer } from './setup.js';

/** Steps between two readings of the device. */
const BLOCK_STEPS = 100;
/** The numbers in one chunk's widest tensors. A step holds about 30 such, which comes to half a gigabyte. */
const CHUNK_NUMBERS = 2 ** 22;

/**
 * Adam on the graph of the model, which TensorFlow.js differentiates, on any backend. One small fit cannot fill a GPU, so
 * all the replicas of a chunk train as one graph, with a leading axis for them.
 */
export function graphTrainer(setup: Setup, backend: string): Trainer {
  const { concat, dispose, tidy, variable, zerosLike } = platform.loadTensorFlow();
  const { batches, stride } = setup;
  const size = setup.rates.length;
  const numbers = setup.model.blocks.map(
    ({ curve }, k) => batches[0].indices[k].length * (curve.kind === 'network' ? sum(curve.hidden) + 2 : 1),
  );
  return {
    blockSteps: BLOCK_STEPS,
    chunkReplicas: Math.max(1, Math.floor(CHUNK_NUMBERS / Math.max(sum(numbers), size))),
    async advance(replicas, before, { stage, from, to }, listen) {
      const held: tf.TensorContainer[] = [];
      const [graphs, sampled] = [[] as ReturnType<typeof lossGraph>[], new Map<number, tf.Tensor>()];
      const hold: Hold = (make) => {
        const made = onBackend(backend, () => tidy(make));
        held.push(made);
        return made;
      };
      const matrix = (rows: readonly ArrayLike<number>[]): tf.Tensor => upload(hold, rows);
      const lossAt = (step: number, index = step % batches.length): ReturnType<typeof lossGraph> =>
        (graphs[index] ??= lossGraph(setup, replicas, batches[index], stage.floor, hold));
      try {
        const starts = [0, 1, 2].map((k) => matrix(before.map((parts) => parts[k])));
        const state = starts.map((start) => hold(() => variable(start)));
        const [position, rates] = [state[0], matrix([setup.rates])];
        const [lower, upper] = ([0, 1] as const).map((side) =>
          matrix(replicas.map((one) => positionBounds(setup, one, side))),
        );
        for (let step = from; step < to; step++) {
          const [losses, firstRow] = [lossAt(step), (): tf.Tensor => position.slice(0, 1)];
          if (step % stride === 0) sampled.set(step, hold(firstRow));
          const take = (): void => {
            // No replica's loss depends on another's position, so the gradient of their sum has a row for each.
            const [gradient] = gradientsOf(() => losses(position), [position]).grads;
            stepTensors(state, gradient ?? zerosLike(position), rates, adamInStage(stage, step));
            position.assign(position.maximum(lower).minimum(upper));
          };
          onBackend(backend, () => tidy(take));
          await listen();
        }
        const last = lossAt(to);
        const ends = [hold(() => last(position)), hold(() => concat([...state, ...sampled.values()]))];
        const [losses, rows] = await Promise.all(ends.map((end) => end.data<'float32'>()));
        const row = (index: number): Float32Array => rows.subarray(index * size, (index + 1) * size);
        const samples = [...sampled.keys()].map((step, k) => ({ step, position: row(3 * replicas.length + k) }));
        const valuesOf = (index: number): Float32Array[] => state.map((_, k) => row(k * replicas.length + index));
        return replicas.map((_, index) => ({ loss: losses[index], values: valuesOf(index), samples }));
      } finally {
        dispose(held);
      }
    },
  };
}
