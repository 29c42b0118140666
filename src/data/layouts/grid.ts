import { InputError } from '../../base/errors.js';
import type { Warning } from '../../base/warning.js';
import { indicesWhere } from '../../numeric/statistics.js';
import { shortenNames } from '../formats/records.js';
import { locateRow } from '../table/nested.js';
import type { ReadOptions } from '../options.js';
import { asSpread } from '../roles/errors.js';
import { isAskedFor, namesAskedFor } from '../roles/lookup.js';
import {
  checkShape,
  constantColumn,
  printable,
  sizeOf,
  stack,
  takeRows,
  type ArrayColumn,
  type ArraySet,
  type Table,
} from '../table/table.js';
import { isNamed, mayBeErrorOf, SIZE_NAMES, TEMPERATURE_NAMES } from '../roles/vocabulary.js';
import { isWide } from './wide.js';

/** A lone matrix with at most this many rows, and more columns, holds a column of the table in each row. */
const FEW_ROWS = 5;

function range(count: number, valueAt: (index: number) => number): Int32Array {
  return new Int32Array(count).map((_, index) => valueAt(index));
}

function tableOfMatrix({ source, isReversed }: ArraySet, matrix: ArrayColumn): Table {
  const [height, width = 1] = matrix.shape;
  const isTransposed = isReversed ? height < width : height <= FEW_ROWS && width > FEW_ROWS;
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

/** The axes of the grid that an array runs along, in its own order, or null if it does not fit. */
function axesOf(
  array: ArrayColumn,
  grid: readonly number[],
  { source, isReversed }: ArraySet,
  options: ReadOptions,
): number[] | null {
  const { shape, name } = array;
  const from = (first: number | undefined): number[] | null =>
    first === undefined ? null : shape.map((_, axis) => first + axis);
  const fitting = indicesWhere(grid.length + 1, (first) =>
    shape.every((length, axis) => grid[first + axis] === length),
  );
  if (fitting.length < 2 || array.values.length === 1) return from(fitting[0]);
  const role = roleOf(array, options);
  const stated = fitting.find((axis) =>
    [name, role].includes(options.axes?.[isReversed ? grid.length - 1 - axis : axis] ?? ''),
  );
  if (stated !== undefined || !role) return from(stated);
  const [lengths, order] = isReversed
    ? [grid.toReversed(), ', in the order of the indices in Julia or MATLAB']
    : [grid, ''];
  throw new InputError(
    `${source}: ${printable(name)} fits more than one axis of the ${lengths.join(' x ')} arrays; say which with --axes L,T or --axes T,L${order}`,
  );
}

/** The axes of an array that was saved with them in another order, if their lengths tell them apart. */
function reorderedAxes({ shape }: ArrayColumn, grid: readonly number[]): number[] | null {
  const axes = shape.map((length) => (grid.indexOf(length) === grid.lastIndexOf(length) ? grid.indexOf(length) : -1));
  return axes.includes(-1) || new Set(axes).size < grid.length ? null : axes;
}

/** An array with a value for each element of the grid. */
function spread(array: ArrayColumn, axes: readonly number[], grid: readonly number[]): ArrayColumn {
  const strides = axes.map((axis) => sizeOf(grid.slice(axis + 1)));
  const place = (row: number): number =>
    strides.reduce((index, stride, at) => index * array.shape[at] + (Math.floor(row / stride) % array.shape[at]), 0);
  return { ...takeRows(array, range(sizeOf(grid), place)), shape: grid };
}

/**
 * Lines arrays up as a table, with a row for each element of the observable: of the array asked for, or else the
 * largest. Smaller arrays, such as the vectors of L and T, repeat along the axes that they lack.
 */
export function tableOfArrays(set: ArraySet, options: ReadOptions): Table {
  const { source } = set;
  const arrays = shortenNames(set.arrays).map((array) => ({
    ...array,
    shape: array.shape.filter((length) => length !== 1),
  }));
  if (arrays.length === 0) throw new InputError(`${source} holds no arrays`);
  const lists = arrays.filter(({ shape }) => shape.length > 0);
  const wanted = namesAskedFor([options.columns?.A, options.columns?.failures]);
  const isCalled = ({ name, path = name }: ArrayColumn, names: readonly string[]): boolean => isAskedFor(path, names);
  const asked = arrays.filter((array) => isCalled(array, wanted));
  const isLone =
    lists.length === 1 && lists[0].shape.length <= 2 && (arrays.length === 1 || lists[0].shape.length === 2);
  if (isLone && asked.length === 0) return tableOfMatrix(set, lists[0]);
  if (isWide(lists) && lists.every(({ shape }) => shape.length === 1)) return tableOfVectors(source, lists);

  const rank = (array: ArrayColumn): number => array.values.length - (asSpread(array) ? 0.5 : 0);
  const observable = (asked.length > 0 ? asked : arrays).reduce((a, b) => (rank(b) > rank(a) ? b : a));
  const grid = observable.shape;
  const chosen = namesAskedFor(Object.values(options.columns ?? {}));
  const isError = ({ name }: ArrayColumn): boolean => mayBeErrorOf(name, observable.name);
  const placed = arrays.map((array) => {
    const matters = isError(array) || asSpread(array) || isCalled(array, chosen);
    return { array, axes: axesOf(array, grid, set, options) ?? (matters ? reorderedAxes(array, grid) : null) };
  });
  checkShape(source, sizeOf(grid), placed.filter(({ axes }) => axes).length);
  const columns = placed.flatMap(({ array, axes }) => (axes ? [spread(array, axes, grid)] : []));
  const warnings = placed
    .filter(({ array, axes }) => !axes && isError(array))
    .map(({ array: { name, shape } }): Warning => ({
      code: 'unused-array',
      message: `${source}: ${printable(name)} may hold the errors, but was not used, since its shape ${shape.join(' x ')} does not fit the ${grid.join(' x ')} of ${printable(observable.name)}`,
    }));
  const indices = (row: number): number[] =>
    grid.map((length, axis) => Math.floor(row / sizeOf(grid.slice(axis + 1))) % length);
  return { source, count: sizeOf(grid), columns, locate: (row) => `index [${indices(row).join(', ')}]`, warnings };
}
