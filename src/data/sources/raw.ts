import { InputError } from '../../base/errors.js';
import { readContent } from '../formats/content.js';
import type { ReadOptions } from '../options.js';
import { readTable } from './read.js';
import { checkCell, isNumeric, numbersIn, type ArrayColumn, type ArraySet, type Table } from '../table/table.js';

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

/** An index of pandas has at most this many levels, with the line that names them. */
const MOST_LABELS = 4;

/**
 * pandas and spreadsheets put labels above a matrix and to its left, and those may be numbers. The matrix is the largest
 * square in the lower right corner whose first row is its first column. Null if there is none.
 */
function withoutLabels(rows: readonly number[][]): number[][] | null {
  const most = Math.min(rows.length, rows[0].length);
  for (let size = most; size > Math.max(1, most - MOST_LABELS); size--) {
    const square = rows.slice(-size).map((row) => row.slice(-size));
    const [[corner]] = square;
    if (Number.isNaN(corner)) continue;
    const isMirrored = square.every(
      (row, at) => Math.abs(row[0] - square[0][at]) <= 1e-5 * Math.sqrt(corner * row[at]),
    );
    return isMirrored && square.every((row) => row.every(Number.isFinite)) ? square : null;
  }
  return null;
}

/** The one matrix in a file of arrays, or the symmetric one in a table. Failing that, all the numbers of the table. */
export async function readMatrix(path: string): Promise<number[][]> {
  const content = await readContent(path);
  if ('arrays' in content) {
    const matrices = content.arrays.filter(({ shape }) => shape.length === 2 && !shape.includes(1));
    if (matrices.length !== 1)
      throw new InputError(`${content.source} must hold one matrix, but it has ${matrices.length}`);
    const [{ shape, values }] = matrices;
    return Array.from({ length: shape[0] }, (_, row) => [...values.subarray(row * shape[1], (row + 1) * shape[1])]);
  }
  const columns = content.columns.filter((column) => !column.origin && numbersIn(column).length > 0);
  const rows = Array.from({ length: content.count }, (_, row) => columns.map(({ values }) => values[row]));
  const matrix = withoutLabels(rows);
  if (!matrix) for (const column of columns) for (const row of column.texts.keys()) checkCell(content, row, column);
  return matrix ?? rows;
}
