import type * as tf from '@tensorflow/tfjs';
import { platform } from '../base/platform.js';
import type { NetworkKernel } from '../numeric/network-kernel.js';
import { concatenated } from '../numeric/statistics.js';

/** Whether to fuse: only on the CPU, and not inside a gradient of a gradient, which a fused operation lacks. */
export function canFuse(): boolean {
  const { backend, engine, getBackend } = platform.loadTensorFlow();
  // Until it is first asked for, there is no current backend.
  backend();
  return getBackend() === 'cpu' && engine().state.gradientDepth <= 1;
}

/** A matrix with `rows` rows, transposed. Tensors have a row for each point, and the kernel has a column. */
function transposed(values: Float32Array | Float64Array, rows: number): Float32Array {
  const columns = values.length / rows;
  if (rows === 1 || columns === 1) return values instanceof Float32Array ? values : new Float32Array(values);
  const out = new Float32Array(values.length);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) out[column * rows + row] = values[row * columns + column];
  }
  return out;
}

/**
 * Whole networks as one operation over the double-precision kernel: one for each set of weights in `weights`, each with
 * an equal share of the inputs.
 */
export function fusedNetworks(
  kernel: NetworkKernel,
  weights: tf.Tensor,
  inputs: tf.Tensor,
  shape: number[],
): tf.Tensor {
  const { customGrad, tensor, tidy } = platform.loadTensorFlow();
  const { inputs: width, features } = kernel.shape;
  const networks = weights.size / kernel.weightCount;
  const count = inputs.size / width / networks;
  const shareOf = (all: tf.Tensor, k: number): Float32Array =>
    all.dataSync<'float32'>().subarray((k * all.size) / networks, ((k + 1) * all.size) / networks);
  const joined = (shares: ArrayLike<number>[], shape: number[]): tf.Tensor =>
    tensor(new Float32Array(concatenated(shares)), shape);
  const operation = customGrad(() => {
    const passes = Array.from({ length: networks }, (_, k) =>
      kernel.at(shareOf(weights, k), transposed(shareOf(inputs, k), count)),
    );
    const gradFunc = (seeds: tf.Tensor): tf.Tensor[] => {
      const gradients = passes.map((pass, k) => pass.backward(transposed(shareOf(seeds, k), count)));
      const byWeight = gradients.map((one) => one.weights);
      const byInput = gradients.map((one) => transposed(one.inputs, width));
      return [joined(byWeight, weights.shape), joined(byInput, inputs.shape)];
    };
    const outputs = passes.map((pass) => transposed(pass.outputs(), features[features.length - 1]));
    return { value: joined(outputs, shape), gradFunc };
  });
  return tidy('the network', () => operation(weights, inputs));
}
