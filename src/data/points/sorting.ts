import { gather } from '../../numeric/statistics.js';
import { cellAt, type Column } from '../table/table.js';

/** Rows in sorted order, cut into groups that have the same L and T. */
export interface Groups {
  /** L, T, and whatever else the rows of a group agree in. */
  readonly keys: readonly Float64Array[];
  readonly order: Uint32Array;
  /** Where each group starts in `order`, and where the last one ends. */
  readonly starts: readonly number[];
}

/** Sorts by `keys`, then by `ties`. Rows that agree in all the keys form a group. */
export function sortRows(keys: readonly Float64Array[], ties: readonly Float64Array[]): Groups {
  const all = [...keys, ...ties];
  const order = new Uint32Array(keys[0].length).map((_, row) => row);
  order.sort((a, b) => {
    for (const values of all) if (values[a] !== values[b]) return values[a] - values[b];
    return 0;
  });
  const starts = [0];
  for (let at = 1; at < order.length; at++)
    if (keys.some((values) => values[order[at]] !== values[order[at - 1]])) starts.push(at);
  starts.push(order.length);
  return { keys, order, starts };
}

export function membersOf({ order, starts }: Groups, group: number): Uint32Array {
  return order.subarray(starts[group], starts[group + 1]);
}

/** The row of each group that was given first. */
export function firstRows(groups: Groups): number[] {
  return groups.starts.slice(1).map((_, group) => membersOf(groups, group).reduce((a, b) => Math.min(a, b)));
}

export function valuesByGroup(values: Float64Array, groups: Groups): Float64Array[] {
  const sorted = gather(values, groups.order);
  return groups.starts.slice(1).map((end, group) => sorted.subarray(groups.starts[group], end));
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
