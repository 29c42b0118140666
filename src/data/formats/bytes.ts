import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { platform } from '../../base/platform.js';

export const STANDARD_INPUT = 'standard input';
/** Julia and MATLAB put a block of their own before an HDF5 file. */
export const USER_BLOCK = 512;

/** How messages call a file. */
export function sourceName(path: string): string {
  return path === '-' ? STANDARD_INPUT : path;
}

/** A file with no rows yet. It stops a command only if there is no other. */
export class NoRows extends InputError {}

export function tooLarge(source: string): InputError {
  return new InputError(`${source} is too large: the limit is ${LIMITS.fileBytes / 1e6} MB, also after unzipping`);
}

export function startsWith(bytes: Uint8Array, magic: string, offset = 0): boolean {
  for (let at = 0; at < magic.length; at++) if (bytes[offset + at] !== magic.charCodeAt(at)) return false;
  return true;
}

/** Every place where `magic` stands. */
export function offsetsOf(bytes: Uint8Array, magic: string): number[] {
  const [first, offsets] = [magic.charCodeAt(0), [] as number[]];
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1))
    if (startsWith(bytes, magic, at)) offsets.push(at);
  return offsets;
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Turns big-endian numbers of this width into little-endian ones, in place. */
export function swapBytes(bytes: Uint8Array, width: number): void {
  for (let at = 0; width > 1 && at < bytes.length; at += width) bytes.subarray(at, at + width).reverse();
}

/** An error in one line. HDF5 lists a stack of causes, of which the last is the real one. */
export function causeOf(error: unknown): string {
  const message = String((error as Error).message ?? error);
  return /.*\n\s*#\d+:.*?\(\): ([^\n]*)/s.exec(message)?.[1] ?? message.split('\n')[0];
}

/** Runs a reader, and turns whatever it throws on a damaged file into an InputError. */
export async function reading<Content>(
  source: string,
  format: string,
  read: () => Content | Promise<Content>,
): Promise<Content> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError && format === 'JSON') throw new InputError(`${source} is nested too deep`);
    throw new InputError(`cannot read ${source}${format && ` as ${format}`}: ${causeOf(error)}`);
  }
}

/** The content of a file, a pipe or standard input (`-`), unpacked if it is gzip. */
export async function readBytes(path: string): Promise<Uint8Array> {
  const source = sourceName(path);
  const stored = await reading(source, '', () => platform.readFile(path, LIMITS.fileBytes));
  const bytes =
    stored !== 'too large' && startsWith(stored, '\x1f\x8b')
      ? await reading(source, 'gzip', () => platform.gunzip(stored, LIMITS.fileBytes))
      : stored;
  if (bytes === 'too large') throw tooLarge(source);
  return bytes;
}
