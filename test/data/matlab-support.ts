// MAT-files of level 5, written from their specification.
import { zlibSync } from 'fflate';

export const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
export const element = (type: number, body: Buffer) =>
  Buffer.concat([words(type, body.length), body, Buffer.alloc(-body.length & 7)]);
export const text = (letters: string) => element(1, Buffer.from(letters));

export const variable = (name: string, kind: number, shape: number[], ...parts: Buffer[]) =>
  element(14, Buffer.concat([element(6, words(kind, 0)), element(5, words(...shape)), text(name), ...parts]));

/** The values are in MATLAB's order, with the first index running fastest. */
export const matrix = (name: string, values: number[], shape = [1, values.length]) =>
  variable(name, 6, shape, element(9, Buffer.from(Float64Array.from(values).buffer)));

export const structure = (name: string, shape: number[], fields: string[], members: Buffer[]) =>
  variable(
    name,
    2,
    shape,
    element(5, words(8)),
    text(fields.map((field) => field.padEnd(8, '\0')).join('')),
    ...members,
  );

export function packed(plain: Buffer, level: 0 | 6 = 6) {
  const bytes = zlibSync(plain, { level });
  return Buffer.concat([words(15, bytes.length), bytes]);
}

export const matFile = (...elements: Buffer[]) =>
  Buffer.concat([Buffer.from(`${'MATLAB 5.0 MAT-file'.padEnd(124)}\0\x01IM`), ...elements]);
