import { extent, indicesWhere, range } from '../../numeric/statistics.js';
import { cellAt, type Column } from '../table/table.js';
import type { Rows } from './rows.js';

/** Rows in sorted order, cut into groups. */
export type Groups = readonly (readonly number[])[];

/** The rows of one observable from all its files, with those of each point together. */
export interface GroupedRows extends Rows {
  /** The rows of each file. */
  readonly parts: readonly Rows[];
  /** For each row, which of those files it is from. */
  readonly files: Float64Array;
  /** L, T, and whatever else the rows of a group agree in. */
  readonly keys: readonly Float64Array[];
  readonly groups: Groups;
}

/** Sorts by `keys`, then by `ties`. Rows that agree in all the keys form a group. */
export function groupRows(keys: readonly Float64Array[], ties: readonly Float64Array[] = []): Groups {
  const all = [...keys, ...ties];
  const order = range(keys[0].length).sort((a, b) => {
    for (const values of all) if (values[a] !== values[b]) return values[a] - values[b];
    return 0;
  });
  const isNew = (at: number): boolean => keys.some((values) => values[order[at]] !== values[order[at - 1]]);
  const starts = indicesWhere(order.length, (at) => at === 0 || isNew(at));
  return starts.map((start, group) => order.slice(start, starts[group + 1]));
}

/** The row of each group that was given first. */
export function firstRows(groups: Groups): number[] {
  return groups.map((members) => extent(members)[0]);
}

/** Whether a column differs between the rows of some group. */
export function differsInGroups(column: Column, groups: Groups): boolean {
  return groups.some((members) => members.some((row) => !Object.is(cellAt(column, row), cellAt(column, members[0]))));
}
