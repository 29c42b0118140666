import { readFileSync } from 'node:fs';
import h5 from 'h5wasm/node';
import { dump } from 'npyjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { readRecording } from '../../src/cli/commands/spectra/read.js';
import { range } from '../../src/numeric/statistics.js';
import { prepared } from '../../src/spectra/recording.js';
import { runFss, runFssJson, scratchFolder } from '../support/cli.js';
import { randomStream } from './support.js';

const RECORDING = 'examples/data/recording.h5';
const { path, write } = scratchFolder();
const npy = (name: string, shape: number[]) =>
  write(
    name,
    new Uint8Array(
      dump(
        new Float64Array(shape[0] * shape[1]).map((_, at) => Math.sin(at)),
        shape,
      ),
    ),
  );

describe('a table beside the recording', () => {
  const square = npy('square.npy', [3, 3]);

  it.each([
    ['no index', 'x,y\n1.5,2\n3,4\n5,6'],
    ['no header', '1.5 2\n3 4\n5 6'],
    ["pandas' index", ',x,y\n0,1.5,2\n1,3,4\n2,5,6'],
    ['an index after a filter', ',left,top\n4,1.5,2\n9,3,4\n7,5,6'],
    ['an index that was read back', 'Unnamed: 0,left,top\n4,1.5,2\n9,3,4\n7,5,6'],
    ['numbers for names', ',0,1\n0,1.5,2\n1,3,4\n2,5,6'],
    ['an index and no header', '0,1.5,2\n1,3,4\n2,5,6'],
    ["R's row names", '"","left","top"\n"1",1.5,2\n"2",3,4\n"3",5,6'],
    ['units, and more columns', 'cell,y,x,area\n,um,um,um2\n17,2,1.5,80\n4,4,3,90\n31,6,5,70'],
  ])('gives the positions with %s', async (_, text) => {
    const tall = npy('tall.npy', [3, 20]);
    const { positions } = await readRecording(tall, { positions: [write('xy.csv', `${text}\n`)] });
    expect(positions!.join(' ')).toBe('1.5,2 3,4 5,6');
  });

  it.each([
    [',speed,pupil\n0,7,1\n1,9,5\n2,8,3', '7,9,8 1,5,3'],
    ['frame,speed\n1,7\n2,9\n3,8', '7,9,8'],
    ['speed\n0\n1\n2', '0,1,2'],
  ])('gives the behaviour in %j', async (text, traces) => {
    const { behaviour } = await readRecording(square, { behaviour: [write('motion.csv', `${text}\n`)] });
    expect(behaviour!.join(' ')).toBe(traces);
  });

  it('keeps an x that happens to count the rows', async () => {
    const { positions } = await readRecording(square, { positions: [write('line.dat', '0 5\n1 6\n2 4\n')] });
    expect(positions!.join(' ')).toBe('0,5 1,6 2,4');
  });
});

it.each([false, true])('frames that are binned as they are read equal those binned later: %s', async (timeFirst) => {
  const [file, options] = [npy('a.npy', timeFirst ? [203, 5] : [5, 203]), { duration: 0.9, bin: 3, every: 2 }];
  const layout = {
    timeFirst,
    rate: 30,
    stimuli: [
      { frame: 13, stimulus: 1 },
      { frame: 200, stimulus: 1 },
    ],
  };
  const read = await readRecording(file, layout, options);
  expect(read).toEqual(prepared(await readRecording(file, layout), options));
  expect([read.traces[0].length, read.rate, read.stimuli]).toEqual([30, 5, [{ frame: 2, stimulus: 1 }]]);
  const stride = timeFirst ? 5 : 1;
  expect(read.traces[0][1]).toBeCloseTo((Math.sin(6 * stride) + Math.sin(7 * stride) + Math.sin(8 * stride)) / 3, 6);
});

describe('a recording too large for the memory', () => {
  afterEach(() => void vi.restoreAllMocks());

  it('is refused before it is read', async () => {
    await h5.ready;
    const file = new h5.File(path('huge.h5'), 'w');
    const declared = { shape: [1, 1], maxshape: [null, null], chunks: [100, 100] };
    file.create_dataset({ name: 'T_all', data: new Float32Array(1), ...declared }).resize([1e9, 1e6]);
    file.close();
    expect(readFileSync(path('huge.h5')).length).toBeLessThan(1e5);
    const { status, stderr } = await runFss(['spectra', path('huge.h5'), '--analysis', 'pca']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/1000000 neurons by 1000000000 frames need \S+ GB/)]);
  });

  it.each([[[]], [['--duration', '0.8', '--bin', '2']]])(
    'fits with each flag that is advised, after %j',
    async (flags) => {
      vi.spyOn(process, 'constrainedMemory').mockReturnValue(6.01e8);
      const words = ['spectra', RECORDING, '--analysis', 'pca', '--components', '2', ...flags];
      const { status, stderr } = await runFss(words);
      const advice = [...stderr.matchAll(/(--\w+) ([\d.]+)/g)];
      expect([status, advice.length]).toEqual([2, 2]);
      for (const [, flag, value] of advice) {
        // The 1 MB beyond the reserve holds fewer than 10⁶/(12 · 256) = 325 frames.
        const { frames } = await runFssJson([...words, flag, value]);
        expect(frames).toBeGreaterThan(200);
        expect(frames).toBeLessThan(325);
      }
    },
  );

  it('with too many neurons for any flag needs fewer', async () => {
    vi.spyOn(process, 'constrainedMemory').mockReturnValue(6.0005e8);
    const pca = (file: string) => runFss(['spectra', file, '--analysis', 'pca', '--components', '2']);
    expect((await pca(RECORDING)).stderr).toMatch(/save fewer neurons/);
    expect((await pca(npy('few.npy', [8, 100]))).status).toBe(0);
  });
});

describe('a refusal gives advice that works', () => {
  // One signal, which all neurons share and behaviour follows. Stimuli drive it in the first half.
  const uniform = randomStream(1, 'advice');
  const signal = range(600).map((frame) => uniform() + (frame < 300 && frame % 20 === 0 ? 9 : 0));
  const activity = signal.flatMap((value) => range(16).map(() => value + 0.1 * uniform()));
  const recording = write('turned.npy', new Uint8Array(dump(Float64Array.from(activity), [600, 16])));
  const table = (name: string, lines: unknown[]) => write(name, `${lines.join('\n')}\n`);
  const motion = table('speed.csv', ['speed', ...signal]);
  const wide = table(
    'wide.csv',
    signal.map((value) => range(40).map(() => value + uniform())),
  );
  const stimuli = table('stimuli.csv', ['frame,stimulus', ...range(15).map((trial) => [20 * trial, 1])]);
  const places = table(
    'places.csv',
    range(16).map(() => [uniform(), uniform()]),
  );

  it.each([
    ['--time-first --analysis behaviour --lags 0', 'with --behaviour', `--behaviour ${motion}`],
    [`--time-first --analysis behaviour --behaviour ${wide} --history 30`, 'use --history-bin', '--history-bin 31'],
    ['--time-first --analysis evoked', 'list them with --stimuli', `--stimuli ${stimuli}`],
    [`--analysis spatial --positions ${places}`, 'lie the other way round', '--time-first'],
    ['--time-first --neurons 8', 'it is for --analysis svca', '--analysis svca'],
    [`--time-first --analysis pca --save ${path('c.dat')}`, 'must end in .h5', `--save ${path('c.h5')}`],
  ])('%#: $1', async (line, advice, more) => {
    const run = (flags: string) => runFss(['spectra', recording, '--components', '1', ...flags.split(' ')]);
    expect(await run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(advice) });
    expect((await run(`${line} ${more}`)).status).toBe(0);
  });
});
