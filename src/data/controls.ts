import { InputError } from '../base/errors.js';
import { cellAt, listed, printable, titleOf, type Column } from './table.js';
import {
  BOOKKEEPING_NAMES,
  COUNT_NAMES,
  identifierOf,
  isNamed,
  SETTING_NAMES,
  TEMPERATURE_NAMES,
} from './vocabulary.js';

/** Rows in sorted order, cut into groups that have the same L and T. */
export interface Groups {
  readonly order: Uint32Array;
  /** Where each group starts in `order`, and where the last one ends. */
  readonly starts: readonly number[];
}

/** So many numbers in a row, from 0 or 1, count samples. */
const SHORTEST_COUNTER = 5;

export function membersOf({ order, starts }: Groups, group: number): Uint32Array {
  return order.subarray(starts[group], starts[group + 1]);
}

/** Whether a column differs between rows that have the same L and T. */
export function differsInGroups(column: Column, { order, starts }: Groups): boolean {
  for (let group = 0; group + 1 < starts.length; group++) {
    for (let at = starts[group] + 1; at < starts[group + 1]; at++) {
      if (!Object.is(cellAt(column, order[at]), cellAt(column, order[at - 1]))) return true;
    }
  }
  return false;
}

/** The values of a column, or null if there are more than `most`. */
function fewValues(column: Column, most: number): (string | number)[] | null {
  const values = new Set<string | number>();
  for (let row = 0; row < column.values.length && values.size <= most; row++) values.add(cellAt(column, row));
  return values.size <= most ? [...values] : null;
}

/** What is set takes the same values at every point, and what is measured does not. */
function repeatsItsValues(column: Column, groups: Groups): boolean {
  const patterns = new Map<string, number>();
  for (let group = 0; group + 1 < groups.starts.length; group++) {
    const values = Float64Array.from(membersOf(groups, group), (row) => column.values[row]).sort();
    if (values[0] === values[values.length - 1]) continue;
    patterns.set(values.join(), (patterns.get(values.join()) ?? 0) + 1);
  }
  const counts = [...patterns.values()];
  return (
    counts.length > 0 &&
    2 * counts.length <= counts.reduce((a, b) => a + b) &&
    counts.reduce((a, b) => a + b) * 4 >= groups.starts.length
  );
}

function isCounter(values: readonly (string | number)[]): boolean {
  const numbers = Float64Array.from(values, Number).sort();
  return (
    numbers.length >= SHORTEST_COUNTER &&
    numbers[0] <= 1 &&
    numbers.every((value, at) => value === Math.abs(numbers[0]) + at)
  );
}

/** The values of a column, if it looks as if they tell different systems apart. */
function controlValues(column: Column, groups: Groups, L: Float64Array, T: Float64Array): (string | number)[] | null {
  if (isNamed(column.name, BOOKKEEPING_NAMES, COUNT_NAMES)) return null;
  const isKnown = isNamed(column.name, SETTING_NAMES, ...TEMPERATURE_NAMES);
  const differs = differsInGroups(column, groups);
  const values = isKnown || differs ? fewValues(column, L.length / 2) : null;
  if (!values || values.length < 2) return null;
  if (isNamed(column.name, ['decoder'])) return values;
  if (differs) {
    const isSet =
      column.origin !== undefined || column.texts.size > 0 || (isKnown && values.length * 4 <= groups.starts.length);
    return isSet || (repeatsItsValues(column, groups) && (isKnown || !isCounter(values))) ? values : null;
  }
  // Two systems may have been scanned on different temperatures. A column that follows from L or from T is harmless.
  const { order } = groups;
  const changes = order.some(
    (row, at) => at > 0 && L[row] === L[order[at - 1]] && cellAt(column, row) !== cellAt(column, order[at - 1]),
  );
  return changes && !column.values.includes(NaN) && values.length * 4 <= new Set(T).size ? values : null;
}

/** Refuses rows that a second control parameter tells apart, since one curve through all of them would mean nothing. */
export function checkNoSecondControl(
  source: string,
  others: readonly Column[],
  groups: Groups,
  L: Float64Array,
  T: Float64Array,
): void {
  for (const column of others) {
    const values = controlValues(column, groups, L, T);
    if (!values) continue;
    const shown = values.map((value) => (typeof value === 'string' ? `"${printable(value)}"` : value));
    const name = identifierOf(column.name) || titleOf(column).replace('column ', '$');
    throw new InputError(
      `${source} mixes several values of ${titleOf(column)} (${listed(shown, 6)}), which looks like a second control parameter. ` +
        `Keep one with --where '${name}==${shown[0]}', use it in --x or as T in --columns, or give --pool if they are runs of one system`,
    );
  }
}
