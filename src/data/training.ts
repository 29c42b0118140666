import type { Tensor1D, Tensor2D } from '@tensorflow/tfjs';
import { platform } from '../base/platform.js';
import { extent } from '../numeric/statistics.js';
import type { Series } from './series.js';

/** A change of units, between those of the file and those of `trainingData`. */
export interface Scale {
  /** The value of the file that becomes 0. */
  readonly origin: number;
  /** The difference in the file that becomes 1. An error bar times this is in the units of the file. */
  readonly unit: number;
  /** From the units of the file: (value - origin) / unit. */
  forward(value: number): number;
  /** Back to the units of the file. `undefined`, as from `.at(-1)` of an empty history, gives NaN. */
  inverse(value: number | undefined): number;
}

/** Normalised columns, as float32 tensors of shape [n, 1]. */
export interface TrainingData {
  /** L over the largest L. */
  readonly systemSize: Tensor2D;
  /** T, with the range of the largest size mapped to [-1, 1]. */
  readonly temperature: Tensor2D;
  /** A over the range of A. */
  readonly observable: Tensor2D;
  /** The square of dA over the range of A. For data with no errors, dA is 1% of that range everywhere. */
  readonly observableVar: Tensor2D;
  /** The further numeric columns by name, each over its largest absolute value, so that powers of it keep their form. */
  readonly columns: Readonly<Record<string, Tensor2D>>;
  /** The place of each point among the rows as they were given, from 0: int32, of shape [n]. */
  readonly rows: Tensor1D;
}

const UNKNOWN_ERROR = 0.01;

function scale(origin: number, width: number): Scale {
  const unit = width || 1;
  return {
    origin,
    unit,
    forward: (value) => (value - origin) / unit,
    inverse: (value) => origin + unit * (value ?? NaN),
  };
}

export function scalesOf({ columns: { L, T, A } }: Series): Record<'L' | 'T' | 'A', Scale> {
  const largest = L[L.length - 1];
  const ofLargest = T.subarray(L.indexOf(largest));
  const [first, last] = extent(ofLargest.some((value) => value !== ofLargest[0]) ? ofLargest : T);
  const [low, high] = extent(A);
  return { L: scale(0, largest), T: scale((first + last) / 2, (last - first) / 2), A: scale(0, high - low) };
}

/** The scale of each column that is not L, T, A or dA, nor one of them under its header. */
export function furtherScalesOf({ columns }: Series): Map<string, Scale> {
  const roles = [columns.L, columns.T, columns.A, columns.dA];
  const further = Object.entries(columns).filter(([, values]) => !roles.includes(values));
  return new Map(further.map(([name, values]) => [name, scale(0, Math.max(...extent(values).map(Math.abs)))]));
}

/** The tensors outlive any `tf.tidy` that they are made in. */
export function makeTrainingData(series: Series): TrainingData {
  const tf = platform.loadTensorFlow();
  const { L, T, A, dA } = series.columns;
  const scales = scalesOf(series);
  const column = (values: Float64Array, convert: (value: number, row: number) => number): Tensor2D =>
    tf.keep(tf.tensor2d(Float32Array.from(values, convert), [series.count, 1]));
  const tensors = {
    systemSize: column(L, scales.L.forward),
    temperature: column(T, scales.T.forward),
    observable: column(A, scales.A.forward),
    observableVar: column(A, (_, row) => (dA ? dA[row] / scales.A.unit : UNKNOWN_ERROR) ** 2),
    columns: Object.fromEntries(
      [...furtherScalesOf(series)].map(([name, { forward }]) => [name, column(series.columns[name], forward)]),
    ),
    rows: tf.keep(tf.tensor1d(Int32Array.from(series.rows), 'int32')),
  };
  // Programs loop over the entries, and expect a tensor in each.
  return Object.defineProperty(tensors, 'columns', { enumerable: false });
}
