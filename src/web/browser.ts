import { InputError } from '../base/errors.js';
import type { Platform } from '../base/platform.js';

/** Reads a stream to its end, unless it is too long. */
async function collect(stream: ReadableStream<Uint8Array>, mostBytes: number): Promise<Uint8Array | 'too large'> {
  const [reader, chunks] = [stream.getReader(), [] as Uint8Array<ArrayBuffer>[]];
  for (let size = 0; size <= mostBytes;) {
    const { done, value } = await reader.read();
    if (done) return new Uint8Array(await new Blob(chunks).arrayBuffer());
    chunks.push(value as Uint8Array<ArrayBuffer>);
    size += value.length;
  }
  await reader.cancel();
  return 'too large';
}

/** What every browser offers. A path is a URL there. */
export const BROWSER: Omit<Platform, 'loadTensorFlow'> = {
  async readFile(path, mostBytes) {
    const { ok, body, status } = await fetch(path);
    if (!ok || !body) throw new Error(`the server answered ${status}`);
    return collect(body, mostBytes);
  },
  writeFile(path) {
    throw new InputError(`cannot write ${path}: a browser has no files`);
  },
  fullPath: (path) => path,
  findFile: (name, list) => list.replace(/[^/]*$/, () => name),
  gunzip: async (bytes, mostBytes) => (await import('./gunzip.js')).gunzip(bytes, mostBytes),
  toPng: () => Promise.reject(new InputError('a PNG needs Node; in a browser, use the SVG')),
  toPdf: () => Promise.reject(new InputError('a PDF needs Node; in a browser, use the SVG')),
  cores: 1,
  startWorker: () => null,
  pause: () => new Promise((resume) => setTimeout(resume)),
  startGpu: async () => ({ state: 'missing', detail: 'in a browser, choose the backend with tf.setBackend' }),
};
