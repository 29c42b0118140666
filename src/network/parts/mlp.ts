import type * as tf from '@tensorflow/tfjs';
import { checkChoice, checkFinite } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { platform } from '../../base/platform.js';
import { NetworkKernel } from '../../numeric/network-kernel.js';
import {
  ACTIVATIONS,
  checkShape,
  layoutOf,
  RATIONAL_START,
  type ActivationName,
  type NetworkShape,
} from '../../numeric/network-shape.js';
import { seededRandom } from '../../numeric/random.js';
import { canFuse, fusedNetworks } from '../fused.js';
import { networkGraph, type ActivationFunction } from '../network-graph.js';

/** Options of `RationalMLP`, which `MLP` takes too. */
export interface NetworkOptions {
  /** The width of each layer. The last is the output, which has no activation. */
  readonly features: readonly number[];
  /** How many numbers go in for each point. Default 1. */
  readonly inputs?: number;
  /** Seeds the first weights. Default 0. */
  readonly seed?: number;
}

/** Options of `MLP`. */
export interface MLPOptions extends NetworkOptions {
  /** A name, or any function of a tensor. Only the names are fused on the CPU. Default `sigmoid`. */
  readonly activation?: ActivationName | ActivationFunction;
}

/** Normal weights of variance 1/inputs, and biases of zero. */
function firstWeights(shape: NetworkShape, seed: number): Float32Array {
  const random = seededRandom(seed, 'weights');
  const { layers, weightCount } = layoutOf(shape);
  const weights = new Float32Array(weightCount);
  for (const { inputs, units, offset, rational } of layers) {
    for (let unit = 0; unit < units; unit++) {
      for (let k = 0; k < inputs; k++) weights[offset + unit * (inputs + 1) + k] = random.normal() / Math.sqrt(inputs);
    }
    if (rational !== null) weights.set(RATIONAL_START, rational);
  }
  return weights;
}

/** What `MLP` and `RationalMLP` have in common. */
export abstract class Network {
  /**
   * Every trainable number, in one flat variable. Layer by layer: each unit's weights and then its bias, and after the
   * units the layer's seven rational coefficients, if it has any.
   */
  readonly weights: tf.Variable;
  readonly #kernel: NetworkKernel;
  readonly #custom: ActivationFunction | undefined;

  protected constructor(
    { features, inputs = 1, seed = 0 }: NetworkOptions,
    activation: NetworkShape['activation'] | ActivationFunction,
  ) {
    if (!Array.isArray(features))
      throw new InputError('features must list the widths of the layers, as in [20, 20, 1]');
    const { tensor1d, tidy, variable } = platform.loadTensorFlow();
    // A function has no weights of its own, so any named activation gives its layout.
    const shape = { inputs, features: [...features], activation: typeof activation === 'string' ? activation : 'tanh' };
    checkShape(shape, LIMITS.libraryWeights);
    this.#kernel = new NetworkKernel(shape);
    this.#custom = typeof activation === 'string' ? undefined : activation;
    this.weights = tidy(() => variable(tensor1d(firstWeights(shape, checkFinite('the seed', seed)))));
  }

  /** Maps [..., inputs] to [..., outputs]. With one input, [n] is taken as [n, 1], and a single output is then [n]. */
  apply(x: tf.Tensor): tf.Tensor {
    const { shape } = this.#kernel;
    const outputs = shape.features[shape.features.length - 1];
    const bare = shape.inputs === 1 && x.rank <= 1;
    if (!bare && x.shape.at(-1) !== shape.inputs) {
      throw new InputError(
        `the network takes a tensor of shape [n, ${shape.inputs}], not [${x.shape.join(', ')}]; the option "inputs" sets that width`,
      );
    }
    const result = bare ? [...x.shape, ...(outputs > 1 ? [outputs] : [])] : [...x.shape.slice(0, -1), outputs];
    if (!this.#custom && canFuse()) return fusedNetworks(this.#kernel, this.weights, x, result);
    return platform.loadTensorFlow().tidy(() => {
      const inputs = x.toFloat().reshape([1, -1, shape.inputs]);
      return networkGraph(shape, this.weights.expandDims(0), inputs, this.#custom).reshape(result);
    });
  }

  /** Frees the weights. */
  dispose(): void {
    this.weights.dispose();
  }
}

/** A multilayer perceptron with a fixed activation. */
export class MLP extends Network {
  constructor(options: MLPOptions) {
    const { activation = 'sigmoid' } = options;
    if (typeof activation !== 'function') checkChoice('the activation', activation, ACTIVATIONS);
    super(options, activation);
  }
}

/**
 * A multilayer perceptron in which each hidden layer learns its own activation, a cubic over a quadratic (Boullé,
 * Nakatsukasa and Townsend, arXiv:2004.01902). The quadratic is positive by construction, so there are no poles.
 */
export class RationalMLP extends Network {
  constructor(options: NetworkOptions) {
    super(options, 'rational');
  }
}
