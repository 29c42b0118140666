import { InputError } from '../../base/errors.js';
import { readContent } from '../formats/content.js';
import type { ReadOptions } from '../options.js';
import { readTable } from './read.js';
import { checkCell, isNumeric, type ArrayColumn, type ArraySet, type Table } from '../table/table.js';

/** An array of any number of dimensions. */
export interface NumericArray {
  /** The length of each axis. Empty for a single number. */
  readonly shape: readonly number[];
  /** The elements, with the last index running fastest, whatever order the file has. */
  readonly values: Float64Array;
}

/**
 * The numeric columns of a table in any supported format, under their headers as written, in the order of the file
 * and with no roles. A column with no header goes by its position from 1. A missing value is NaN; text among
 * numbers is refused. A column's `unit` is what stands below its header, as in a row of units.
 */
export async function readColumns(
  path: string,
  options: Pick<ReadOptions, 'sheet' | 'axes'> = {},
): Promise<Record<string, Float64Array & { readonly unit?: string }>> {
  return numericColumnsOf(await readTable(path, options));
}

export function numericColumnsOf(table: Table): Awaited<ReturnType<typeof readColumns>> {
  const columns = new Map<string, Float64Array>();
  table.columns.forEach((column, at) => {
    if (column.origin === 'label' || !isNumeric(column)) return;
    for (const row of column.texts.keys()) checkCell(table, row, column);
    if (column.unit) Object.defineProperty(column.values, 'unit', { value: column.unit });
    columns.set(column.name && !columns.has(column.name) ? column.name : String(at + 1), column.values);
  });
  return Object.fromEntries(columns);
}

/**
 * The numeric arrays of an NPY, NPZ, HDF5 or MATLAB file, or of a JSON object, under their names or paths (`group/name`).
 * The one array of an NPY file is called `array`, and those of a cell `cell/1` and so on.
 * An array that is too large, or compressed by a plugin, is left out.
 */
export async function readArrays(path: string): Promise<Record<string, NumericArray>> {
  return numericArraysOf(await readContent(path));
}

export function numericArraysOf(content: Table | ArraySet): Record<string, NumericArray> {
  if (!('arrays' in content)) throw new InputError(`${content.source} is a table, not a file of arrays`);
  const apart = (array: ArrayColumn): ArrayColumn[] =>
    array.items?.filter(({ values }) => values.length > 0).flatMap(apart) ?? [array];
  const numeric = content.arrays.flatMap(apart).filter(({ texts }) => texts.size === 0);
  return Object.fromEntries(numeric.map(({ name, shape, values }) => [name, { shape, values }]));
}
