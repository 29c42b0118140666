import adler32 from 'adler-32';
import { Unzlib, unzlibSync } from 'fflate';
import { LIMITS } from '../../base/limits.js';
import type { ReadOptions } from '../options.js';
import { fromColumnMajor, NO_TEXTS, sizeOf, type ArraySet } from '../table/table.js';
import { swapBytes, viewOf } from './bytes.js';
import { matlabClass } from './foreign.js';
import { attempt, Damage, listOf, readStored, unpacking, type Member, type StoredArray } from './stored.js';

/** A MAT-file of level 5, which `save -v6` and `save -v7` write, is a tree of these. */
interface Element {
  readonly type: number;
  readonly bytes: Uint8Array;
  /** Whether its end is missing. */
  readonly isCut: boolean;
}

const HEADER = 128;
const [MATRIX, COMPRESSED] = [14, 15];
const [CELL, STRUCT, OPAQUE] = [1, 2, 17];
/** The classes that are neither numbers nor made of other arrays. */
const CLASSES: Partial<Record<number, string>> = { 3: 'object', 4: 'char', 5: 'sparse', 16: 'function_handle' };
const COMPLEX = 0x800;
const DEEPEST = 8;
/** Enough of a compressed variable to hold its name and its shape. */
const OPENING = 1024;

const INTEGERS = [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array];
/** The types of numbers, at the places of their codes. */
const NUMBERS = [null, ...INTEGERS, Float32Array, null, Float64Array, null, null, BigInt64Array, BigUint64Array];

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).split('\0')[0];

class MatFile {
  constructor(private readonly isLittle: boolean) {}

  *elements(bytes: Uint8Array): Generator<Element, undefined> {
    const view = viewOf(bytes);
    for (let at = 0; at < bytes.length;) {
      if (at + 8 > bytes.length) return void (yield { type: 0, bytes: new Uint8Array(), isCut: true });
      // Up to four bytes share eight with their type and length.
      const word = view.getUint32(at, this.isLittle);
      const [type, isSmall] = [word & 0xffff, word > 0xffff];
      const [start, length] = isSmall ? [at + 4, word >>> 16] : [at + 8, view.getUint32(at + 4, this.isLittle)];
      yield { type, bytes: bytes.subarray(start, start + length), isCut: start + length > bytes.length };
      at = isSmall ? at + 8 : start + (type === COMPRESSED ? length : 8 * Math.ceil(length / 8));
    }
  }

  private numbers({ type, bytes }: Element): Float64Array {
    const Numbers = NUMBERS[type];
    if (!Numbers) throw new Error(`it has numbers of the unknown type ${type}`);
    const copy = new Uint8Array(bytes);
    if (!this.isLittle) swapBytes(copy, Numbers.BYTES_PER_ELEMENT);
    const stored = new Numbers(copy.buffer);
    return new Float64Array(stored.length).map((_, at) => Number(stored[at]));
  }

  /** The real arrays in a matrix. The members of an array of structures are groups numbered from 1. */
  private arrays(matrix: Uint8Array, name: string, depth: number): Member[] {
    const [flags, dimensions, , ...rest] = this.elements(matrix);
    if (rest.length === 0 || depth > DEEPEST) return [{ name }];
    const [[word], shape] = [this.numbers(flags), [...this.numbers(dimensions)]];
    const kind = word & 0xff;
    const inside = (path: string, { bytes }: Element): Member[] =>
      attempt(path, () => this.arrays(bytes, path, depth + 1));
    // An opaque array states its class in words.
    if (kind === OPAQUE) return matlabClass(textOf(rest[0].bytes), name);
    if (sizeOf(shape) === 0) return [{ name }];
    if (kind === CELL) return listOf(name, shape, rest, inside);
    if (kind === STRUCT) {
      const [[width], names, members] = [this.numbers(rest[0]), rest[1].bytes, rest.slice(2)];
      const count = names.length / width;
      return members.flatMap((member, at) => {
        const field = textOf(names.subarray((at % count) * width, ((at % count) + 1) * width));
        const index = members.length > count ? `/${Math.floor(at / count) + 1}` : '';
        return inside(`${name}${index}/${field}`, member);
      });
    }
    if (CLASSES[kind] || word & COMPLEX) return matlabClass(CLASSES[kind] ?? 'complex', name);
    const values = this.numbers(rest[0]);
    if (values.length !== sizeOf(shape)) throw new Error('it does not hold as many values as its header says');
    return [fromColumnMajor({ name, values, texts: NO_TEXTS, shape })];
  }

  variable({ type, bytes }: Element): StoredArray[] {
    if (type !== MATRIX && type !== COMPRESSED) throw new Damage(`it has a variable of the unknown type ${type}`);
    const opening = type === COMPRESSED ? unpacking('a variable', () => openingOf(bytes)) : null;
    const length = opening ? viewOf(opening).getUint32(4, this.isLittle) : bytes.length;
    const [flags, ...labels] = this.elements(opening?.subarray(8) ?? bytes);
    // An opaque variable has no dimensions before its name.
    const label = flags && labels[(this.numbers(flags)[0] & 0xff) === OPAQUE ? 0 : 1];
    const name = label ? textOf(label.bytes) : '';
    const read = (): Member[] => {
      if (length > LIMITS.fileBytes) throw new Error(`it is too large: the limit is ${LIMITS.fileBytes / 1e6} MB`);
      return this.arrays(opening ? unpacking(name, () => inflate(bytes, length + 8)).subarray(8) : bytes, name, 0);
    };
    // The variable with no name holds the insides of objects.
    return name === '' ? [] : [{ name, size: length / 8, read }];
  }
}

/** A buffer of fixed length bounds what is unpacked, whatever the file claims. */
function inflate(packed: Uint8Array, length: number): Uint8Array {
  const bytes = unzlibSync(packed, { out: new Uint8Array(length) });
  if (adler32.buf(bytes) !== viewOf(packed).getInt32(packed.length - 4)) throw new Error('wrong checksum');
  return bytes;
}

function openingOf(packed: Uint8Array): Uint8Array {
  let opening: Uint8Array = new Uint8Array();
  new Unzlib((chunk) => (opening = chunk)).push(packed.subarray(0, OPENING), packed.length <= OPENING);
  return opening;
}

/** The real arrays of a MAT-file, in MATLAB's own shapes. A field of a structure has the path `structure/field`. */
export function readMatlab(bytes: Uint8Array, source: string, options: ReadOptions): ArraySet {
  const file = new MatFile(bytes[HEADER - 2] === 'I'.charCodeAt(0));
  const elements = [...file.elements(bytes.subarray(HEADER))];
  if (elements.some(({ isCut }) => isCut)) throw new Damage('it is truncated');
  const variables = elements.flatMap((element) => file.variable(element));
  return readStored(source, variables, options);
}
