import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import * as threads from 'node:worker_threads';
import { usePlatform, type Worker } from '../base/platform.js';
import { findFile, gunzip, readFile, writeAtomically } from './files.js';
import { packageFile } from './package.js';
import { loadTensorFlow } from './tensorflow.js';

function startWorker(): Worker | null {
  const file = packageFile('dist/node/worker.js');
  if (!file) return null;
  const worker = new threads.Worker(file, { execArgv: [] });
  const failure = new Promise<never>((_, reject) => worker.once('error', reject));
  // It matters only if the worker had taken a task, and is then awaited.
  failure.catch(() => undefined);
  return {
    ask(message) {
      const { port1, port2: reply } = new threads.MessageChannel();
      worker.postMessage({ message, reply }, [reply]);
      return Promise.race([new Promise((answer) => port1.once('message', answer)), failure]);
    },
    stop: () => void worker.terminate(),
  };
}

usePlatform({
  readFile,
  writeFile: writeAtomically,
  fullPath: resolve,
  findFile,
  gunzip,
  toPng: async (svg) => (await import('./png.js')).toPng(svg),
  toPdf: async (svg) => (await import('./pdf.js')).toPdf(svg),
  cores: availableParallelism(),
  startWorker,
  pause: () => setImmediate(),
  loadTensorFlow,
  startGpu: async (name) => (await import('./gpu.js')).startGpu(name),
});
