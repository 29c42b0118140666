import type * as tf from '@tensorflow/tfjs';
import { InputError } from '../../base/errors.js';
import { platform } from '../../base/platform.js';
import type { LearningRates } from '../adam.js';
import { allFinite, type Snapshot } from '../loop.js';
import { gradientsOf } from '../own-loss.js';
import { BoundedVariable } from './bounded.js';
import { Network } from './mlp.js';

/** What `fit` trains at the network's rate. */
export type Weights = Network | tf.Variable | tf.LayersModel | tf.layers.Layer;
/** A scalar that `fit` trains at the critical rate. */
export type CriticalVariable = tf.Variable | BoundedVariable;

/** The variables after a step, and the loss before it. */
export interface Reading extends Snapshot {
  readonly critical: Readonly<Record<string, number>>;
}

/** The variables of one call of `fit`. */
export class Trainables {
  readonly variables: tf.Variable[] = [];
  readonly groups: (keyof LearningRates)[] = [];
  /** Of the critical parameters. */
  readonly names: readonly string[];
  private readonly labels: string[] = [];

  constructor(
    networks: readonly Weights[],
    private readonly critical: Readonly<Record<string, CriticalVariable>>,
  ) {
    this.names = Object.keys(critical);
    networks.forEach((one, index) => {
      const label = networks.length > 1 ? `network[${index}]` : 'the network';
      if (!(one instanceof platform.loadTensorFlow().layers.Layer)) {
        return this.add(one instanceof Network ? one.weights : one, 'network', label);
      }
      if (one.weights.length === 0) throw new InputError(`${label} has no weights yet; apply it once before the fit`);
      // Layers may share weights, within a model or between two.
      for (const weight of one.trainableWeights) {
        const variable = weight.read() as tf.Variable;
        if (!this.variables.includes(variable)) this.add(variable, 'network', `${weight.originalName} of ${label}`);
      }
    });
    for (const [name, one] of Object.entries(critical)) {
      this.add(one instanceof BoundedVariable ? one.raw : one, 'critical', name);
    }
    if (this.variables.length === 0)
      throw new InputError('there is nothing to train: give a network or critical parameters');
  }

  private add(variable: tf.Variable, group: keyof LearningRates, label: string): void {
    if (!(variable instanceof platform.loadTensorFlow().Variable))
      throw new InputError(`${label} is not a variable; make one with tf.variable`);
    if (variable.isDisposed) throw new InputError(`${label} has been disposed of`);
    if (group === 'critical' && variable.size !== 1) {
      throw new InputError(`${label} must be a single number, not of shape [${variable.shape.join(', ')}]`);
    }
    if (this.variables.includes(variable)) throw new InputError(`${label} is listed twice`);
    if (!variable.trainable) return;
    this.variables.push(variable);
    this.groups.push(group);
    this.labels.push(label);
  }

  gradients(loss: () => tf.Scalar): { value: tf.Tensor; gradients: tf.Tensor[] } {
    const { value, grads } = gradientsOf(loss, this.variables);
    const unused = this.labels.filter((_, index) => !grads[index]);
    if (unused.length > 0) {
      throw new InputError(
        `the loss does not depend on ${unused.join(', ')}; what uses a variable must be computed inside it`,
      );
    }
    return { value, gradients: grads.filter((gradient) => gradient !== null) };
  }

  /** The present values and the loss before them, which a device sends in the background. Call it inside `tf.tidy`. */
  read(loss: tf.Tensor | null, onHost: boolean): Promise<Reading> {
    const { concat, keep, scalar } = platform.loadTensorFlow();
    const critical = Object.values(this.critical).map((one) => (one instanceof BoundedVariable ? one.value() : one));
    const tensors = [loss ?? scalar(NaN), ...critical, ...this.variables];
    const label = ([[value], ...rest]: Float32Array[]): Reading => ({
      loss: value,
      critical: Object.fromEntries(this.names.map((name, j) => [name, rest[j][0]])),
      values: rest.slice(critical.length),
    });
    if (onHost) return Promise.resolve(label(tensors.map((tensor) => tensor.dataSync<'float32'>())));
    const joined = keep(concat(tensors.map((tensor) => tensor.flatten())));
    let at = 0;
    const reading = joined
      .data<'float32'>()
      .then((all) => label(tensors.map(({ size }) => all.subarray(at, (at += size)))));
    // If a later step throws, nobody awaits this one.
    void reading.catch(() => null).then(() => joined.dispose());
    return reading;
  }

  /** The name of the first variable that is not finite. */
  firstFaulty({ values }: Snapshot): string | null {
    return this.labels.find((_, index) => !allFinite(values[index])) ?? null;
  }

  restore({ values }: Snapshot): void {
    const { tensor, tidy } = platform.loadTensorFlow();
    tidy(() => this.variables.forEach((variable, index) => variable.assign(tensor(values[index], variable.shape))));
  }
}
