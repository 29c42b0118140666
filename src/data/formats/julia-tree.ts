// What JLD2 adds to HDF5. Julia's structures are compound types, which are known here by the names of their fields.
import type { Metadata } from 'h5wasm';
import { LIMITS } from '../../base/limits.js';
import { arrayOf } from '../table/nested.js';
import { unreadable } from './foreign.js';
import { Hdf5Tree } from './hdf5-tree.js';
import { REFERENCE } from './hdf5-values.js';
import { attempt, listOf, type Member } from './stored.js';

/** A whole number, a float, or a float in two parts whose sum has twice the precision. */
type Field = bigint | number | number[];

const partsOf = (field: Field): number[] => (Array.isArray(field) ? field : [Number(field), 0]);

function sequence(length: number, valueAt: (index: number) => number): Float64Array {
  if (length > LIMITS.rows) throw new Error(`it is too large: the limit is ${LIMITS.rows} rows`);
  return new Float64Array(Math.max(0, length)).map((_, index) => valueAt(index));
}

function stepRange(fields: readonly Field[]): Float64Array {
  const [start, step, stop] = fields.map(Number);
  return sequence(Math.floor((stop - start) / step) + 1, (index) => start + index * step);
}

/** What the sum of the high parts loses is added to the low ones, so that `2.2:0.02:2.3` holds exactly 2.26. */
function stepRangeLen(fields: readonly Field[]): Float64Array {
  const [[high, low], [stepHigh, stepLow], [length], [offset]] = fields.map(partsOf);
  return sequence(length, (index) => {
    const steps = index + 1 - offset;
    const [small, large] = [high, steps * stepHigh].sort((a, b) => Math.abs(a) - Math.abs(b));
    const total = large + small;
    return total + (large - total + small + (steps * stepLow + low));
  });
}

function linRange(fields: readonly Field[]): Float64Array {
  const [start, stop, length, intervals] = fields.map(Number);
  return sequence(length, (index) => (1 - index / intervals) * start + (index / intervals) * stop);
}

/** The elements of each type of range, from its fields. */
const RANGES = new Map<string, (fields: readonly Field[]) => Float64Array>([
  ['start stop', ([start, stop]) => stepRange([start, 1, stop])],
  ['start step stop', stepRange],
  ['ref step len offset', stepRangeLen],
  ['start stop len lendiv', linRange],
]);

export class JuliaTree extends Hdf5Tree {
  protected override elements(
    name: string,
    type: Metadata,
    cells: ArrayLike<unknown>,
    shape: readonly number[],
  ): Member[] {
    const each = (read: (path: string, cell: unknown) => Member[]): Member[] =>
      shape.length === 0 ? read(name, cells[0]) : listOf(name, shape.toReversed(), cells, read);
    const fields = type.compound_type?.members.map((field) => field.name).join(' ') ?? '';
    const range = RANGES.get(fields);
    // The one field of a dictionary refers to its pairs.
    if (type.type === REFERENCE || fields === 'kvvec') return each(this.referred.bind(this));
    if (range) return each((path, cell) => [arrayOf(path, path, range(cell as Field[]))]);
    if (fields.startsWith('columns colindex')) throw unreadable('DataFrame', name);
    if (/^mask t\d/.test(fields)) throw unreadable('Union', name);
    if (fields !== 'first second') return super.elements(name, type, cells, shape);
    // Pairs are read as a group, whether they lie in one vector or each has its own reference.
    const [keyType, valueType] = type.compound_type?.members ?? [];
    const group = shape.length > 0 ? name : name.replace(/\/\d+$/, '');
    return (cells as unknown[][]).flatMap(([key, value]) => {
      const path = `${group}/${String(keyType.type === REFERENCE ? this.follow(key).value : key)}`;
      return attempt(path, () => this.elements(path, valueType, [value], []));
    });
  }
}
