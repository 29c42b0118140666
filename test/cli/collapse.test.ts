import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fss, runFss, runFssJson, scratchFolder } from '../support/cli.js';
import { scalingTable, tableText, TRUTH } from '../support/tables.js';

const { path, write } = scratchFolder();
const file = write('table.dat', tableText(scalingTable({ points: 12 })));

test('fss collapse passes its flags on, and says that its errors are statistical', async () => {
  const flags = [
    '--quality',
    'multi-spline',
    '--places',
    '20',
    '--no-density',
    '--error-rule',
    '2s',
    '--threshold',
    '3',
  ];
  const { stdout, stderr, status } = await runFss(['collapse', file, ...flags, '--json']);
  expect(status).toBe(0);
  expect(stderr).toMatch(/statistical only/);
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ format: 1, method: 'multi-spline', bootstrap: null });
  expect(result.parameters.c1.value).toBeCloseTo(TRUTH.c1, 1);
});

test('a contour plot takes nu and beta, and the levels that are asked for', async () => {
  const draw = async (levels: string) => {
    const flags = ['--plot', `contour=${path('c.svg')}`, '--plot-parameters', 'nu,beta', '--plot-levels', levels];
    expect((await runFss(['collapse', file, '--bootstrap', '0', '--scan-quality', 'linear', ...flags])).status).toBe(0);
    return readFileSync(path('c.svg'), 'utf8');
  };
  const levelsIn = (svg: string) => [...svg.matchAll(/&lt; ([\d.]+)/g)].map((match) => Number(match[1]));
  expect(levelsIn(await draw('0.7,0.2'))).toEqual([0.2, 0.7]);
  expect(levelsIn(await draw('3'))).toHaveLength(3);
});

test('fss collapse loads no TensorFlow.js', () => {
  const { stderr, status } = fss(['collapse', file, '--bootstrap', '0'], { env: { NODE_DEBUG: 'module,esm' } });
  expect(status).toBe(0);
  expect(stderr).toMatch(/jsep/);
  expect(stderr).not.toMatch(/@tensorflow/);
});

test('bad usage exits with 2, and curves that cannot overlap with 1', async () => {
  expect(await runFss(['collapse', file, '--degree', '3'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/polynomial/),
  });
  expect(await runFss(['collapse', file, '--fix', 'Tc=100,c1=1'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/overlap/),
  });
});

test('fss compare prints every result, and whether they agree', async () => {
  const comparison = await runFssJson([
    'compare',
    file,
    '--quick',
    '--quality',
    'polynomial',
    '--quality',
    'multi-spline',
    '--bootstrap',
    '10',
    '--folds',
    '3',
  ]);
  expect(comparison).toMatchObject({ format: 1, agree: true, folds: 3 });
  expect(comparison.results.map(({ method }: { method: string }) => method)).toEqual([
    'network',
    'polynomial',
    'multi-spline',
  ]);
});
