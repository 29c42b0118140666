import { InputError } from '../../base/errors.js';
import { warning, type Warning } from '../../base/warning.js';
import { printable } from '../../base/wording.js';
import { indicesWhere, range } from '../../numeric/statistics.js';
import { shortenNames } from '../formats/records.js';
import { locateRow } from '../table/nested.js';
import type { ReadOptions } from '../options.js';
import { asSpread, mayBeErrorOf } from '../roles/errors.js';
import { isAskedFor, namesAskedFor } from '../roles/lookup.js';
import { keyOf, NAMES } from '../roles/vocabulary.js';
import { checkShape, columnsOfMatrix, constantColumn, NO_TEXTS, sizeOf, spread, stack } from '../table/table.js';
import type { ArrayColumn, ArraySet, Table } from '../table/table.js';
import { isWide } from './wide.js';

/** A lone matrix with at most this many rows, and more columns, holds a column of the table in each row. */
const FEW_ROWS = 5;

function tableOfMatrix({ source, isReversed }: ArraySet, matrix: ArrayColumn): Table {
  const [height, width = 1] = matrix.shape;
  const isTransposed = isReversed ? height < width : height <= FEW_ROWS && width > FEW_ROWS;
  const [count, length] = isTransposed ? [width, height] : [height, width];
  checkShape(source, count, length);
  const columns = columnsOfMatrix(isTransposed ? spread(matrix, [1, 0], [count, length]) : matrix, length);
  return { source, count, columns, locate: locateRow, warnings: [] };
}

/** Vectors for each size, such as `L8/T` and `L8/binder`, which may differ in length. */
function tableOfVectors(source: string, vectors: readonly ArrayColumn[]): Table {
  const count = vectors.reduce((longest, { values }) => Math.max(longest, values.length), 0);
  checkShape(source, count, vectors.length);
  const columns = vectors.map((vector) => stack([vector, constantColumn('', NaN, count - vector.values.length)]));
  return { source, count, columns, locate: locateRow, warnings: [] };
}

/** Something for each axis, in the order of the user's own indices. */
function asWritten<Item>({ isReversed }: ArraySet, items: readonly Item[]): readonly Item[] {
  return isReversed ? items.toReversed() : items;
}

/** The axes of the grid at which an array could start. */
function fittingAxes({ shape }: ArrayColumn, grid: readonly number[]): number[] {
  return indicesWhere(grid.length + 1, (first) => shape.every((length, axis) => grid[first + axis] === length));
}

/** Offers the ways in which the vectors of L and T fit, with `_` for another axis. */
function unclearAxes(set: ArraySet, name: string, grid: readonly number[], roles: [string, ArrayColumn][]): InputError {
  let ways = [grid.map(() => '_')];
  for (const [role, array] of roles) {
    const axes = fittingAxes(array, grid);
    ways = ways.flatMap((way) => axes.filter((at) => way[at] === '_').map((at) => way.with(at, role)));
  }
  const flags = ways.map((way) => `--axes ${asWritten(set, way).join()}`.replace(/(?:,_)+$/, ''));
  const order = set.isReversed ? ', in the order of the indices in Julia or MATLAB' : '';
  return new InputError(
    `${set.source}: ${printable(name)} fits more than one axis of the ${asWritten(set, grid).join(' x ')} arrays; say which with ${flags.join(' or ')}${order}`,
  );
}

/** For each array, the axis where it starts: the only one of its length, the one that the user names, or the one left. */
function firstAxes(set: ArraySet, grid: readonly number[], options: ReadOptions): (number | undefined)[] {
  const named = asWritten(set, range(grid.length)).map((axis) => options.axes?.[axis]);
  const lists = set.arrays.filter((array) => array.shape.length > 0 && fittingAxes(array, grid).length > 0);
  const candidates = (role: string, names: readonly string[]): ArrayColumn[] => {
    const asked = namesAskedFor([options.columns?.[role]]);
    if (options.columns?.[role] !== undefined) return lists.filter(({ name }) => asked.includes(name));
    return names.flatMap((usual) => lists.filter(({ name }) => keyOf(name) === usual));
  };
  const [sizes, temperatures] = [candidates('L', NAMES.anySize), candidates('T', NAMES.anyControl)];
  const roles = Object.entries({ L: sizes[0], T: temperatures[0] }).filter(([, array]) => array);
  const known = set.arrays.map((array) => {
    const [fitting, role] = [fittingAxes(array, grid), roles.find(([, one]) => one === array)?.[0]];
    if (fitting.length < 2 || array.values.length === 1) return fitting[0];
    const stated = fitting.find((axis) => named[axis] === array.name || (role && named[axis] === role));
    if (stated === undefined && role) throw unclearAxes(set, array.name, grid, roles);
    return stated;
  });
  const taken = known.filter((_, at) => set.arrays[at].shape.length === 1);
  return set.arrays.map((array, at) => {
    const left = fittingAxes(array, grid).filter((axis) => !taken.includes(axis));
    // With no axis left, the N beside L goes with it.
    const role = sizes.includes(array) ? 'L' : temperatures.includes(array) && 'T';
    return known[at] ?? (left.length === 1 ? left[0] : fittingAxes(array, grid).find((axis) => named[axis] === role));
  });
}

/** The axes of an array that was saved with them in another order, if their lengths tell them apart. */
function reorderedAxes({ shape }: ArrayColumn, grid: readonly number[]): number[] | null {
  const axes = shape.map((length) => (grid.indexOf(length) === grid.lastIndexOf(length) ? grid.indexOf(length) : -1));
  return axes.includes(-1) || new Set(axes).size < grid.length ? null : axes;
}

/**
 * Lines arrays up as a table, with a row for each element of the observable: of the array asked for, or else the
 * largest. Smaller arrays, such as the vectors of L and T, repeat along the axes that they lack.
 */
export function tableOfArrays(set: ArraySet, options: ReadOptions): Table {
  const { source } = set;
  const squeezed = (array: ArrayColumn): ArrayColumn => ({ ...array, shape: array.shape.filter((size) => size !== 1) });
  const arrays = shortenNames(set.arrays).map(squeezed);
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
  const placed = firstAxes({ ...set, arrays }, grid, options).map((first, at) => {
    const array = arrays[at];
    if (first !== undefined) return { array, axes: array.shape.map((_, axis) => first + axis) };
    const matters = isError(array) || asSpread(array) || isCalled(array, chosen);
    return { array, axes: matters ? reorderedAxes(array, grid) : null };
  });
  // An axis with no vector gets its index, from 1, so that its slices can be told apart.
  for (const [number, axis] of asWritten(set, range(grid.length)).entries()) {
    if (grid.length < 2 || placed.some(({ axes }) => axes?.join() === String(axis))) continue;
    const values = new Float64Array(grid[axis]).map((_, at) => at + 1);
    const index = { name: `axis${number + 1}`, values, texts: NO_TEXTS, shape: [grid[axis]] };
    placed.push({ array: { ...index, origin: 'label', hint: 'index' }, axes: [axis] });
  }
  checkShape(source, sizeOf(grid), placed.filter(({ axes }) => axes).length);
  const columns = placed.flatMap(({ array, axes }) => {
    const hint = array.hint ?? (axes?.length === 1 && grid.length > 1 ? 'axis' : undefined);
    return axes ? [spread({ ...array, hint }, axes, grid)] : [];
  });
  const warnings = placed
    .filter(({ array, axes }) => !axes && isError(array))
    .map(({ array: { name, shape } }): Warning =>
      warning(
        'unused-array',
        `${source}: ${printable(name)} may hold the errors, but was not used, since its shape ${shape.join(' x ')} does not fit the ${grid.join(' x ')} of ${printable(observable.name)}`,
      ),
    );
  const indices = (row: number): number[] =>
    grid.map((length, axis) => Math.floor(row / sizeOf(grid.slice(axis + 1))) % length);
  return { source, count: sizeOf(grid), columns, locate: (row) => `index [${indices(row).join(', ')}]`, warnings };
}
