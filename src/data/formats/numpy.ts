import { parse } from 'npyjs';
import { columnOf } from '../cells.js';
import { sizeOf, takeRows, type ArrayColumn } from '../table.js';

/** For each element in C order, its place in an array that is stored in Fortran order. */
function fortranPlaces(shape: readonly number[]): Int32Array {
  return new Int32Array(sizeOf(shape)).map((_, index) => {
    let [rest, place] = [index, 0];
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      place = place * shape[axis] + (rest % shape[axis]);
      rest = Math.floor(rest / shape[axis]);
    }
    return place;
  });
}

/** The array in an `.npy` file; none if it holds neither real numbers nor text. Pickled objects are never opened. */
export function parseNpy(bytes: Uint8Array, name: string): ArrayColumn[] {
  const copy = Buffer.from(new Uint8Array(bytes).buffer);
  const type = /'descr':\s*'([<>|])([biufU])(\d+)'/.exec(copy.toString('latin1', 0, 200));
  if (!type) return [];
  // npyjs reads little-endian numbers only.
  if (type[1] === '>') {
    copy.write('<', type.index + type[0].indexOf('>'));
    const body = copy.subarray(copy.indexOf('\n', type.index) + 1);
    const width = type[2] === 'U' ? 4 : Number(type[3]);
    for (let at = 0; at < body.length; at += width) body.subarray(at, at + width).reverse();
  }
  const { data, shape, fortranOrder } = parse(copy.buffer);
  const column = columnOf(name, data as unknown as ArrayLike<unknown>);
  if (column.values.length !== sizeOf(shape)) throw new Error('it does not hold as many values as its header says');
  return [{ ...(fortranOrder ? takeRows(column, fortranPlaces(shape)) : column), shape }];
}
