// The only file here that needs TensorFlow.js. It loads when an MLP is asked for.
import { tf } from '../base/tf.js';
import { fit } from '../network/parts/fit.js';
import { mseLoss } from '../network/parts/losses.js';
import { MLP } from '../network/parts/mlp.js';
import { mean, range } from '../numeric/statistics.js';
import type { ReportProgress } from './krylov.js';
import { centred, type Matrix } from './matrix.js';
import { randomStream } from './random.js';
import type { Predictor } from './regression.js';

const TRAINING = { steps: 1000, batch: 128, learningRate: 0.01, checkEvery: 50 };

/**
 * Trains an MLP, and gives its predictions for the inputs `wanted`, with the weights that `score` liked best.
 * `score` is a loss on frames that the training does not see, so it stops the overfitting.
 */
export async function networkPredictions(
  [inputs, outputs]: readonly [Matrix, Matrix],
  score: (predict: Predictor) => number,
  wanted: Matrix,
  { features, seed, report }: { features: readonly number[]; seed: number; report: ReportProgress },
): Promise<Matrix> {
  const targets = centred(outputs);
  const scale = Math.sqrt(mean(targets.map((row) => mean(row.map((value) => value ** 2)))));
  const network = new MLP({ inputs: inputs.length, features: [...features, targets.length], activation: 'relu', seed });
  const tensorOf = (rows: Matrix, frames: readonly number[], unit = 1): tf.Tensor2D => {
    const values = new Float32Array(frames.length * rows.length);
    rows.forEach((row, j) => frames.forEach((frame, at) => (values[at * rows.length + j] = row[frame] / unit)));
    return tf.tensor2d(values, [frames.length, rows.length]);
  };
  const predict: Predictor = (given) => {
    const values = tf.tidy(() => network.apply(tensorOf(given, range(given[0].length))).dataSync());
    return targets.map((_, j) => given[0].map((_, at) => scale * values[at * targets.length + j]));
  };
  const uniform = randomStream(seed, 'batches');
  let best = { loss: Infinity, predictions: predict(wanted) };
  try {
    await fit({
      network,
      steps: TRAINING.steps,
      learningRate: TRAINING.learningRate,
      loss: () => {
        const frames = range(TRAINING.batch).map(() => Math.floor(uniform() * inputs[0].length));
        return mseLoss(tensorOf(targets, frames, scale), network.apply(tensorOf(inputs, frames)));
      },
      onProgress: ({ step, steps }) => {
        report(step / steps);
        const loss = step % TRAINING.checkEvery === 0 ? score(predict) : Infinity;
        if (loss < best.loss) best = { loss, predictions: predict(wanted) };
      },
    });
    return best.predictions;
  } finally {
    network.dispose();
  }
}
