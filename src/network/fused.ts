import type * as tf from '@tensorflow/tfjs';
import { platform } from '../base/platform.js';
import type { NetworkKernel } from '../numeric/network-kernel.js';

/** Whether to fuse: only on the CPU, and not inside a gradient of a gradient, which a fused operation lacks. */
export function canFuse(): boolean {
  const { backend, engine, getBackend } = platform.loadTensorFlow();
  // Until it is first asked for, there is no current backend.
  backend();
  return getBackend() === 'cpu' && engine().state.gradientDepth <= 1;
}

/** A function of float32 arrays: its value, and a way from the gradient at its value to those at its operands. */
export interface Differentiable {
  readonly value: Float32Array;
  backward(seeds: Float32Array): Float32Array[];
}

/** Runs a function on plain arrays as a single operation, whose result has the given shape. */
export function fuse(
  name: string,
  operands: readonly tf.Tensor[],
  shape: number[],
  forward: (...arrays: Float32Array[]) => Differentiable,
): tf.Tensor {
  const { customGrad, tensor, tidy } = platform.loadTensorFlow();
  const operation = customGrad(() => {
    const { value, backward } = forward(...operands.map((operand) => operand.dataSync<'float32'>()));
    return {
      value: tensor(value, shape),
      gradFunc: (seeds) => backward(seeds.dataSync<'float32'>()).map((slopes, i) => tensor(slopes, operands[i].shape)),
    };
  });
  return tidy(name, () => operation(...operands));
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
  const { inputs: width, features } = kernel.shape;
  const networks = weights.size / kernel.weightCount;
  const count = inputs.size / width / networks;
  const shareOf = (all: Float32Array, k: number): Float32Array =>
    all.subarray((k * all.length) / networks, ((k + 1) * all.length) / networks);
  const joined = (shares: readonly ArrayLike<number>[]): Float32Array => {
    const all = new Float32Array(networks * shares[0].length);
    shares.forEach((share, k) => all.set(share, k * share.length));
    return all;
  };
  return fuse('the network', [weights, inputs], shape, (weightValues, inputValues) => {
    const passes = Array.from({ length: networks }, (_, k) =>
      kernel.at(shareOf(weightValues, k), transposed(shareOf(inputValues, k), count)),
    );
    return {
      value: joined(passes.map((pass) => transposed(pass.outputs(), features[features.length - 1]))),
      backward(seeds) {
        const gradients = passes.map((pass, k) => pass.backward(transposed(shareOf(seeds, k), count)));
        return [
          joined(gradients.map((one) => one.weights)),
          joined(gradients.map((one) => transposed(one.inputs, width))),
        ];
      },
    };
  });
}
