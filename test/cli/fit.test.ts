import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { fss, MAIN, runFss, runFssJson, scratchFolder } from '../support/cli.js';
import { expectTruth } from '../support/results.js';
import { scalingTable, tableText, TRUTH } from '../support/tables.js';

const { path, write, folder } = scratchFolder();
const file = write('table.dat', tableText(scalingTable()));

describe('fss fit', () => {
  it('prints rounded estimates, the variants on request, and no progress bar in a pipe', async () => {
    const { stdout, stderr, status } = await runFss(['fit', file, '--verbose']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^Tc +2\.(299|300)\d+\(\d\d\) /m);
    expect(stdout).toMatch(/^ν +0\.8\d+\(\d\d\)/m);
    expect(stdout).toMatch(/^β +0\.2\d+\(\d\d\)/m);
    expect(stdout).toMatch(/^weight +window[^]*χ²\/dof [\d.]+ on \d+ of 84 points; converged[^]*Verdict: reliable\n$/m);
    expect(stderr).not.toContain('\r');
  });

  it('passes its flags on', async () => {
    const flags =
      '--quick --form xny --fix nu=5/6 --window=-2:2 --min-size 16 --model rational --features 5,4,1 --seed 3';
    const result = await runFssJson(['fit', file, ...flags.split(' '), '--save', path('model.json')]);
    expectTruth(result, { Tc: TRUTH.Tc, gamma: -TRUTH.c2 / TRUTH.c1 }, { gamma: 0.01 });
    expect(result).toMatchObject({
      format: 1,
      method: 'network',
      seed: 3,
      backend: 'cpu',
      parameters: { nu: { fixed: true } },
    });
    expect(result.points.used).toBeLessThan(45);
    expect(result.model).toBeUndefined();
    expectTruth(await runFssJson(['fit', file, '--quick', '--init', path('model.json')]), TRUTH, { c1: 0.01 });
  });

  it.each([
    [[write('one.dat', tableText(scalingTable({ sizes: [8] })))], /one\.dat has only one size/],
    [[write('few.dat', tableText(scalingTable({ sizes: [8, 16], points: 3 })))], /few\.dat has too few points: 6/],
    [
      [write('flat.dat', tableText(scalingTable({ c2: 0, noise: 0, curve: () => 1 })).replace(/ 0\n/g, '\n'))],
      /constant observable/,
    ],
    [[file, '--quik'], /no flag --quik; did you mean --quick/],
    [[file, '--fix', 'nu'], /--fix expects NAME=VALUE/],
    [[file, '--steps', 'many'], /--steps expects a number/],
  ])('exits with 2 and the cause (case %#)', async (args, cause) => {
    const { status, stderr, stdout } = await runFss(['fit', ...args]);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(cause);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it('exits with 1 when there is no fit', async () => {
    const { status, stderr } = await runFss(['fit', file, '--x', 'log(-T-L)*c']);
    expect(status).toBe(1);
    expect(stderr).toContain('no finite x and y');
  });
});

it('fss merge prints exactly what one run does, from saved or printed shards', async () => {
  const run = ['fit', file, '--quick', '--bootstrap', '9'];
  await runFss([...run, '--shard', '1/2', '--save', path('1.json')]);
  write('2.json', (await runFss([...run, '--shard', '2/2'])).stdout);
  expect((await runFss(['merge', path('2.json'), path('1.json'), '--json'])).stdout).toBe(
    (await runFss([...run, '--json'])).stdout,
  );
  expect(await runFss(['merge', path('1.json')])).toMatchObject({
    status: 2,
    stderr: 'fss: 1 of 2 shards are missing: 2\n',
  });
});

it('Ctrl-C saves and exits with 130, and the resumed run ends where an unbroken one does', async () => {
  const run = ['fit', file, '--optimizer', 'adam', '--steps', '40000', '--json'];
  // Tells the test once the command is listening for the signal, which it starts to do just before it trains.
  const hook = write('hook.cjs', "process.on('newListener', (name) => name === 'SIGTERM' && console.log('ready'));");
  const child = spawn(process.execPath, ['--require', hook, MAIN, ...run], { cwd: folder });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  await once(child.stdout, 'data');
  await setTimeout(500);
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(130);
  expect(stderr).toContain('--resume fss-checkpoint.json');

  const checkpoint = path('fss-checkpoint.json');
  expect(await runFss([...run, '--seed', '1', '--resume', checkpoint])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('another run'),
  });
  expect((await runFss([...run, '--resume', checkpoint])).stdout).toBe((await runFss(run, { cwd: folder })).stdout);
  expect(existsSync(checkpoint)).toBe(true);
  expect(readdirSync(folder).filter((name) => name.includes('checkpoint'))).toHaveLength(1);
});

it('fss --help gives examples, and loads no TensorFlow.js', () => {
  const hook = write('loaded.cjs', "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));");
  const { stdout, stderr } = fss(['fit', '--help'], { env: { ...process.env, NODE_OPTIONS: `--require ${hook}` } });
  expect(stdout).toMatch(/Examples:\n.*\n +fss fit binder\.dat --form x/);
  expect(stderr).toContain('loaded.cjs');
  expect(stderr).not.toMatch(/@tensorflow/);
});
