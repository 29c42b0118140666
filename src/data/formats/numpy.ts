import { parse } from 'npyjs';
import { sum } from '../../numeric/statistics.js';
import { columnOf } from '../table/cells.js';
import { fromColumnMajor, sizeOf, type ArrayColumn } from '../table/table.js';
import { swapBytes, viewOf } from './bytes.js';

/** A type such as `<f8`: the byte order, the kind, and the size in bytes or characters. */
const TYPE = String.raw`'([<>|])([A-Za-z])(\d+)'`;

/** An array of real numbers or text. It is made a little-endian file of its own, which is all that npyjs reads. */
function arrayIn(body: Uint8Array, name: string, header: string, [order, kind, size]: string[]): ArrayColumn[] {
  if (!'biufU'.includes(kind) || Number(size) === 0) return [];
  const layout = /'fortran_order':\s*\w+|'shape':\s*\([^)]*\)/g;
  const text = `{'descr': '<${kind}${size}', ${header.match(layout)?.join(', ')}}`.padEnd(502);
  const head = Array.from(`\x93NUMPY\x01\x00\xf6\x01${text}`, (letter) => letter.charCodeAt(0));
  const file = new Uint8Array(head.length + body.length);
  file.set(head);
  file.set(body, head.length);
  if (order === '>') swapBytes(file.subarray(head.length), kind === 'U' ? 4 : Number(size));
  const { data, shape, fortranOrder } = parse(file.buffer);
  const array = { ...columnOf(name, data as unknown as ArrayLike<unknown>), shape };
  if (array.values.length !== sizeOf(shape)) throw new Error('it does not hold as many values as its header says');
  return [fortranOrder ? fromColumnMajor(array) : array];
}

/** One array for each field of an array of records. */
function fieldsIn(header: string, body: Uint8Array, name: string): ArrayColumn[] {
  const fields = [...header.matchAll(new RegExp(String.raw`\('([^']*)',\s*${TYPE}\)`, 'g'))];
  const widths = fields.map(([, , , kind, size]) => Number(size) * (kind === 'U' ? 4 : 1));
  const stride = sum(widths);
  if (fields.length !== header.split("('").length - 1 || stride === 0) return [];
  return fields.flatMap(([, field, ...type], at) => {
    const [offset, width] = [sum(widths.slice(0, at)), widths[at]];
    const packed = new Uint8Array(Math.floor(body.length / stride) * width);
    for (let row = 0; row * width < packed.length; row++)
      packed.set(body.subarray(row * stride + offset, row * stride + offset + width), row * width);
    return arrayIn(packed, `${name}/${field}`, header, type);
  });
}

/** What an `.npy` file holds in real numbers or text. Pickled objects are never opened. */
export function parseNpy(bytes: Uint8Array, name: string): ArrayColumn[] {
  const view = viewOf(bytes);
  const [start, length] = bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const header = new TextDecoder().decode(bytes.subarray(start, start + length));
  const body = bytes.subarray(start + length);
  if (/'descr':\s*\[/.test(header)) return fieldsIn(header, body, name);
  const type = new RegExp(String.raw`'descr':\s*${TYPE}`).exec(header)?.slice(1);
  return type ? arrayIn(body, name, header, type) : [];
}
