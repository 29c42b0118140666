import { InputError } from '../../base/errors.js';
import { assemble } from '../points/assemble.js';
import { columnOf } from '../table/cells.js';
import { isList, locateRow, tableOfRows } from '../table/nested.js';
import type { TableOptions } from '../options.js';
import { select } from '../points/select.js';
import type { Dataset, Series } from '../series.js';
import { checkShape, constantColumn, groupBy, NO_TEXTS, stack, type Column } from '../table/table.js';

/** Columns of equal length. An object may have further ones, for a scaling form of your own. */
export interface DataColumns {
  /** The system size. */
  readonly L: ArrayLike<number>;
  /** The temperature, or whatever drives the transition. */
  readonly T: ArrayLike<number>;
  /** The observable. */
  readonly A: ArrayLike<number>;
  /** The standard error of A. */
  readonly dA?: ArrayLike<number>;
}

/** The points of one size. */
export interface SizeColumns extends Omit<DataColumns, 'L'> {
  /** The system size. */
  readonly L: number;
}

/** An observable on a grid: `A[i][j]` is its value at `L[i]` and `T[j]`. */
export interface DataMatrix extends Pick<DataColumns, 'L' | 'T'> {
  /** The observable, with one row for each size. */
  readonly A: readonly ArrayLike<number>[];
  /** The standard errors, in the same shape. */
  readonly dA?: readonly ArrayLike<number>[];
}

/** What plots and pages call the columns. Each defaults to its key. */
export interface DataLabels {
  /** The system size, such as `N`. */
  readonly L?: string;
  /** What drives the transition, such as `p` or `beta`. */
  readonly T?: string;
  /** The observable. */
  readonly A?: string;
}

/** What is needed of a data frame. One of Danfo has it. */
export interface DataFrameLike {
  /** The headers. */
  readonly columns: readonly (string | number)[];
  /** The rows. */
  readonly values: readonly unknown[];
}

function toColumns(arrays: object, source: string): Column[] {
  const entries = Object.entries(arrays).filter(([, values]) => values !== undefined);
  const lacking = ['L', 'T', 'A'].find((role) => !entries.some(([name]) => name === role));
  if (lacking) throw new InputError(`${source}: there is no array ${lacking}`);
  return entries.map(([name, values]) => {
    if (!isList(values)) throw new InputError(`${source}: ${name} is not an array`);
    const { length } = (arrays as DataColumns).A;
    if (values.length !== length)
      throw new InputError(`${source}: ${name} has ${values.length} values, but A has ${length}`);
    checkShape(source, length, entries.length);
    return values instanceof Float64Array ? { name, values, texts: NO_TEXTS } : columnOf(name, values);
  });
}

function fromColumns(columns: readonly Column[], { L = 'L', T = 'T', A = 'A' }: DataLabels): Dataset {
  if ([L, T, A].some((label) => typeof label !== 'string')) throw new InputError('a label must be text');
  const names = columns.map(({ name }) => name);
  const table = { source: 'the data', count: columns[0].values.length, columns, locate: locateRow, warnings: [] };
  const options = { columns: { L: 'L', T: 'T', A: 'A', dA: names.includes('dA') ? 'dA' : 'none' }, controls: names };
  const { series, ...rest } = assemble(select([table], options), options);
  return { ...rest, series: series.map((one) => ({ ...one, label: A })), labels: { L, T }, sources: [], notes: [] };
}

export function fromArrays(arrays: DataColumns, labels: DataLabels): Dataset {
  return fromColumns(toColumns(arrays, 'the data'), labels);
}

export function fromSizes(sizes: readonly SizeColumns[], labels: DataLabels): Dataset {
  if (sizes.length === 0) throw new InputError('the data has no sizes');
  const blocks = sizes.map(({ L, T, A, dA }) => {
    if (!dA !== !sizes[0].dA) throw new InputError('give dA for every size, or for none');
    return toColumns({ L: constantColumn('L', L, A?.length).values, T, A, dA }, `size ${L}`);
  });
  const columns = blocks[0].map((_, at) => stack(blocks.map((block) => block[at])));
  return fromColumns(columns, labels);
}

export function fromMatrix({ L, T, A, dA }: DataMatrix, labels: DataLabels): Dataset {
  const misfit = (dA ? [A, dA] : [A]).find(({ length }) => length !== L.length);
  if (misfit)
    throw new InputError(`a matrix needs one row for each of the ${L.length} sizes, and has ${misfit.length}`);
  const sizes = Array.from(L, (size, row) => ({ L: size, T, A: A[row], dA: dA?.[row] }));
  return fromSizes(sizes, labels);
}

export function fromDataFrame({ columns, values }: DataFrameLike, options: TableOptions): Dataset {
  if (!Array.isArray(columns) || !Array.isArray(values) || !values.every(isList)) {
    throw new InputError('a data frame needs `columns`, its headers, and `values`, its rows');
  }
  // A frame that was made without headers numbers its columns from 0.
  const isUnnamed = columns.every((name, at) => String(name) === String(at));
  const table = tableOfRows('the data frame', isUnnamed ? [] : columns.map(String), values);
  return { ...assemble(select([table], options), options), sources: [] };
}

/** The columns that all observables have, one below another, each column only once. */
export function plainColumns(series: readonly Series[]): Record<string, number[] | string[]> {
  const synonyms = groupBy(Object.keys(series[0].columns), (name) => series[0].columns[name]);
  const names = [...synonyms.values()]
    .map(([name]) => name)
    .filter((name) => series.every(({ columns }) => Object.hasOwn(columns, name)));
  const columns = Object.fromEntries(names.map((name) => [name, series.flatMap((one) => [...one.columns[name]])]));
  if (series.length === 1) return columns;
  return { ...columns, observable: series.flatMap(({ name, count }) => Array<string>(count).fill(name)) };
}
