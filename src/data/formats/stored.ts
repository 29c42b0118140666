import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { printable } from '../../base/wording.js';
import type { ReadOptions } from '../options.js';
import { isAskedFor, namesAskedFor } from '../roles/lookup.js';
import { arrayOf } from '../table/nested.js';
import { fromColumnMajor, NO_TEXTS, type ArrayColumn, type ArraySet } from '../table/table.js';
import { causeOf } from './bytes.js';
import { withFile } from './foreign.js';

/** A name that gives no array. With no cause, it is empty. */
interface Unread {
  readonly name: string;
  readonly cause?: string;
}

export type Member = ArrayColumn | Unread;

/** A variable of a file, before it is unpacked. */
export interface StoredArray {
  readonly name: string;
  /** How many values it has, or about how many. */
  readonly size: number;
  read(): Member[];
}

/** A failed checksum or a missing end. Unlike a member that we cannot read, it puts the whole file in doubt. */
export class Damage extends Error {}

/** Beside an observable, an array with this many times its values cannot be a column, whatever the types. */
const FAR_LARGER = 16;

/** Whatever fails in unpacking is damage. */
export function unpacking<Content>(name: string, unpack: () => Content): Content {
  try {
    return unpack();
  } catch (error) {
    throw new Damage(`${printable(name)} is damaged: ${causeOf(error)}`);
  }
}

/** What `read` gives, or why it failed. So one member blocks no other. */
export function attempt<Found>(name: string, read: () => Found[]): (Found | Unread)[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof Damage) throw error;
    return [{ name, cause: causeOf(error) }];
  }
}

/** Unpacks the arrays that may be used. One that cannot be read is refused only if it was asked for. */
export function readStored(source: string, stored: readonly StoredArray[], { columns = {} }: ReadOptions): ArraySet {
  const [wanted, measured] = [namesAskedFor(Object.values(columns)), namesAskedFor([columns.A, columns.failures])];
  const isAsked = ({ name }: { name: string }): boolean => isAskedFor(name, wanted);
  const observables = stored.filter(({ name }) => isAskedFor(name, measured));
  const largest =
    observables.length > 0 ? FAR_LARGER * observables.reduce((most, { size }) => Math.max(most, size), 100) : Infinity;
  const [read, unread] = [new Map<StoredArray, Member[]>(), new Map<string, string>()];
  let cells = 0;
  for (const array of stored.toSorted((a, b) => Number(isAsked(b)) - Number(isAsked(a)) || a.size - b.size)) {
    const members = attempt(array.name, () => {
      if (array.size > largest && !isAsked(array)) throw new Error('it is far larger than the observable');
      if (cells + array.size > LIMITS.cells) throw new Error(`it is too large: the limit is ${LIMITS.cells} cells`);
      return array.read();
    });
    for (const member of members) {
      if ('values' in member) cells += member.values.length;
      else if (member.cause) unread.set(member.name, withFile(member.cause, source));
    }
    read.set(array, members);
  }
  const missed = [...unread].find(([name]) => isAsked({ name }));
  if (missed) throw new InputError(`${source}: cannot read ${printable(missed[0])}: ${missed[1]}`);
  const arrays = stored.flatMap((array) => read.get(array) ?? []).filter((member) => 'values' in member);
  return { source, arrays, unread };
}

/** The same array with its axes in the opposite order. */
export function transposed(array: ArrayColumn): ArrayColumn {
  return fromColumnMajor({ ...array, shape: array.shape.toReversed() });
}

function nestedLists({ items, values }: ArrayColumn): ArrayLike<unknown> {
  return items?.map(nestedLists) ?? values;
}

/**
 * MATLAB's cell or Julia's vector of vectors as one array, with the axes of the list first. A shorter vector ends in
 * missing values. The cells have the first index running fastest. Any but vectors of numbers stay apart, as `name/1`.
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
  const filled = items.filter(({ values }) => values.length > 0);
  const depths = new Set(filled.map((item) => item.items && item.shape.length));
  const isRegular = items.length === cells.length && items.length === members.length && depths.size === 1;
  if (!isRegular || longest * items.length > LIMITS.rows) return members;
  const places = fromColumnMajor({ ...items[0], values: Float64Array.from(items.keys()), shape }).values;
  const ordered = Array.from(places, (place) => items[place]);
  const array = arrayOf(name, name, ordered.map(nestedLists));
  return [{ ...array, shape: [...shape, ...array.shape.slice(1)], items: ordered }];
}
