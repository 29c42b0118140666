import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { ReadOptions } from '../options.js';
import { isAskedFor, namesAskedFor } from '../roles/lookup.js';
import { printable, type ArrayColumn, type ArraySet } from '../table/table.js';

/** An array of a file, before it is unpacked. */
export interface StoredArray {
  readonly name: string;
  /** How many values it has, or about how many. */
  readonly size: number;
  read(): ArrayColumn[];
}

/** Beside an observable, an array with this many times its values cannot be a column, whatever the types. */
const FAR_LARGER = 16;

/** Unpacks the arrays that may be used. One that cannot be read is refused only if it was asked for. */
export function readStored(source: string, stored: readonly StoredArray[], { columns = {} }: ReadOptions): ArraySet {
  const [wanted, measured] = [namesAskedFor(Object.values(columns)), namesAskedFor([columns.A, columns.failures])];
  const isAsked = ({ name }: StoredArray): boolean => isAskedFor(name, wanted);
  const observables = stored.filter(({ name }) => isAskedFor(name, measured));
  const largest =
    observables.length > 0 ? FAR_LARGER * observables.reduce((most, { size }) => Math.max(most, size), 100) : Infinity;
  const [read, unread] = [new Map<StoredArray, ArrayColumn[]>(), new Map<string, string>()];
  let cells = 0;
  for (const array of stored.toSorted((a, b) => Number(isAsked(b)) - Number(isAsked(a)) || a.size - b.size)) {
    try {
      if (array.size > largest && !isAsked(array)) throw new Error('it is far larger than the observable');
      if (cells + array.size > LIMITS.cells) throw new Error(`it is too large: the limit is ${LIMITS.cells} cells`);
      read.set(array, array.read());
      cells += array.size;
    } catch (error) {
      const cause = String((error as Error).message ?? error).split('\n')[0];
      if (isAsked(array)) throw new InputError(`${source}: cannot read ${printable(array.name)}: ${cause}`);
      unread.set(array.name, cause);
    }
  }
  return { source, arrays: stored.flatMap((array) => read.get(array) ?? []), unread };
}
