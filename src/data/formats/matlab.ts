import { Unzlib, unzlibSync } from 'fflate';
import { LIMITS } from '../../base/limits.js';
import type { ReadOptions } from '../options.js';
import { fromColumnMajor, NO_TEXTS, sizeOf, type ArrayColumn, type ArraySet } from '../table/table.js';
import { readStored, type StoredArray } from './stored.js';

/** A MAT-file of level 5, which `save -v6` and `save -v7` write, is a tree of these. */
interface Element {
  readonly type: number;
  readonly bytes: Uint8Array;
}

const HEADER = 128;
const [MATRIX, COMPRESSED] = [14, 15];
const [CELL, STRUCT, FIRST_NUMERIC, LAST_NUMERIC] = [1, 2, 6, 15];
const COMPLEX = 0x800;
const DEEPEST = 8;
/** Enough of a compressed variable to hold its name and its shape. */
const OPENING = 1024;

type Getter =
  `get${'Int8' | 'Uint8' | 'Int16' | 'Uint16' | 'Int32' | 'Uint32' | 'Float32' | 'Float64' | 'BigInt64' | 'BigUint64'}`;
/** The width and the reader of each type of number. */
const NUMBERS: Partial<Record<number, readonly [number, Getter]>> = {
  1: [1, 'getInt8'],
  2: [1, 'getUint8'],
  3: [2, 'getInt16'],
  4: [2, 'getUint16'],
  5: [4, 'getInt32'],
  6: [4, 'getUint32'],
  7: [4, 'getFloat32'],
  9: [8, 'getFloat64'],
  12: [8, 'getBigInt64'],
  13: [8, 'getBigUint64'],
};

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).split('\0')[0];

class MatFile {
  constructor(private readonly isLittle: boolean) {}

  *elements(bytes: Uint8Array): Generator<Element, undefined> {
    const view = viewOf(bytes);
    for (let at = 0; at + 8 <= bytes.length;) {
      // Up to four bytes share eight with their type and length.
      const word = view.getUint32(at, this.isLittle);
      const [type, isSmall] = [word & 0xffff, word > 0xffff];
      const [start, length] = isSmall ? [at + 4, word >>> 16] : [at + 8, view.getUint32(at + 4, this.isLittle)];
      yield { type, bytes: bytes.subarray(start, start + length) };
      at = isSmall ? at + 8 : start + (type === COMPRESSED ? length : 8 * Math.ceil(length / 8));
    }
  }

  private numbers({ type, bytes }: Element): Float64Array {
    const [width, get] = NUMBERS[type] ?? [];
    if (!width || !get) throw new Error(`it has numbers of the unknown type ${type}`);
    const view = viewOf(bytes);
    return new Float64Array(Math.floor(bytes.length / width)).map((_, at) =>
      Number(view[get](at * width, this.isLittle)),
    );
  }

  /** The real arrays in a matrix. The members of a cell or of an array of structures are groups numbered from 1. */
  private arrays(matrix: Uint8Array, name: string, depth: number): ArrayColumn[] {
    const [flags, dimensions, , ...rest] = this.elements(matrix);
    if (rest.length === 0 || depth > DEEPEST) return [];
    const [[word], shape] = [this.numbers(flags), [...this.numbers(dimensions)]];
    const kind = word & 0xff;
    if (kind === CELL) return rest.flatMap(({ bytes }, at) => this.arrays(bytes, `${name}/${at + 1}`, depth + 1));
    if (kind === STRUCT) {
      const [[width], names, members] = [this.numbers(rest[0]), rest[1].bytes, rest.slice(2)];
      const count = names.length / width;
      return members.flatMap(({ bytes }, at) => {
        const field = textOf(names.subarray((at % count) * width, ((at % count) + 1) * width));
        const index = members.length > count ? `/${Math.floor(at / count) + 1}` : '';
        return this.arrays(bytes, `${name}${index}/${field}`, depth + 1);
      });
    }
    if (kind < FIRST_NUMERIC || kind > LAST_NUMERIC || word & COMPLEX || sizeOf(shape) === 0) return [];
    const values = this.numbers(rest[0]);
    if (values.length !== sizeOf(shape)) throw new Error('it does not hold as many values as its header says');
    return [fromColumnMajor({ name, values, texts: NO_TEXTS, shape })];
  }

  variable({ type, bytes }: Element): StoredArray[] {
    if (type !== MATRIX && type !== COMPRESSED) return [];
    // A buffer of fixed length bounds what is unpacked, whatever the file claims.
    const unpack = (packed: Uint8Array, length: number): Uint8Array =>
      unzlibSync(packed, { out: new Uint8Array(length) });
    const opening = type === COMPRESSED ? openingOf(bytes) : null;
    const length = opening ? viewOf(opening).getUint32(4, this.isLittle) : bytes.length;
    const [, , label] = this.elements(opening?.subarray(8) ?? bytes);
    const name = label ? textOf(label.bytes) : '';
    const read = (): ArrayColumn[] => {
      if (length > LIMITS.fileBytes) throw new Error(`it is too large: the limit is ${LIMITS.fileBytes / 1e6} MB`);
      return this.arrays(opening ? unpack(bytes, length + 8).subarray(8) : bytes, name, 0);
    };
    // The variable with no name holds the insides of objects.
    return name === '' ? [] : [{ name, size: length / 8, read }];
  }
}

function openingOf(packed: Uint8Array): Uint8Array {
  let opening: Uint8Array = new Uint8Array();
  new Unzlib((chunk) => (opening = chunk)).push(packed.subarray(0, OPENING), packed.length <= OPENING);
  return opening;
}

/** The real arrays of a MAT-file, in MATLAB's own shapes. A field of a structure has the path `structure/field`. */
export function readMatlab(bytes: Uint8Array, source: string, options: ReadOptions): ArraySet {
  const file = new MatFile(bytes[HEADER - 2] === 'I'.charCodeAt(0));
  return readStored(
    source,
    [...file.elements(bytes.subarray(HEADER))].flatMap((element) => file.variable(element)),
    options,
  );
}
