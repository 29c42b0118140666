import { NO_TEXTS, type Column } from './table.js';

export type DecimalMark = '.' | ',';

/** A number (NaN if it is missing), a value with its error, or text. */
export type Cell = number | readonly [value: number, error: number] | string;

const MISSING = /^(?:[-+]?nan(?:\(\w*\))?|#?n\/?a|<na>|null|none|missing|undefined|-{1,3}|[?.]|)$/i;
const WORDS = new Map(Object.entries({ true: 1, false: 0, inf: Infinity, '+inf': Infinity, '-inf': -Infinity }));
const DIGITS = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)`;
/** Fortran writes D for E, and no letter at all before three digits. Mathematica writes `*^`. */
const SCIENTIFIC = new RegExp(String.raw`^(${DIGITS})(?:(?:[ed]|\*\^)([-+]?\d+)|(?<=\.\d+)([-+]\d{3}))?$`, 'i');
const BRACKETED = new RegExp(String.raw`^(${DIGITS}) ?\((\d+(?:\.\d+)?)\)(?:[ed]([-+]?\d+))?$`, 'i');
const SHARED_EXPONENT = /^\((.*)\)(e[-+]?\d+)$/i;
const LONGEST_NUMBER = 400;

export const PLUS_MINUS = /\+\/?-|±/;

function parsePlain(text: string): number {
  const match = SCIENTIFIC.exec(text.trim());
  return match ? Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`) : NaN;
}

function parseUncertain(text: string): [number, number] | null {
  const bracketed = BRACKETED.exec(text);
  if (bracketed) {
    const [, value, error, exponent = '0'] = bracketed;
    const decimals = error.includes('.') ? 0 : (value.split('.')[1] ?? '').length;
    return [Number(`${value}e${exponent}`), Number(`${error}e${Number(exponent) - decimals}`)];
  }
  const [, pair, exponent] = SHARED_EXPONENT.exec(text) ?? ['', text, ''];
  const numbers = pair.split(PLUS_MINUS).map((part) => parsePlain(part.trim() + exponent));
  return numbers.length === 2 && !numbers.includes(NaN) ? [numbers[0], numbers[1]] : null;
}

/** Reads a trimmed cell. A number with the other decimal mark stays text, for that mark may be separating thousands. */
export function parseCell(cell: string, mark: DecimalMark = '.'): Cell {
  if (mark === ',' && cell.includes('.')) return cell;
  const text = mark === ',' ? cell.replaceAll(',', '.') : cell;
  const value = Number(text);
  // Number() also takes an empty text, and 0x1f, 0b1 and 0o7.
  if (!Number.isNaN(value) && text !== '' && !(text[0] === '0' && /^0[xbo]/i.test(text))) return value;
  if (text.length > LONGEST_NUMBER) return cell;
  const plain = text.replace(/[\u2212\u2013]/g, '-');
  if (MISSING.test(plain)) return NaN;
  const number = WORDS.get(plain.toLowerCase()) ?? parsePlain(plain);
  return Number.isNaN(number) ? (parseUncertain(plain) ?? cell) : number;
}

/** The cell for a value of JSON, a data frame or an array. */
export function toCell(value: unknown): Cell {
  if (value === null || value === undefined) return NaN;
  if (typeof value === 'string') return parseCell(value.trim());
  return typeof value === 'object' ? JSON.stringify(value) : Number(value);
}

/** Collects the cells of a column, in any order. A cell that is never set is missing. */
export class ColumnBuilder {
  private readonly values: Float64Array;
  private readonly texts = new Map<number, string>();
  private errors: Float64Array | null = null;

  constructor(capacity: number) {
    this.values = new Float64Array(capacity).fill(NaN);
  }

  set(row: number, cell: Cell): void {
    if (typeof cell === 'number') this.values[row] = cell;
    else if (typeof cell === 'string') this.texts.set(row, cell);
    else [this.values[row], (this.errors ??= new Float64Array(this.values.length))[row]] = cell;
  }

  finish(name: string, count = this.values.length): Column {
    const errors = this.errors?.subarray(0, count);
    return {
      name,
      values: this.values.subarray(0, count),
      texts: this.texts,
      errors: errors && { name: '', title: 'the errors written with it', values: errors, texts: NO_TEXTS },
    };
  }
}

export function columnOf(name: string, values: ArrayLike<unknown>): Column {
  const builder = new ColumnBuilder(values.length);
  for (let row = 0; row < values.length; row++) builder.set(row, toCell(values[row]));
  return builder.finish(name);
}
