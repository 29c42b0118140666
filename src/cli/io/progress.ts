import type { AnalysisProgress } from '../../base/progress.js';

type Progress = Omit<AnalysisProgress, 'stage'> & { readonly stage: string };

const WIDTH = 30;
const REDRAW_MS = 80;

/** A bar on stderr if that is a terminal, and otherwise nothing. */
export function progressBar(): { update: (progress: Progress) => void; clear: () => void } {
  let drawn = -Infinity;
  return {
    update: ({ stage, done, total }) => {
      if (!process.stderr.isTTY || performance.now() - drawn < REDRAW_MS) return;
      drawn = performance.now();
      const bar = '█'.repeat(Math.round((WIDTH * done) / total)).padEnd(WIDTH, '░');
      process.stderr.write(`\r${stage.padEnd(10)} ${bar} ${done}/${total}\x1b[K`);
    },
    clear: () => {
      if (drawn > -Infinity) process.stderr.write('\r\x1b[K');
    },
  };
}
