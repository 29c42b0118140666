import type * as tf from '@tensorflow/tfjs';
import { InputError } from '../base/errors.js';
import { platform } from '../base/platform.js';
import { mapValues, recordOf } from '../base/records.js';
import type { Columns } from '../numeric/formula/evaluate.js';
import type { Values } from '../scaling/parameters.js';
import { onBackend } from './backends.js';

/** What a loss of your own is given, for the points of whichever fit is running. */
export interface LossArguments {
  /** (A - fit)/dA, of shape [n]. */
  readonly pulls: tf.Tensor1D;
  /** Scalars by name, fixed and derived ones too. */
  readonly parameters: Readonly<Record<string, tf.Scalar>>;
  /** `L`, `T`, `A`, `dA` and the table's other columns, each of shape [n]. `observable` counts them from 0. */
  readonly columns: Readonly<Record<string, tf.Tensor1D>>;
  /** For each point, its row as you gave it, from 0. Of type int32, for `tf.gather`. */
  readonly rows: tf.Tensor1D;
}

/** A negative log-likelihood, summed over the points. The default equals `pulls.square().sum().div(2)`. */
export type LossFunction = (fit: LossArguments) => tf.Tensor;

/** The columns, and the rows as the user gave them. */
export interface LossTable {
  readonly columns: Columns;
  readonly rows: ArrayLike<number>;
}

/** Refuses what a user's loss returned, if it is no scalar. */
export function checkScalar(value: tf.Tensor | undefined): tf.Scalar {
  if (value?.rank === 0) return value as tf.Scalar;
  const found = value?.shape ? `a tensor of shape [${value.shape.join(', ')}]; end it with .sum()` : String(value);
  throw new InputError(`the loss must return a scalar tensor, not ${found}`);
}

/** A table as a loss is given it. Call it inside `tf.tidy`. */
export function tableTensors({ columns, rows }: LossTable): Pick<LossArguments, 'columns' | 'rows'> {
  const { tensor1d } = platform.loadTensorFlow();
  const tensors = mapValues(columns, (all) => tensor1d(new Float32Array(all)));
  return { columns: tensors, rows: tensor1d(Int32Array.from(rows), 'int32') };
}

/** The value of `loss`, and its gradient by each of some tensors, or null where it does not depend on one. */
export function gradientsOf(loss: () => tf.Tensor, by: tf.Tensor[]): { value: tf.Tensor; grads: (tf.Tensor | null)[] } {
  const { dispose, engine } = platform.loadTensorFlow();
  try {
    return engine().gradients(loss, by, undefined, true);
  } catch (error) {
    // A gradient that fails leaves what it had saved on its tape.
    dispose(engine().state.activeTape?.flatMap(({ saved }) => saved ?? []));
    throw error;
  }
}

/** The slopes of a user's loss, by TensorFlow.js. Those of quantities that it does not use are left out. */
export function slopesOfLoss(
  loss: LossFunction,
  table: LossTable,
  pulls: Float64Array,
  quantities: Values,
): { byPull: Float64Array; byQuantity: Values } {
  const { scalar, tensor1d, tidy } = platform.loadTensorFlow();
  const names = Object.keys(quantities);
  let slopes: (Float64Array | null)[] = [];
  const differentiate = (): void => {
    const scalars = names.map((name) => scalar(quantities[name]));
    const parameters = recordOf(names, (_, j) => scalars[j]);
    const given = { pulls: tensor1d(new Float32Array(pulls)), parameters, ...tableTensors(table) };
    const finite = (): tf.Tensor => {
      const value = checkScalar(loss(given));
      if (value.dataSync().every(Number.isFinite)) return value;
      throw new InputError(`the loss must be finite, but it is ${value.dataSync()[0]}`);
    };
    slopes = gradientsOf(finite, [given.pulls, ...scalars]).grads.map(
      (slope) => slope && Float64Array.from(slope.dataSync()),
    );
  };
  onBackend('cpu', () => tidy(differentiate));
  const [byPull, ...rest] = slopes;
  if (!byPull) throw new InputError('the loss does not depend on the pulls, so it says nothing of the data');
  if (!slopes.every((slope) => slope?.every(Number.isFinite) ?? true))
    throw new InputError('the gradient of the loss is not finite');
  return { byPull, byQuantity: Object.fromEntries(rest.flatMap((slope, j) => (slope ? [[names[j], slope[0]]] : []))) };
}
