import type { AnalysisProgress } from '../../base/progress.js';

type Progress = Omit<AnalysisProgress, 'stage'> & { readonly stage: string };

const WIDTH = 30;
const REDRAW_MS = 80;

/** Runs `work` under a bar on stderr, if that is a terminal. */
export async function withProgress<Value>(
  work: (onProgress: (progress: Progress) => void) => Promise<Value>,
): Promise<Value> {
  let drawn = -Infinity;
  try {
    return await work(({ stage, done, total }) => {
      if (!process.stderr.isTTY || performance.now() - drawn < REDRAW_MS) return;
      drawn = performance.now();
      const bar = '█'.repeat(Math.round((WIDTH * done) / total)).padEnd(WIDTH, '░');
      process.stderr.write(`\r${stage.padEnd(10)} ${bar} ${done}/${total}\x1b[K`);
    });
  } finally {
    if (drawn > -Infinity) process.stderr.write('\r\x1b[K');
  }
}
