import type * as tf from '@tensorflow/tfjs';
import { platform } from '../base/platform.js';
import type { NetworkKernel } from '../numeric/network-kernel.js';
import {
  layoutOf,
  RATIONAL_FLOOR,
  RATIONAL_START,
  type ActivationName,
  type NetworkShape,
} from '../numeric/network-shape.js';
import { canFuse, fusedNetworks } from './fused.js';

/** Maps a tensor to one of the same shape, number by number. */
export type ActivationFunction = (z: tf.Tensor) => tf.Tensor;

const ACTIVATION_FUNCTIONS: Record<ActivationName, ActivationFunction> = {
  sigmoid: (z) => z.sigmoid(),
  tanh: (z) => z.tanh(),
  relu: (z) => z.relu(),
  elu: (z) => z.elu(),
  softplus: (z) => z.softplus(),
  swish: (z) => z.mul(z.sigmoid()),
};

/** `tf.split` along axis 1, whose gradient fails when there is only one piece. */
export function splitColumns(matrix: tf.Tensor, widths: number[]): tf.Tensor[] {
  return widths.length === 1 ? [matrix] : matrix.split(widths, 1);
}

/** See RATIONAL_FLOOR for the formula. `coefficients` has the shape [replicas, 7]. */
function rational(z: tf.Tensor, coefficients: tf.Tensor): tf.Tensor {
  const [p3, p2, p1, p0, a, b, c] = coefficients.expandDims(1).split(RATIONAL_START.length, 2);
  const numerator = z.mul(p3).add(p2).mul(z).add(p1).mul(z).add(p0);
  return numerator.div(z.mul(a).add(b).square().add(c.square().add(RATIONAL_FLOOR)));
}

/** `networkGraph`, or on the CPU the same as one fused operation. */
export function applyNetworks(kernel: NetworkKernel, weights: tf.Tensor, inputs: tf.Tensor): tf.Tensor {
  if (!canFuse()) return networkGraph(kernel.shape, weights, inputs);
  return fusedNetworks(kernel, weights, inputs, [...inputs.shape.slice(0, 2), ...kernel.shape.features.slice(-1)]);
}

/**
 * The definition of a network, in operations that every backend has. It runs several replicas at once: `weights` is
 * [replicas, weights], `inputs` is [replicas, points, inputs], and the result is [replicas, points, outputs].
 * `custom` takes the place of the shape's activation.
 */
export function networkGraph(
  shape: NetworkShape,
  weights: tf.Tensor,
  inputs: tf.Tensor,
  custom?: ActivationFunction,
): tf.Tensor {
  const { matMul, split } = platform.loadTensorFlow();
  const { layers } = layoutOf(shape);
  const sizes = layers.map((layer) => [
    layer.units * (layer.inputs + 1),
    ...(layer.rational === null ? [] : [RATIONAL_START.length]),
  ]);
  const pieces = splitColumns(weights, sizes.flat());
  let next = 0;
  return layers.reduce((h, { inputs: width, units }, index) => {
    const [matrix, bias] = split(pieces[next++].reshape([-1, units, width + 1]), [width, 1], 2);
    const z = matMul(h, matrix, false, true).add(bias.reshape([-1, 1, units]));
    if (index === layers.length - 1) return z;
    if (shape.activation === 'rational') return rational(z, pieces[next++]);
    return (custom ?? ACTIVATION_FUNCTIONS[shape.activation])(z);
  }, inputs);
}
