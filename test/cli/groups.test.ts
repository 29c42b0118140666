import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { csv } from '../data/support.js';
import { runFss, runFssJson, scratchFolder } from '../support/cli.js';

const { write, path } = scratchFolder();
const rows = (name: string, Tc: number) =>
  [8, 16, 32].flatMap((L) =>
    Array.from({ length: 11 }, (_, at) => Tc + (at - 5) / 100).map((T) => [name, L, T, Math.tanh((T - Tc) * L), 0.002]),
  );
const file = write('models.csv', csv('model,L,T,U,dU', [...rows('b<i>', 2), ...rows('a', 1), ['c', 8, 1, 0, 0.1]]));
const FIT = ['fit', file, '--quick', '--steps', '4', '--form', 'x'];

test('--by, as a refusal offers it, fits each group, and one that fails stops no other', async () => {
  const [flag, name] = /--by \w+/.exec((await runFss(FIT)).stderr)![0].split(' ');
  const files = ['--report', path('all.html'), '--plot', path('boundary.svg'), '--save', path('fit.json')];
  const { status, stdout, stderr } = await runFss([...FIT, flag, name, ...files, '--plot', path('boundary.pdf')]);
  expect([status, stderr]).toEqual([0, expect.stringContaining('model = c: no fit: ')]);
  expect(stdout).toMatch(/^model +Tc .*\na +[01]\.\d+\(.*\nb<i> +[12]\.\d+\(.*\nc +no fit$/m);
  for (const drawn of ['all.html', 'boundary.svg']) expect(readFileSync(path(drawn), 'utf8')).toContain('b&lt;i&gt;');
  expect(readFileSync(path('boundary.pdf'), 'latin1')).toMatch(/^%PDF/);
  expect((await runFss(['report', path('fit-model=a.json'), '--out', path('a.html')])).status).toBe(0);
});

test('each group has the fit of its own rows, on any number of threads', async () => {
  const onThreads = (threads: string) =>
    runFssJson([...FIT, '--by', 'model', '--bootstrap', '20', '--threads', threads]);
  const [one, two] = [await onThreads('1'), await onThreads('2')];
  expect(two).toEqual(one);
  expect(one.groups.map(({ by }: { by: object }) => by)).toEqual([{ model: 'a' }, { model: 'b<i>' }, { model: 'c' }]);
  expect(one.groups[1].result.parameters.Tc.value).toBeCloseTo(2, 3);
  expect(one.groups[0].result).toEqual(
    JSON.parse((await runFss([...FIT, '--where', 'model=="a"', '--bootstrap', '20', '--json'])).stdout),
  );
});
