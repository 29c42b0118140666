import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../base/package.js';
import { workOn, type Job, type TaskInput, type TaskName, type TaskOutput } from './tasks.js';

export interface ThreadOptions {
  /** The most threads to use, this one included. */
  readonly threads: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

/** A thread needs about this long to start and warm up, so it is started only for more work than that. */
const WORKER_START_MS = 400;
const BREATH_MS = 40;
const WORKER = packageFile('dist/analysis/worker.js');

/**
 * Runs tasks 0 to count - 1. This thread begins at once, and calls in others if its pace says that they would pay.
 * Who runs which task varies; the results do not.
 */
export async function runTasks<Name extends TaskName>(
  name: Name,
  input: TaskInput<Name>,
  count: number,
  { threads, signal, onProgress }: ThreadOptions,
): Promise<TaskOutput<Name>[]> {
  const job: Job<Name> = { name, input, count, next: new Int32Array(new SharedArrayBuffer(4)) };
  const results = new Array<TaskOutput<Name>>(count);
  const workers: Worker[] = [];
  const reports: Promise<unknown[]>[] = [];
  const started = performance.now();
  let [done, breathed] = [0, started];
  try {
    for (const [index, result] of workOn(job)) {
      results[index] = result;
      done++;
      const now = performance.now();
      if (now - breathed < BREATH_MS) continue;
      const taken = Math.min(count, Atomics.load(job.next, 0));
      const worthStarting = Math.min(
        threads - 1,
        count - taken,
        Math.floor((((now - started) / done) * (count - taken)) / WORKER_START_MS),
      );
      while (done > 1 && workers.length < worthStarting) {
        const worker = new Worker(WORKER, { workerData: job, execArgv: [] });
        workers.push(worker);
        reports.push(once(worker, 'message'));
        // Awaited below, unless an abort comes first.
        reports.at(-1)?.catch(() => undefined);
      }
      onProgress?.(taken, count);
      await setImmediate();
      signal?.throwIfAborted();
      breathed = performance.now();
    }
    for (const [report] of done < count ? await Promise.all(reports) : []) {
      for (const [index, result] of report as [number, TaskOutput<Name>][]) results[index] = result;
    }
    return results;
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
