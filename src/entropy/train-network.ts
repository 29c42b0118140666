// The only file here that needs TensorFlow.js. It loads when a network is fitted.
import { tf } from '../base/tf.js';
import { fit } from '../network/parts/fit.js';
import { mseLoss } from '../network/parts/losses.js';
import { MLP } from '../network/parts/mlp.js';
import { mean, standardDeviation } from '../numeric/statistics.js';
import type { Coefficients } from './models/curve.js';
import { HIDDEN_UNITS } from './models/empirical.js';

/** A network learns best on numbers near 1. */
function standardised(values: readonly number[]): { centre: number; width: number; tensor: tf.Tensor } {
  const [centre, width] = [mean(values), standardDeviation(values) || 1];
  return { centre, width, tensor: tf.tensor1d(values.map((value) => (value - centre) / width)) };
}

/** The coefficients of ln y = v0 + Σⱼ vⱼ tanh(wⱼ x + bⱼ). */
export async function trainNetwork(points: readonly { x: number; y: number }[], seed: number): Promise<Coefficients> {
  const network = new MLP({ features: [HIDDEN_UNITS.length, 1], activation: 'tanh', seed });
  const [x, y] = [points.map((point) => point.x), points.map((point) => Math.log(point.y))].map(standardised);
  try {
    await fit({ loss: () => mseLoss(y.tensor, network.apply(x.tensor)), network, steps: 1500, learningRate: 0.03 });
    const weights = await network.weights.data();
    const output = weights.slice(2 * HIDDEN_UNITS.length);
    const units = HIDDEN_UNITS.flatMap((j, at) => [
      [`v${j}`, y.width * output[at]],
      [`w${j}`, weights[2 * at] / x.width],
      [`b${j}`, weights[2 * at + 1] - (weights[2 * at] * x.centre) / x.width],
    ]);
    return { v0: y.centre + y.width * output[HIDDEN_UNITS.length], ...Object.fromEntries(units) };
  } finally {
    for (const owner of [x.tensor, y.tensor, network]) owner.dispose();
  }
}
