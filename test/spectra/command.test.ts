import { readFileSync } from 'node:fs';
import { dump } from 'npyjs';
import { describe, expect, it } from 'vitest';
import { smallExperiment } from '../../examples/simulators/experiment.js';
import { readRecording } from '../../src/cli/commands/spectra/read.js';
import { readArrays } from '../../src/data/sources/raw.js';
import { spectraPlotKinds, toRecording } from '../../src/spectra/index.js';
import { runFss, runFssJson, scratchFolder } from '../support/cli.js';
import { expectCovered } from './support.js';

const RECORDING = 'examples/data/recording.h5';
const scratch = scratchFolder();

/** Runs an analysis of the example, and checks that it draws each of its plots. */
async function analyse(analysis, ...flags: string[]) {
  const paths = spectraPlotKinds(analysis).map((kind) => [kind, scratch.path(`${analysis}-${kind}.svg`)]);
  const plots = paths.flatMap(([kind, path]) => ['--plot', `${kind}=${path}`]);
  const result = await runFssJson([
    'spectra',
    RECORDING,
    '--analysis',
    analysis,
    '--components',
    '8',
    ...flags,
    ...plots,
  ]);
  for (const [, path] of paths) expect(readFileSync(path, 'utf8')).toMatch(/^<svg(?!.*NaN)/s);
  return result;
}

describe('the example recording', () => {
  it('is what its simulator makes', async () => {
    const [read, made] = [await readRecording(RECORDING, {}), smallExperiment()];
    expect(Array.from(read.traces[255])).toEqual(Array.from(made.traces[255], (value) => Math.round(value) + 0));
    expect([read.rate, read.behaviour!.length, read.positions![9]]).toEqual([
      5,
      3,
      [...made.positions![9].map(Math.fround), 0],
    ]);
  });

  it('gives its exponent', async () => expectCovered((await analyse('scaling', '--repeats', '2')).alpha, 1.3, 0.2));
  it('gives its lag', async () => expect((await analyse('behaviour', '--lags', '-2:5')).lag).toBe(3));
  it('gives its timescale', async () => expectCovered((await analyse('timescales')).components[0].timescale, 1, 0.2));
  it('gives its patch', async () => expect((await analyse('spatial')).components[1].extent).toBeLessThan(250));
  it('gives its evoked dimension', async () => {
    expect((await analyse('evoked', '--stimuli', 'examples/data/recording-stimuli.csv')).cosines).toHaveLength(1);
  });
});

describe.each([
  ['svca', 'first_', 'shared'],
  ['pca', '', 'variance'],
])('the saved components of %s', (analysis, prefix, spectrum) => {
  /** The loadings, applied to the neurons that the file names, must give the saved course. */
  async function check(path: string) {
    const [saved, { traces }] = [await readArrays(path), await readRecording(RECORDING, {})];
    const [neurons, loadings, courses] = ['neurons', 'loadings', 'courses'].map((name) => saved[prefix + name].values);
    const at = (frame: number) => neurons.reduce((total, neuron, i) => total + loadings[i] * traces[neuron][frame], 0);
    expect(courses[17] - courses[0]).toBeCloseTo(at(17) - at(0), 9);
    expect([...saved.format.values]).toEqual([1]);
    return saved;
  }

  it('are written in the layout of format 1, which still opens', async () => {
    const path = scratch.path(`${analysis}.h5`);
    const result = await analyse(analysis, '--neurons', '16', '--duration', '0.05', '--save', path);
    const [saved, fixture] = [await check(path), await check(`test/fixtures/components-format-1/${analysis}.h5`)];
    expect([...saved[spectrum].values]).toEqual(result[spectrum]);
    const layout = (arrays) => Object.keys(arrays).map((name) => [name, arrays[name].shape.length]);
    expect(layout(saved)).toEqual(layout(fixture));
  });
});

describe('other layouts', () => {
  const array = (shape: number[], ...values: number[]) => ({ shape, values: Float64Array.from(values) });
  const activity = array([3, 2], 1, 4, 2, 5, 3, 6);

  it('have centers, times, and vectors of either shape', () => {
    const arrays = {
      T_all: activity,
      centers: array([3, 2], 1, 2, 3, 4, 5, 6),
      t: array([3, 1], 1, 1.5, 2),
      speed: array([1, 3], 7, 8, 9),
    };
    const { traces, positions, rate, behaviour } = toRecording(arrays, { behaviour: ['speed'] });
    expect([traces, positions!, behaviour!].map((rows) => rows.join(' '))).toEqual([
      '1,2,3 4,5,6',
      '1,3,5 2,4,6',
      '7,8,9',
    ]);
    expect(rate).toBe(2);
  });

  it('have a row for each neuron, and positions in another file', async () => {
    const path = scratch.write('a.npy', new Uint8Array(dump(activity.values, [3, 2])));
    const { traces, positions } = await readRecording(path, {
      positions: [scratch.write('xy.csv', 'x,y\n1,2\n3,4\n5,6\n')],
    });
    expect([traces.join(' '), positions!.join(' ')]).toEqual(['1,4 2,5 3,6', '1,2 3,4 5,6']);
  });
});

it.each([
  [[RECORDING, '--lags', '3'], /--lags has no effect on scaling/],
  [[RECORDING, '--array', 'spikes'], /"spikes"; it has T_all, motion/],
  [[RECORDING, '--no-time-first', '--checkerboard', '250'], /does "T_all" lie the other way round/],
  [[RECORDING, '--analysis', 'svca', '--save', RECORDING], /would overwrite the input/],
  [[RECORDING, '--plot', `map=${scratch.path('map.svg')}`], /the plots of scaling are variance, /],
  [[scratch.write('cut.h5', readFileSync(RECORDING).subarray(0, 9000))], /cannot read .*cut.h5 as HDF5: /],
])('refuses %j', async (words, message) => {
  const { status, stderr } = await runFss(['spectra', ...words]);
  expect(stderr).toMatch(message);
  expect([status, stderr.trimEnd().split('\n').length]).toEqual([2, 1]);
});
