import { createReadStream, existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { FileGuard } from './output-paths.js';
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
    const status = statSync(path);
    if (status.isDirectory()) throw new InputError(`${path} is a folder; name the files in it`);
    if (status.size > mostBytes) return 'too large';
    return status.isFile() ? readFileSync(path) : await readStream(createReadStream(path), mostBytes);
  } catch (error) {
    throw error instanceof InputError ? error : new Error(describeSystemError(error), { cause: error });
  }
}

export function findFile(name: string, list: string): string | null {
  return (isAbsolute(name) ? [name] : [join(dirname(list), name), resolve(name)]).find(existsSync) ?? null;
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
