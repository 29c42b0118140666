import { InputError } from '../../base/errors.js';
import { printable } from '../../base/wording.js';
import { ColumnBuilder, columnOf, toCell } from './cells.js';
import { checkShape, sizeOf, type ArrayColumn, type Table } from './table.js';

const MOST_DIMENSIONS = 8;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

export function locateRow(row: number): string {
  return `row ${row + 1}`;
}

/** An array from a number or from nested lists. A list that is shorter than its neighbours ends in missing values. */
export function arrayOf(source: string, name: string, value: unknown): ArrayColumn {
  const shape: number[] = [];
  const measure = (item: unknown, depth: number): void => {
    if (!isList(item)) return;
    if (depth >= MOST_DIMENSIONS)
      throw new InputError(`${source}: the lists of ${printable(name)} are nested too deep`);
    shape[depth] = Math.max(shape[depth] ?? 0, item.length);
    for (let index = 0; index < item.length; index++) measure(item[index], depth + 1);
  };
  measure(value, 0);
  checkShape(source, sizeOf(shape), 1);
  const builder = new ColumnBuilder(sizeOf(shape));
  const fill = (item: unknown, depth: number, offset: number): void => {
    if (depth === shape.length) return builder.set(offset, toCell(item));
    if (item === null || item === undefined) return;
    if (!isList(item)) throw new InputError(`${source}: ${printable(name)} mixes numbers and lists`);
    for (let index = 0; index < item.length; index++) fill(item[index], depth + 1, offset * shape[depth] + index);
  };
  fill(value, 0, 0);
  return { ...builder.finish(name), shape };
}

/** A table from its rows. With no names, the columns are known by position. */
export function tableOfRows(source: string, names: readonly string[], rows: readonly ArrayLike<unknown>[]): Table {
  const width = rows.reduce((widest, { length }) => Math.max(widest, length), names.length);
  checkShape(source, rows.length, width);
  const columns = Array.from({ length: width }, (_, at) => {
    const cells = rows.map((row) => row[at]);
    return { ...columnOf(names[at] ?? '', cells), title: names[at] ? undefined : `column ${at + 1}` };
  });
  return { source, count: rows.length, columns, locate: locateRow, warnings: [] };
}
