// Recordings are too large for the readers of tables, which hold a whole file, and its numbers in doubles.
import { statSync } from 'node:fs';
import type { Dataset, Group } from 'h5wasm/node';
import { InputError } from '../../../base/errors.js';
import { printable } from '../../../base/wording.js';
import { causeOf, USER_BLOCK } from '../../../data/formats/bytes.js';
import { readContent, startsAsHdf5 } from '../../../data/formats/content.js';
import { elementsOf } from '../../../data/formats/hdf5-values.js';
import { numericArraysOf, numericColumnsOf, type NumericArray } from '../../../data/sources/raw.js';
import { readTable } from '../../../data/sources/read.js';
import { sizeOf } from '../../../data/table/table.js';
import { readStart } from '../../../node/output-paths.js';
import { binnedRecording, type LayoutOptions, type StoredArray } from '../../../spectra/layout.js';
import { binningOf, type Recording } from '../../../spectra/recording.js';
import { warn } from '../../io/output.js';
import type { SpectraFlags } from './flags.js';
import { checkMemory } from './memory.js';

/** HDF5's classes of integers and floats. */
const NUMERIC_CLASSES = [0, 1];
/** Groups can form a ring. */
const MOST_GROUPS = 10_000;

export const isFileName = (name: string): boolean => /\.\w+$/.test(name);

/** What cannot be opened is left to `readContent`, which says why. */
function isHdf5(path: string): boolean {
  try {
    return statSync(path).isFile() && startsAsHdf5(readStart(path, 2 * USER_BLOCK));
  } catch {
    return false;
  }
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

async function arraysIn(path: string): Promise<Record<string, NumericArray>> {
  const content = await readContent(path);
  const unread = 'arrays' in content ? [...(content.unread ?? [])] : [];
  warn(unread.map(([name, cause]) => ({ message: `${path}: ${printable(name)} is left out: ${cause}` })));
  return numericArraysOf(content);
}

async function columnsIn(path: string): Promise<Record<string, Float64Array>> {
  const table = await readTable(path, {});
  warn(table.warnings);
  return numericColumnsOf(table);
}

/** pandas and R write the number of each row first: below no name, or below any that it was given. */
function withoutIndex(table: Record<string, Float64Array>): Float64Array[] {
  const [[name, ...names], [first, ...others]] = [Object.keys(table), Object.values(table)];
  // With no names for its columns, pandas numbers those too.
  if (Number.isNaN(first[0]) && others.every((column, at) => column[0] === at))
    return others.map((one) => one.subarray(1));
  const isUnnamed = /^(1|unnamed: 0|index)$/i.test(name) && names[0] !== '2';
  const countsRows = [0, 1].some((start) => first.every((value, row) => value === start + row));
  return isUnnamed || countsRows ? others : [first, ...others];
}

/** The largest array of a file of arrays. Of a table, the columns `wanted` if it has two of them, or else all. */
async function matrixIn(path: string, wanted: readonly string[]): Promise<NumericArray> {
  if (/\.(np[yz]|h5|hdf5|mat|jld2)$/i.test(path)) {
    const [largest] = Object.values(await arraysIn(path)).sort((a, b) => b.values.length - a.values.length);
    return largest ?? { shape: [0], values: new Float64Array(0) };
  }
  const table = await columnsIn(path);
  const named = wanted.flatMap((name) => Object.keys(table).filter((header) => header.toLowerCase() === name));
  const isBare = Object.keys(table).length <= Math.max(1, wanted.length - 1);
  const columns =
    named.length > 1 ? named.map((name) => table[name]) : isBare ? Object.values(table) : withoutIndex(table);
  const shape = [columns[0]?.length ?? 0, columns.length];
  return {
    shape,
    values: new Float64Array(sizeOf(shape)).map((_, at) => columns[at % shape[1]][Math.floor(at / shape[1])]),
  };
}

/** A name among the positions or the behaviour that ends like a file's is another file. `flags` bin the frames. */
export async function readRecording(
  path: string,
  layout: LayoutOptions & Pick<Recording, 'stimuli'>,
  flags: SpectraFlags = {},
): Promise<Recording> {
  const others: Record<string, NumericArray> = {};
  for (const name of layout.positions?.filter(isFileName) ?? []) others[name] = await matrixIn(name, ['x', 'y', 'z']);
  for (const name of layout.behaviour?.filter(isFileName) ?? []) others[name] = await matrixIn(name, []);
  const from = (arrays: Parameters<typeof binnedRecording>[0]): Recording =>
    binnedRecording({ ...arrays, ...others }, { ...layout, name: path }, (neurons, frames) => {
      const binning = binningOf(frames, flags);
      checkMemory(path, neurons, binning, flags);
      return binning;
    });
  return isHdf5(path) ? withHdf5(path, from) : from(await arraysIn(path));
}

export async function readStimuli(path: string): Promise<Recording['stimuli']> {
  const { frame, stimulus } = await columnsIn(path);
  if (!frame || !stimulus) throw new InputError(`${path} needs two columns of numbers, called frame and stimulus`);
  const gap = stimulus.findIndex((label, row) => Number.isNaN(label + frame[row]));
  if (gap >= 0) throw new InputError(`${path}: row ${gap + 1} lacks its frame or its stimulus`);
  return Array.from(frame, (first, row) => ({ frame: first, stimulus: stimulus[row] }));
}
