// Recordings are too large for the readers of tables, which hold a whole file, and its numbers in doubles.
import { existsSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Dataset, Group } from 'h5wasm/node';
import { InputError } from '../../../base/errors.js';
import { causeOf } from '../../../data/formats/bytes.js';
import { elementsOf } from '../../../data/formats/hdf5-values.js';
import { readArrays, readColumns, type NumericArray } from '../../../data/sources/raw.js';
import { toRecording, type LayoutOptions, type Recording, type StoredArray } from '../../../spectra/index.js';

const SIGNATURE = '\x89HDF\r\n\x1a\n';
/** Where it may stand: Julia and MATLAB put a block of their own first. */
const SIGNATURE_PLACES = [0, 512];
/** HDF5's classes of integers and floats. */
const NUMERIC_CLASSES = [0, 1];
/** Groups can form a ring. */
const MOST_GROUPS = 10_000;

export const isFileName = (name: string): boolean => /\.\w+$/.test(name);

/** What cannot be opened is left to `readArrays`, which says why. */
async function isHdf5(path: string): Promise<boolean> {
  const file = existsSync(path) && statSync(path).isFile() ? await open(path).catch(() => null) : null;
  if (!file) return false;
  const { buffer } = await file.read(Buffer.alloc(1024), 0, 1024, 0).finally(() => file.close());
  return SIGNATURE_PLACES.some((at) => buffer.toString('latin1', at, at + SIGNATURE.length) === SIGNATURE);
}

/** MATLAB stores the axes of its arrays in the opposite order. */
function storedArray(dataset: Dataset, shape: readonly number[]): StoredArray {
  const isReversed = 'MATLAB_class' in dataset.attrs && shape.length === 2;
  const read = (first: number, end: number): ArrayLike<number> => {
    const stored = elementsOf(dataset, isReversed ? [[], [first, end]] : [[first, end]]);
    const isBig = stored instanceof BigInt64Array || stored instanceof BigUint64Array;
    const values = isBig ? Float64Array.from(stored as ArrayLike<bigint>, Number) : (stored as ArrayLike<number>);
    if (!isReversed) return values;
    const [rows, columns] = [values.length / shape[0], shape[0]];
    return new Float64Array(values.length).map((_, at) => values[(at % columns) * rows + Math.floor(at / columns)]);
  };
  return { shape: isReversed ? shape.toReversed() : shape, read };
}

/** Runs `use` on the numeric arrays of an HDF5 file, which stay on the disk. */
async function withHdf5<Value>(path: string, use: (arrays: Record<string, StoredArray>) => Value): Promise<Value> {
  const h5 = await import('h5wasm/node');
  (await h5.ready).activate_throwing_error_handler();
  let file: InstanceType<typeof h5.File> | undefined;
  try {
    file = new h5.File(path, 'r');
    const [arrays, groups]: [[string, StoredArray][], Group[]] = [[], [file]];
    for (const group of groups) {
      if (groups.length > MOST_GROUPS) throw new InputError(`${path} has too many groups`);
      for (const item of group.keys().map((key) => group.get(key))) {
        if (item instanceof h5.Group) groups.push(item);
        if (!(item instanceof h5.Dataset && item.shape && NUMERIC_CLASSES.includes(item.metadata.type))) continue;
        arrays.push([item.path.replace(/^\/+/, ''), storedArray(item, item.shape)]);
      }
    }
    return use(Object.fromEntries(arrays));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot read ${path} as HDF5: ${causeOf(error)}`);
  } finally {
    file?.close();
  }
}

/** The columns of a table, or the largest array of any other file. */
async function arrayIn(path: string): Promise<NumericArray> {
  if (/\.(np[yz]|h5|hdf5)$/i.test(path)) {
    const [largest] = Object.values(await readArrays(path)).sort((a, b) => b.values.length - a.values.length);
    return largest ?? { shape: [0], values: new Float64Array(0) };
  }
  const columns = Object.values(await readColumns(path));
  const rows = columns[0]?.length ?? 0;
  const values = new Float64Array(rows * columns.length).map(
    (_, at) => columns[at % columns.length][Math.floor(at / columns.length)],
  );
  return { shape: [rows, columns.length], values };
}

/** A name among the positions or the behaviour that ends like a file's is another file. */
export async function readRecording(path: string, layout: LayoutOptions): Promise<Recording> {
  const others: Record<string, NumericArray> = {};
  for (const name of [...(layout.positions ?? []), ...(layout.behaviour ?? [])]) {
    if (isFileName(name)) others[name] = await arrayIn(name);
  }
  const from = (arrays: Parameters<typeof toRecording>[0]): Recording =>
    toRecording({ ...arrays, ...others }, { ...layout, name: path });
  return (await isHdf5(path)) ? withHdf5(path, from) : from(await readArrays(path));
}

export async function readStimuli(path: string): Promise<Recording['stimuli']> {
  const { frame, stimulus } = await readColumns(path);
  if (!frame || !stimulus) throw new InputError(`${path} needs two columns of numbers, called frame and stimulus`);
  const gap = stimulus.findIndex((label, row) => Number.isNaN(label + frame[row]));
  if (gap >= 0) throw new InputError(`${path}: row ${gap + 1} lacks its frame or its stimulus`);
  return Array.from(frame, (first, row) => ({ frame: first, stimulus: stimulus[row] }));
}
