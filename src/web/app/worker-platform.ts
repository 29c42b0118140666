import '@tensorflow/tfjs-backend-cpu';
import * as core from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-core/dist/public/chained_ops/register_all_chained_ops.js';
import '@tensorflow/tfjs-core/dist/register_all_gradients.js';
import { InputError } from '../../base/errors.js';
import { usePlatform, type TensorFlow } from '../../base/platform.js';
import { BROWSER } from '../browser.js';

let files: readonly File[] = [];
/** The path by which each file has been read. */
const paths = new Map<File, string>();

/** These are all the files that there are, from now on. A browser tells their names, and not their folders. */
export function useFiles(chosen: readonly File[]): void {
  files = chosen;
  paths.clear();
}

const named = (path: string): File | undefined => files.find(({ name }) => name === path.replace(/.*\//, ''));

usePlatform({
  ...BROWSER,
  async readFile(path, mostBytes) {
    const file = named(path);
    if (!file) throw new InputError(`${path} is not among the files that were chosen`);
    const earlier = paths.get(file) ?? path;
    if (earlier !== path) throw new InputError(`a browser cannot tell ${earlier} from ${path}; use fss fit for these`);
    paths.set(file, path);
    return file.size > mostBytes ? 'too large' : new Uint8Array(await file.arrayBuffer());
  },
  findFile: (name) => (named(name) ? name : null),
  toPdf: async (svg) => (await import('./pdf.js')).toPdf(svg),
  // The page cancels by ending the worker, so nothing waits to be heard.
  pause: () => Promise.resolve(),
  // All but the layers, converters and GPU backends, which no fit on the page uses.
  loadTensorFlow: () => core as unknown as TensorFlow,
});
