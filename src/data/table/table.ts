import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Warning } from '../../base/warning.js';
import { printable } from '../../base/wording.js';
import { gather, range, sum } from '../../numeric/statistics.js';

/** One column of a table, with no role yet. */
export interface Column {
  /** The header, or nothing. */
  readonly name: string;
  /** What stands below the header, as in a row of units. */
  readonly unit?: string;
  /** Where it is in a file of nested groups, if the name is only the last part of that. */
  readonly path?: string;
  /** NaN where a cell is missing or holds text. */
  readonly values: Float64Array;
  /** By row, the cells that hold text. */
  readonly texts: ReadonlyMap<number, string>;
  /** The errors that were written with the values, as in `0.44(2)` or `0.44 +- 0.02`. */
  readonly errors?: Column;
  /**
   * Plain cells have none. `triple`: the sign or the error of `value +- error`. `metadata`: a key of a JSON cell.
   * `count`: a key of a JSON cell of counts. `label`: a value in the file's name or in a comment.
   */
  readonly origin?: 'triple' | 'metadata' | 'count' | 'label';
  /**
   * What the layout adds. `stated`: the user's own pattern or list gave it. `incidental`: it is in a path, but has no
   * known meaning, or is the same in all the paths of a size. `doubtful`: it is the 2 of `T2_25`. `axis`: a vector along
   * one axis of an array. `index`: it counts along an axis that has no vector.
   */
  readonly hint?: 'stated' | 'incidental' | 'doubtful' | 'axis' | 'index';
  /** Whether the rows were split by its values, so that it can play no role. */
  readonly isGrouping?: boolean;
  /** How messages call the column, if not by its header. */
  readonly title?: string;
  /** The columns that it was computed from. */
  readonly inputs?: readonly Column[];
}

/** What every format is read into. */
export interface Table {
  /** The file, as messages call it. */
  readonly source: string;
  readonly count: number;
  readonly columns: readonly Column[];
  /** Where a row is in the file, such as `line 12`. */
  readonly locate: (row: number) => string;
  readonly warnings: readonly Warning[];
  /** A pattern for `fromName` that would take L or T from numbers in the file's name that nothing explains. */
  readonly likelyPattern?: string;
}

/** An array of any number of dimensions, with its last index running fastest. */
export interface ArrayColumn extends Column {
  readonly shape: readonly number[];
  /** The vectors that it was made of, if the file has it as a list of those. */
  readonly items?: readonly ArrayColumn[];
}

/** What a file of arrays is read into, before they are lined up as a table. */
export interface ArraySet {
  readonly source: string;
  readonly arrays: readonly ArrayColumn[];
  /** The arrays that could not be read, and why. */
  readonly unread?: ReadonlyMap<string, string>;
  /** Whether the program that wrote them, Julia, has their axes the other way round. */
  readonly isReversed?: boolean;
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((product, length) => product * length, 1);
}

export const NO_TEXTS: ReadonlyMap<number, string> = new Map();

export function constantColumn(name: string, value: number, count: number): Column {
  return { name, values: new Float64Array(count).fill(value), texts: NO_TEXTS };
}

/** One value for a whole table, from outside its cells. */
export interface Label extends Pick<Column, 'name' | 'title' | 'hint'> {
  readonly value: number | string;
}

export function labelColumn({ value, ...rest }: Label, count: number): Column {
  const isText = typeof value === 'string';
  const texts = isText ? new Map(Array.from({ length: count }, (_, row) => [row, value])) : NO_TEXTS;
  return { ...rest, values: new Float64Array(count).fill(isText ? NaN : value), texts, origin: 'label' };
}

export function computedColumn(title: string, inputs: readonly Column[], values: Float64Array): Column {
  return { name: '', title, values, texts: NO_TEXTS, inputs };
}

/** The columns of the file that a column comes from. */
export function sourcesOf(column: Column): Column[] {
  return column.inputs ? [...new Set(column.inputs.flatMap(sourcesOf))] : [column];
}

export function titleOf(column: Column): string {
  return printable(column.title ?? column.name);
}

/** Whether there are more numbers than texts. */
export function isNumeric({ values, texts }: Column): boolean {
  let numbers = 0;
  for (let row = 0; row < values.length && numbers <= texts.size; row++) if (!Number.isNaN(values[row])) numbers++;
  return numbers > texts.size;
}

/** Whether it holds numbers or was meant to. Such a column must be refused for its bad cells, not passed over. */
export function seemsNumeric(column: Column): boolean {
  return isNumeric(column) || /^[-+(]?\d*[.,]\d/.test(column.texts.values().next().value ?? '');
}

/** The numbers of a column, without its gaps. */
export function numbersIn({ values }: Column): Float64Array {
  return values.includes(NaN) ? values.filter((value) => !Number.isNaN(value)) : values;
}

export function varies(column: Column): boolean {
  return numbersIn(column).some((value, _, numbers) => value !== numbers[0]);
}

export function isWhole(column: Column): boolean {
  return numbersIn(column).every(Number.isInteger);
}

/** The different cells of a column, or null if there are more than `most`. */
export function fewValues(column: Column, most: number): (string | number)[] | null {
  const values = new Set<string | number>();
  for (let row = 0; row < column.values.length && values.size <= most; row++) values.add(cellAt(column, row));
  return values.size <= most ? [...values] : null;
}

/** Whether a column takes each of its values so many times, on average. */
export function repeats(column: Column, times: number): boolean {
  return fewValues(column, Math.max(1, column.values.length / times)) !== null;
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function cellAt(column: Column, row: number): string | number {
  return column.texts.get(row) ?? column.values[row];
}

export function takeRows(column: Column, rows: ArrayLike<number>): Column {
  const texts = new Map<number, string>();
  for (let row = 0; column.texts.size > 0 && row < rows.length; row++) {
    const text = column.texts.get(rows[row]);
    if (text !== undefined) texts.set(row, text);
  }
  const errors = column.errors && takeRows(column.errors, rows);
  return { ...column, values: gather(column.values, rows), texts, errors };
}

export function takeTable(table: Table, rows: ArrayLike<number>): Table {
  const columns = table.columns.map((column) => takeRows(column, rows));
  return { ...table, count: rows.length, columns, locate: (row) => table.locate(rows[row]) };
}

/** Where each of some pieces starts, if they are laid end to end. */
export function startsOf(lengths: readonly number[]): number[] {
  let end = 0;
  return lengths.map((length) => (end += length) - length);
}

export function concatenate(arrays: readonly Float64Array[]): Float64Array {
  if (arrays.length === 1) return arrays[0];
  const lengths = arrays.map(({ length }) => length);
  const whole = new Float64Array(sum(lengths));
  startsOf(lengths).forEach((start, at) => whole.set(arrays[at], start));
  return whole;
}

/** One column below another, under the name of the first. */
export function stack(columns: readonly Column[]): Column {
  if (columns.length === 1) return columns[0];
  const texts = new Map<number, string>();
  for (const [at, start] of startsOf(columns.map(({ values }) => values.length)).entries())
    for (const [row, text] of columns[at].texts) texts.set(start + row, text);
  const errors = columns.some((column) => column.errors)
    ? stack(columns.map((column) => column.errors ?? constantColumn('', NaN, column.values.length)))
    : undefined;
  return { ...columns[0], values: concatenate(columns.map((column) => column.values)), texts, errors };
}

/** One table below another. A column that one of them lacks has gaps there. `describe` says where a row of each is. */
export function stackTables(tables: readonly Table[], describe: (table: number, place: string) => string): Table {
  const { source } = tables[0];
  const counts = tables.map(({ count }) => count);
  const [starts, count] = [startsOf(counts), sum(counts)];
  const kindOf = ({ name, title }: Column): string => name + title;
  const kinds = new Map(tables.flatMap(({ columns }) => columns).map((column) => [kindOf(column), column]));
  checkShape(source, count, kinds.size);
  const columns = [...kinds].map(([kind, like]) => {
    const gaps = (rows: number): Column => ({ ...like, errors: undefined, ...constantColumn(like.name, NaN, rows) });
    return stack(tables.map((table) => table.columns.find((one) => kindOf(one) === kind) ?? gaps(table.count)));
  });
  const locate = (row: number): string => {
    const at = starts.findLastIndex((start) => start <= row);
    return describe(at, tables[at].locate(row - starts[at]));
  };
  return { source, count, columns, locate, warnings: tables.flatMap(({ warnings }) => warnings) };
}

/** An array over a grid, from one that runs along these of its axes, in this order. Along the others it repeats. */
export function spread(array: Column, axes: readonly number[], grid: readonly number[]): ArrayColumn {
  const strides = grid.map((_, axis) => sizeOf(grid.slice(axis + 1)));
  const placeOf = (row: number): number =>
    axes.reduce((place, axis) => place * grid[axis] + (Math.floor(row / strides[axis]) % grid[axis]), 0);
  const places = new Int32Array(sizeOf(grid)).map((_, row) => placeOf(row));
  return { ...takeRows(array, places), shape: grid };
}

/** The same array, from the elements of one that is stored with its first index running fastest. */
export function fromColumnMajor(array: ArrayColumn): ArrayColumn {
  return spread(array, [...array.shape.keys()].reverse(), array.shape);
}

/** The columns of a matrix of this width, which are known by their positions. */
export function columnsOfMatrix(matrix: Column, width: number): Column[] {
  return range(width).map((at) => {
    const rows = new Int32Array(matrix.values.length / width).map((_, row) => row * width + at);
    return { ...takeRows(matrix, rows), name: '', path: undefined, title: `column ${at + 1}` };
  });
}

/** To be called before a table of this shape is allocated. */
export function checkShape(source: string, rows: number, columns: number): void {
  const sizes = { rows, columns, cells: rows * columns };
  const excess = (['rows', 'columns', 'cells'] as const).find((what) => sizes[what] > LIMITS[what]);
  if (excess) throw new InputError(`${source} is too large: the limit is ${LIMITS[excess]} ${excess}`);
}

export function cellError(table: Table, row: number, column: Column, cause: string): InputError {
  const name = (column.title === undefined ? 'column ' : '') + titleOf(column);
  return new InputError(`${table.source}, ${table.locate(row)}, ${name}: ${cause}`);
}

/** Refuses a cell that holds text, or an infinite number. */
export function checkCell(table: Table, row: number, column: Column): void {
  const cell = cellAt(column, row);
  if (typeof cell === 'string') {
    const hint = /^[-+]?\d[\d.,\s]*$/.test(cell) ? ' (use one decimal mark, and no thousands separators)' : '';
    throw cellError(table, row, column, `"${printable(cell)}" is not a number${hint}`);
  }
  if (Math.abs(cell) === Infinity) throw cellError(table, row, column, `${cell} is not a finite number`);
}

/** Whether each of these columns has a value in this row. Text or infinity in any of them is refused. */
export function isComplete(table: Table, row: number, columns: readonly Column[]): boolean {
  if (columns.every(({ values }) => Number.isFinite(values[row]))) return true;
  for (const column of columns) checkCell(table, row, column);
  return false;
}
