// MATLAB's cells and Julia's vectors of vectors.
import { LIMITS } from '../../base/limits.js';
import { arrayOf } from '../table/nested.js';
import { fromColumnMajor, NO_TEXTS, type ArrayColumn } from '../table/table.js';
import type { Member } from './stored.js';

/** The same array with its axes in the opposite order. */
export function transposed(array: ArrayColumn): ArrayColumn {
  return fromColumnMajor({ ...array, shape: array.shape.toReversed() });
}

function nestedLists({ items, values }: ArrayColumn): ArrayLike<unknown> {
  return items?.map(nestedLists) ?? values;
}

/**
 * A list of vectors of numbers as one array, with the axes of the list first. A shorter vector ends in missing values.
 * The cells have the first index running fastest. Any but vectors stay apart, as `name/1` and so on.
 */
export function listOf<Cell>(
  name: string,
  shape: readonly number[],
  cells: ArrayLike<Cell>,
  read: (name: string, cell: Cell) => Member[],
): Member[] {
  const members = Array.from(cells).flatMap((cell, at) => read(`${name}/${at + 1}`, cell));
  const items = members
    .filter((member, at) => member.name === `${name}/${at + 1}` && !('cause' in member))
    .map((member): ArrayColumn => ({ values: new Float64Array(), texts: NO_TEXTS, shape: [0], ...member }))
    .filter((item) => item.texts.size === 0 && (item.items ?? item.shape.filter((length) => length > 1).length < 2));
  const longest = items.reduce((most, { values }) => Math.max(most, values.length), 0);
  const depths = new Set(
    items.filter(({ values }) => values.length > 0).map((item) => item.items && item.shape.length),
  );
  const isRegular = items.length === cells.length && items.length === members.length && depths.size === 1;
  if (!isRegular || longest * items.length > LIMITS.rows) return members;
  const places = fromColumnMajor({ ...items[0], values: Float64Array.from(items.keys()), shape }).values;
  const ordered = Array.from(places, (place) => items[place]);
  const array = arrayOf(name, name, ordered.map(nestedLists));
  return [{ ...array, shape: [...shape, ...array.shape.slice(1)], items: ordered }];
}
