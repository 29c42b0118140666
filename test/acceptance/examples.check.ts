import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { runExample } from '../examples/run.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

it.each([
  ['ising-fit.ts', 'ising-joint', []],
  ['chains.ts', 'chains-collapse', []],
  ['directed-percolation.ts', 'directed-surface', []],
  ['custom-loss.ts', 'custom-loss-robust', []],
  ['warm-start.ts', 'warm-start-prediction', []],
  ['spectra/main.ts', 'spectra-variance-collapse', []],
  ['spectra/main.ts', 'spectra-dimension', ['--checkerboard', '250', '--alpha', '1', '--noise', '4']],
])('%s finds the exact answer and draws %s', (file, plot, flags) => {
  const { status, stdout, stderr } = runExample(file, scratch.path(plot), ...flags);
  expect(status, stdout + stderr).toBe(0);
  expect(existsSync(scratch.path(`${plot}/${plot}.png`))).toBe(true);
});

it('custom-loss.ts exits 1 when most rows are spoilt', () => {
  const { status, stdout } = runExample('custom-loss.ts', scratch.folder, '--outliers', '0.95');
  expect(stdout).toContain('MISSED');
  expect(status).toBe(1);
});
