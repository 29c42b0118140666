// What JLD2 adds to HDF5. Julia's structures are compound types, which are known here by the names of their fields.
import type { Metadata } from 'h5wasm';
import { LIMITS } from '../../base/limits.js';
import { NO_TEXTS } from '../table/table.js';
import { unreadable } from './foreign.js';
import { Hdf5Tree } from './hdf5-tree.js';
import { REFERENCE } from './hdf5-values.js';
import { listOf } from './lists.js';
import { attempt, type Member } from './stored.js';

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

const vectorOf = (name: string, values: Float64Array): Member => ({
  name,
  values,
  texts: NO_TEXTS,
  shape: [values.length],
});

export class JuliaTree extends Hdf5Tree {
  protected override elements(
    name: string,
    type: Metadata,
    cells: ArrayLike<unknown>,
    shape: readonly number[],
  ): Member[] {
    const each = (read: (name: string, cell: never) => Member[]): Member[] => {
      if (shape.length === 0) return read(name, cells[0] as never);
      const contents = Array.from(cells, (cell, at) => read(`${name}/${at + 1}`, cell as never));
      return listOf(name, shape.toReversed(), contents);
    };
    const fields = type.compound_type?.members.map((field) => field.name).join(' ') ?? '';
    const range = RANGES.get(fields);
    if (type.type === REFERENCE) return each((path, reference) => this.referred(path, reference));
    if (range) return each((path, cell) => [vectorOf(path, range(cell))]);
    if (fields === 'kvvec') return each((path, cell) => this.referred(path, cell[0]));
    if (fields.startsWith('columns colindex')) throw unreadable('DataFrame', name);
    if (/^mask t\d/.test(fields)) throw unreadable('Union', name);
    if (fields !== 'first second') return super.elements(name, type, cells, shape);
    // A dictionary is a vector of pairs, or of references to single ones. It is read as a group.
    const [keyType, valueType] = type.compound_type?.members ?? [];
    const group = shape.length > 0 ? name : name.replace(/\/\d+$/, '');
    return (cells as unknown[][]).flatMap(([key, value]) => {
      const path = `${group}/${String(keyType.type === REFERENCE ? this.follow(key).value : key)}`;
      return attempt(path, () => this.elements(path, valueType, [value], []));
    });
  }
}
