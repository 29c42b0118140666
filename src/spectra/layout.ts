// Finds a recording among named arrays. The default names are those of Manley et al.'s light-beads experiments.
import { InputError } from '../base/errors.js';
import type { NumericArray } from '../data/sources/raw.js';
import { sizeOf } from '../data/table/table.js';
import { range } from '../numeric/statistics.js';
import { binned, binningOf, type Binning, type Recording } from './recording.js';

/** An array that is read a part at a time, so that it is never in memory twice. */
export interface StoredArray {
  /** The length of each axis. */
  readonly shape: readonly number[];
  /** The elements whose first index is from `first` to before `end`, with the last index running fastest. */
  read(first: number, end: number): ArrayLike<number>;
}

/** Options of `toRecording`. */
export interface LayoutOptions {
  /** What messages and plots call the recording. */
  readonly name?: string;
  /** The name of the activity. Default: `T_all`, or else the largest matrix. */
  readonly array?: string;
  /** Whether the activity is [frames, neurons]. Default: only if it is `T_all`. */
  readonly timeFirst?: boolean;
  /** The names of the arrays with x, y and perhaps z. Default: `nx`, `ny` and `nz`, or `centers`. */
  readonly positions?: readonly string[];
  /** The names of the arrays with behaviour. Default: `motion`. */
  readonly behaviour?: readonly string[];
  /** Frames in a second. Default: `fhz`, or else from the times `t`. */
  readonly rate?: number;
}

type AnyArray = NumericArray | StoredArray;

const VALUES_IN_A_READ = 1 << 24;

/** The rows of a matrix, or its columns. They are binned as they are read, so the whole need not fit in memory. */
function linesOf(array: AnyArray, byColumn: boolean, binning?: Binning): Float32Array[] {
  const [stored = 1, columns = 1] = array.shape;
  const { frames, bin, step } = binning ?? binningOf(byColumn ? stored : columns, {});
  const lines = range(byColumn ? columns : stored).map(() => new Float32Array(frames));
  const totals = new Float64Array(lines.length);
  const rows = byColumn ? Math.min(stored, frames * step) : stored;
  const rowsInARead = Math.ceil(VALUES_IN_A_READ / columns);
  for (let first = 0; first < rows; first += rowsInARead) {
    const end = Math.min(rows, first + rowsInARead);
    const values = 'read' in array ? array.read(first, end) : array.values.subarray(first * columns);
    for (let row = first, at = 0; row < end; row++) {
      for (let column = 0; column < columns; column++, at++) {
        const line = byColumn ? column : row;
        const frame = byColumn ? row : column;
        const offset = frame % step;
        totals[line] = (offset > 0 ? totals[line] : 0) + Math.fround(values[at]);
        if (offset === bin - 1 && frame < frames * step) lines[line][(frame - offset) / step] = totals[line] / bin;
      }
    }
  }
  return lines;
}

/** Takes a recording from arrays such as `readArrays` gives. Its numbers are kept in single precision. */
export function toRecording(arrays: Readonly<Record<string, AnyArray>>, options: LayoutOptions = {}): Recording {
  return binnedRecording(arrays, options, (_, frames) => binningOf(frames, {}));
}

/** The same, in the frames that `choose` gives once the size is known, and before any activity is read. */
export function binnedRecording(
  arrays: Readonly<Record<string, AnyArray>>,
  options: LayoutOptions & Pick<Recording, 'stimuli'>,
  choose: (neurons: number, frames: number) => Binning,
): Recording {
  const { name = 'the recording', stimuli } = options;
  const has = (key: string): boolean => Object.hasOwn(arrays, key);
  const matrices = Object.keys(arrays).filter((key) => arrays[key].shape.length === 2);
  matrices.sort((a, b) => sizeOf(arrays[b].shape) - sizeOf(arrays[a].shape));
  const activity = options.array ?? (has('T_all') ? 'T_all' : matrices[0]);
  if (!matrices.includes(activity) || sizeOf(arrays[activity].shape) === 0) {
    const others = matrices.length > 0 ? `; it has ${matrices.join(', ')}` : '';
    throw new InputError(
      `${name} has no two-dimensional array with numbers${activity ? ` "${activity}"` : ''}${others}`,
    );
  }
  const timeFirst = options.timeFirst ?? activity === 'T_all';
  const [neurons, frames] = timeFirst ? arrays[activity].shape.toReversed() : arrays[activity].shape;
  const binning = choose(neurons, frames);

  /** The lines of `length` numbers in some arrays, whichever way they lie. */
  const along = (keys: readonly string[], length: number, unit: string): Float32Array[] =>
    keys.flatMap((key) => {
      if (!has(key)) throw new InputError(`${name} has no array "${key}"; it has ${Object.keys(arrays).join(', ')}`);
      const { shape } = arrays[key];
      if (shape.length <= 2 && shape.includes(length)) return linesOf(arrays[key], shape[0] === length);
      const turned = shape.includes(neurons + frames - length) ? `; does "${activity}" lie the other way round?` : '';
      throw new InputError(`${name}: "${key}" has the shape [${shape.join(', ')}], for ${length} ${unit}${turned}`);
    });
  const usualPositions = has('nx') && has('ny') ? ['nx', 'ny', 'nz'] : ['centers'];
  const axes = along(options.positions ?? usualPositions.filter(has), neurons, 'neurons').slice(0, 3);
  const variables = along(options.behaviour ?? ['motion'].filter(has), frames, 'frames');
  const storedRate = (): number | undefined => {
    const valuesOf = (array: AnyArray): ArrayLike<number> =>
      'read' in array ? array.read(0, array.shape[0] ?? 1) : array.values;
    if (has('fhz')) return valuesOf(arrays.fhz)[0];
    const times = has('t') && sizeOf(arrays.t.shape) === frames ? valuesOf(arrays.t) : undefined;
    return times && (frames - 1) / (times[frames - 1] - times[0]);
  };
  const positions = axes.length > 0 ? range(neurons).map((neuron) => axes.map((axis) => axis[neuron])) : undefined;
  const [traces, behaviour] = [linesOf(arrays[activity], timeFirst, binning), variables[0] && variables];
  return binned({ name, traces, positions, rate: options.rate ?? storedRate(), behaviour, stimuli }, binning);
}
