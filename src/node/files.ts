import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { FileGuard, isOpenStream, writing } from './output-paths.js';
import { describeSystemError } from './system-error.js';

async function readStream(stream: AsyncIterable<Buffer>, mostBytes: number): Promise<Uint8Array | 'too large'> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > mostBytes) return 'too large';
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readFile(path: string, mostBytes: number): Promise<Uint8Array | 'too large'> {
  FileGuard.current?.addInputs([path]);
  try {
    if (path === '-') return await readStream(process.stdin, mostBytes);
    const status = fs.statSync(path);
    if (status.isDirectory()) throw new InputError(`${path} is a folder; name the files in it`);
    if (status.size > mostBytes) return 'too large';
    return status.isFile() ? fs.readFileSync(path) : await readStream(fs.createReadStream(path), mostBytes);
  } catch (error) {
    throw error instanceof InputError ? error : new Error(describeSystemError(error), { cause: error });
  }
}

export function findFile(name: string, list: string): string | null {
  return (isAbsolute(name) ? [name] : [join(dirname(list), name), resolve(name)]).find(fs.existsSync) ?? null;
}

export async function gunzip(bytes: Uint8Array, mostBytes: number): Promise<Uint8Array | 'too large'> {
  const { gunzipSync } = await import('node:zlib');
  try {
    return gunzipSync(bytes, { maxOutputLength: mostBytes, chunkSize: 1 << 20 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return 'too large';
    throw error;
  }
}

function replace(path: string, content: string | Uint8Array, mode: number | undefined): void {
  const temporary = join(dirname(path), `.fss-${randomUUID()}.tmp`);
  const file = fs.openSync(temporary, 'wx');
  try {
    try {
      if (mode !== undefined) fs.fchmodSync(file, mode);
      fs.writeFileSync(file, content);
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/**
 * Writes a file so that, whenever the process dies, it holds either all of the old content or all of the new.
 * Synchronous, so that a signal handler can call it. A link is followed; a pipe, device or open stream is added to.
 */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  FileGuard.current?.checkWrite(path, content);
  writing(path, () => {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old && (!old.isFile() || isOpenStream(path))) fs.appendFileSync(path, content);
    else replace(old ? fs.realpathSync(path) : path, content, old?.mode);
  });
}
