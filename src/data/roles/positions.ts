import { distinct, extent } from '../../numeric/statistics.js';
import { isSwept, numbersIn, seemsNumeric, varies, type Column, type Table } from '../table/table.js';
import { FAILURE_NAMES, isNamed, OBSERVABLE_NAMES, SHOT_NAMES, SIZE_NAMES, TEMPERATURE_NAMES } from './vocabulary.js';
import { asSpread } from './errors.js';

/** Sizes repeat, as a temperature that was swept does not. A few rows are too few to tell. */
function holdsSizes(column: Column): boolean {
  const values = numbersIn(column);
  const sizes = distinct(values);
  if (sizes.every(Number.isInteger)) return sizes.length < values.length || values.length <= 3;
  return 2 * sizes.length <= values.length;
}

function holdsWholeNumbers(column: Column): boolean {
  return numbersIn(column).every(Number.isInteger);
}

/** BSA's `ID L T A dA`, where the observables are numbered from 0 or 1. */
export function isNumberedByObservable(columns: readonly Column[]): boolean {
  if (columns.length !== 5 || !holdsWholeNumbers(columns[0]) || !holdsWholeNumbers(columns[1])) return false;
  const ids = distinct(numbersIn(columns[0]));
  const areFew = 4 * ids.length <= columns[0].values.length;
  return areFew && (ids[0] === 0 || ids[0] === 1) && ids[ids.length - 1] < 2 * ids.length + 2 && holdsSizes(columns[1]);
}

/** The columns of numbers, without those of a `+-` or of the file's name. One of gaps among them keeps its place. */
export function valueColumns(table: Table): Column[] {
  const own = table.columns.filter((column) => !column.origin && !column.isGrouping);
  const inner = own.slice(own.findIndex(seemsNumeric), own.findLastIndex(seemsNumeric) + 1);
  return inner.filter((column) => column.texts.size === 0 || seemsNumeric(column));
}

/** Whether a table starts with its sizes. `label` is the size that its name, header or comments give. */
function startsWithSizes(columns: readonly Column[], label: Column | undefined): boolean {
  const [first, second] = columns;
  if (columns.length < 3 || !holdsSizes(first)) return false;
  if (label && extent(first.values).includes(label.values[0])) {
    return !varies(label) || label.values.every((size, row) => size === first.values[row]);
  }
  // Then what repeats in the first column may be the temperature of several runs.
  if (label?.name === 'L' && (columns.length === 3 || varies(label))) return false;
  return holdsWholeNumbers(first) || !(label || (holdsWholeNumbers(second) && holdsSizes(second)));
}

function standardOrder(table: Table): string[] {
  const columns = valueColumns(table);
  if (isNumberedByObservable(columns)) return ['observable', 'L', 'T', 'A', 'dA'];
  const labels = table.columns.filter(({ origin, isGrouping }) => origin === 'label' && !isGrouping);
  const size = labels.find(({ name }) => isNamed(name, ...SIZE_NAMES));
  const isStated = (name: string): boolean => labels.some((label) => label.isStated && label.name === name);
  if (isStated('T')) return size ? ['A'] : ['L', 'A', 'dA'];
  if (startsWithSizes(columns, size)) return ['L', 'T', 'A', 'dA'];
  if (!size) return [];
  // A field in the name, as in L8_h0.1, is a setting if the file starts with a sweep of its own.
  const isSweep =
    columns.length > 1 && isSwept(columns[0]) && !holdsWholeNumbers(columns[0]) && columns[0].values.length > 3;
  const names = isSweep ? TEMPERATURE_NAMES.slice(0, 2) : TEMPERATURE_NAMES;
  return labels.some(({ name }) => isNamed(name, ...names)) ? ['A'] : ['T', 'A', 'dA'];
}

/** Whether the headers, though they lack the usual names of L and T, speak against these roles. */
function contradicts(columns: readonly Column[], order: readonly string[]): boolean {
  const isObservable = (role: string): boolean =>
    isNamed(columns[order.indexOf(role)]?.name ?? '', ...OBSERVABLE_NAMES);
  return (
    (isObservable('A') && isObservable('dA')) ||
    columns.some(
      (column, at) =>
        isNamed(column.name, TEMPERATURE_NAMES[2], FAILURE_NAMES) || (asSpread(column) && order[at] !== 'dA'),
    )
  );
}

/**
 * The roles of a table with no header, or none with a usual name: `L T A [dA]`, or `T A [dA]` if the file's name has
 * the size. With more columns than that, only L and T are known.
 */
export function rolesByPosition(table: Table): Map<string, Column> {
  const isUsual = ({ name, origin, isGrouping }: Column): boolean =>
    origin !== 'label' && !isGrouping && isNamed(name, ...SIZE_NAMES, ...TEMPERATURE_NAMES.slice(0, 2), SHOT_NAMES[0]);
  if (table.columns.some(isUsual)) return new Map();
  const columns = valueColumns(table);
  const order = standardOrder(table);
  // A column that brings its errors along needs no dA after it.
  const width = columns[order.indexOf('A')]?.errors ? order.indexOf('A') + 1 : order.length;
  const known = contradicts(columns, order) ? ['L'] : columns.length > width ? ['L', 'T'] : order;
  const roles = columns.slice(0, order.length).map((column, at) => [order[at], column] as const);
  return new Map(roles.filter(([role]) => known.includes(role)));
}
