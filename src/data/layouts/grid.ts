import { InputError } from '../../base/errors.js';
import { indicesWhere } from '../../numeric/statistics.js';
import { shortenNames } from '../formats/records.js';
import { locateRow } from '../nested.js';
import type { ReadOptions } from '../options.js';
import { namesAskedFor } from '../roles/lookup.js';
import { checkShape, constantColumn, printable, sizeOf, stack, takeRows } from '../table.js';
import type { ArrayColumn, ArraySet, Table } from '../table.js';
import { isNamed, SIZE_NAMES, TEMPERATURE_NAMES } from '../vocabulary.js';
import { isWide } from './wide.js';

/** A lone matrix with at most this many rows, and more columns, holds a column of the table in each row. */
const FEW_ROWS = 5;

function range(count: number, valueAt: (index: number) => number): Int32Array {
  return new Int32Array(count).map((_, index) => valueAt(index));
}

function tableOfMatrix(source: string, matrix: ArrayColumn): Table {
  const [height, width = 1] = matrix.shape;
  const isTransposed = height <= FEW_ROWS && width > FEW_ROWS;
  const [count, length] = isTransposed ? [width, height] : [height, width];
  checkShape(source, count, length);
  const columns = Array.from({ length }, (_, at) => {
    const rows = range(count, (row) => (isTransposed ? at * width + row : row * width + at));
    return { ...takeRows(matrix, rows), name: '', path: undefined, title: `column ${at + 1}` };
  });
  return { source, count, columns, locate: locateRow, warnings: [] };
}

/** Vectors for each size, such as `L8/T` and `L8/binder`, which may differ in length. */
function tableOfVectors(source: string, vectors: readonly ArrayColumn[]): Table {
  const count = vectors.reduce((longest, { values }) => Math.max(longest, values.length), 0);
  checkShape(source, count, vectors.length);
  const columns = vectors.map((vector) => stack([vector, constantColumn('', NaN, count - vector.values.length)]));
  return { source, count, columns, locate: locateRow, warnings: [] };
}

function roleOf({ name }: ArrayColumn, { columns = {} }: ReadOptions): 'L' | 'T' | null {
  const plays = (role: 'L' | 'T', usual: readonly string[][]): boolean =>
    columns[role] === undefined ? isNamed(name, ...usual) : namesAskedFor([columns[role]]).includes(name);
  return plays('L', SIZE_NAMES) ? 'L' : plays('T', TEMPERATURE_NAMES) ? 'T' : null;
}

/** The first axis of the grid that an array runs along, or -1 if it does not fit. */
function firstAxis(array: ArrayColumn, grid: readonly number[], source: string, options: ReadOptions): number {
  const { shape, name } = array;
  const fitting = indicesWhere(grid.length + 1, (first) =>
    shape.every((length, axis) => grid[first + axis] === length),
  );
  if (fitting.length < 2 || array.values.length === 1) return fitting[0] ?? -1;
  const role = roleOf(array, options);
  const stated = fitting.find((axis) => [name, role].includes(options.axes?.[axis] ?? ''));
  if (stated !== undefined || !role) return stated ?? -1;
  throw new InputError(
    `${source}: ${printable(name)} fits more than one axis of the ${grid.join(' x ')} arrays; say which with --axes L,T or --axes T,L`,
  );
}

/**
 * Lines arrays up as a table, with a row for each element of the observable: of the array asked for, or else the
 * largest. Smaller arrays, such as the vectors of L and T, repeat along the axes that they lack.
 */
export function tableOfArrays({ source, arrays: all }: ArraySet, options: ReadOptions): Table {
  const arrays = shortenNames(all).map((array) => ({ ...array, shape: array.shape.filter((length) => length !== 1) }));
  const lists = arrays.filter(({ shape }) => shape.length > 0);
  if (lists.length === 0) throw new InputError(`${source} holds no arrays`);
  if (lists.length === 1 && lists[0].shape.length <= 2 && (arrays.length === 1 || lists[0].shape.length === 2)) {
    return tableOfMatrix(source, lists[0]);
  }
  if (isWide(lists) && lists.every(({ shape }) => shape.length === 1)) return tableOfVectors(source, lists);

  const wanted = namesAskedFor([options.columns?.A, options.columns?.failures]);
  const asked = lists.filter(({ name, path = name }) => wanted.includes(name) || wanted.includes(path));
  const { shape: grid } = (asked.length > 0 ? asked : lists).reduce((a, b) =>
    b.values.length > a.values.length ? b : a,
  );
  const count = sizeOf(grid);
  const placed = arrays
    .map((array) => ({ array, first: firstAxis(array, grid, source, options) }))
    .filter(({ first }) => first >= 0);
  checkShape(source, count, placed.length);
  const columns = placed.map(({ array, first }) => {
    const stride = sizeOf(grid.slice(first + array.shape.length));
    return takeRows(
      array,
      range(count, (row) => Math.floor(row / stride) % array.values.length),
    );
  });
  const indices = (row: number): number[] =>
    grid.map((length, axis) => Math.floor(row / sizeOf(grid.slice(axis + 1))) % length);
  return { source, count, columns, locate: (row) => `index [${indices(row).join(', ')}]`, warnings: [] };
}
