import { InputError, readArrays, type NumericArray } from 'tfjs-fss';
import { mean, standardDeviation } from '../support/statistics.js';

export interface Recording {
  /** What plots call it. */
  readonly name: string;
  /** One trace for each neuron, all of one length. */
  readonly traces: readonly Float32Array[];
  /** The x and y of each neuron, if they are known. */
  readonly positions?: readonly (readonly number[])[];
}

export interface RecordingOptions {
  /** The name of the activity in the file. Default: its largest matrix. */
  readonly array?: string;
  /** Whether the activity has a row for each time, and not for each neuron. */
  readonly timeFirst?: boolean;
  /** The name of an array in the file, or another file, with the x and y of each neuron in its first two columns. */
  readonly positions?: string;
}

async function readMatrix(path: string, name?: string): Promise<NumericArray> {
  const matrices = Object.entries(await readArrays(path)).filter(([, { shape }]) => shape.length === 2);
  matrices.sort(([, a], [, b]) => b.values.length - a.values.length);
  const found = matrices.find(([key]) => name === undefined || key === name);
  if (!found) {
    const others = matrices.length > 0 ? `; it has ${matrices.map(([key]) => key).join(', ')}` : '';
    throw new InputError(`${path} has no two-dimensional array${name ? ` "${name}"` : ''}${others}`);
  }
  const [key, { shape, values }] = found;
  const wrong = values.findIndex((value) => !Number.isFinite(value));
  if (wrong < 0) return found[1];
  throw new InputError(`${path}: ${key}[${Math.floor(wrong / shape[1])}, ${wrong % shape[1]}] is ${values[wrong]}`);
}

/** The rows of a matrix, or its columns. */
function linesOf({ shape: [rows, columns], values }: NumericArray, byColumn = false): Float32Array[] {
  const [count, length, across, along] = byColumn ? [columns, rows, 1, columns] : [rows, columns, columns, 1];
  return Array.from({ length: count }, (_, line) =>
    new Float32Array(length).map((_, at) => values[line * across + at * along]),
  );
}

export async function readRecording(path: string, options: RecordingOptions = {}): Promise<Recording> {
  const traces = linesOf(await readMatrix(path, options.array), options.timeFirst);
  const name = path.replace(/.*[\\/]/, '');
  if (options.positions === undefined) return { name, traces };

  const isFile = /\.(np[yz]|h5|hdf5)$/i.test(options.positions);
  const matrix = await (isFile ? readMatrix(options.positions) : readMatrix(path, options.positions));
  const positions = linesOf(matrix, matrix.shape[0] !== traces.length).map((place) => [...place.subarray(0, 2)]);
  if (positions.length === traces.length && positions[0].length === 2) return { name, traces, positions };
  throw new InputError(`the positions have the shape [${matrix.shape.join(', ')}], for ${traces.length} neurons`);
}

/** Gives each trace a mean of 0 and a variance of 1, so that no neuron counts for more by being brighter. */
export function zScored(recording: Recording): Recording {
  const traces = recording.traces.map((trace) => {
    const values = [...trace];
    const [center, width] = [mean(values), standardDeviation(values) || 1];
    return trace.map((value) => (value - center) / width);
  });
  return { ...recording, traces };
}
