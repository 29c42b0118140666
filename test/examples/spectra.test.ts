import { tf } from 'tfjs-fss';
import { describe, expect, it } from 'vitest';
import { randomStream } from '../../examples/simulators/random.js';
import { leadingSingular } from '../../examples/spectra/decompose.js';
import { readRecording, zScored } from '../../examples/spectra/recording.js';
import { collapseSpectra, noiseFloor, reliability } from '../../examples/spectra/scaling.js';
import { sampleNeurons, shiftApart, splitNeurons, splitTimes } from '../../examples/spectra/splits.js';
import { pca, svca } from '../../examples/spectra/svca.js';
import { sweep } from '../../examples/spectra/sweep.js';
import { syntheticRecording } from '../../examples/spectra/synthetic.js';
import { scratchFolder } from '../support/cli.js';
import { runExample } from './run.js';

const scratch = scratchFolder();
const closeTo = (values: number[], digits = 3) => values.map((value) => expect.closeTo(value, digits));

describe('SVCA', () => {
  // On each chunk of 64 frames, these waves have a mean of 0 and a variance of 1, and are uncorrelated.
  const wave = (cycles: number, time: number) => Math.SQRT2 * Math.cos((2 * Math.PI * cycles * time) / 64);
  const trace = (at: (time: number) => number) => new Float32Array(128).map((_, time) => at(time));
  const unbiased = (values: number[]) => closeTo(values.map((value) => (value * 64) / 63));
  /** Two neurons that mix signals of variance 9 and 4 at an angle. Each adds an offset, and noise of variance 1. */
  const pair = (angle: number, own: number, second = (time: number) => 2 * wave(2, time)) => [
    trace((t) => 5 + 3 * Math.cos(angle) * wave(1, t) - Math.sin(angle) * second(t) + wave(own, t)),
    trace((t) => 7 + 3 * Math.sin(angle) * wave(1, t) + Math.cos(angle) * second(t) + wave(own + 1, t)),
  ];

  it('tells shared variance from noise, which PCA does not, and frees its tensors', () => {
    const before = tf.memory().numTensors;
    const spectrum = svca(pair(0.4, 3), pair(2, 5), splitTimes(128, 64, 0), 2);
    expect(spectrum).toEqual({ shared: unbiased([9, 4]), total: unbiased([10, 5]) });
    expect(pca(pair(0.4, 3), 2)).toEqual(closeTo([10, 5].map((value) => (value * 128) / 127)));
    expect(tf.memory().numTensors).toBe(before);
  });

  it('gives no credit for what is shared only in the training times', () => {
    const fickle = pair(2, 5, (time) => 2 * wave(time < 64 ? 2 : 9, time));
    expect(svca(pair(0.4, 3), fickle, splitTimes(128, 64, 0), 2).shared).toEqual(unbiased([9, 0]));
  });

  it('finds nothing shared once the traces are shifted apart', () => {
    const { traces } = syntheticRecording({ neurons: 32, times: 2000, signals: 4, alpha: 1, noise: 0.1 }, 0);
    const shares = (all) => reliability(svca(all.slice(0, 16), all.slice(16), splitTimes(2000, 25, 0), 3));
    expect(Math.min(...shares(traces))).toBeGreaterThan(0.5);
    expect(Math.max(...shares(shiftApart(traces, randomStream(0))))).toBeLessThan(0.15);
  });
});

it('finds the leading singular values of a matrix too large to decompose whole', () => {
  // Row i has 1/(i + 1) in another column, so those are the singular values.
  const rows = Array.from({ length: 90 }, (_, i) =>
    Array.from({ length: 90 }, (_, j) => +(j === (i + 7) % 90) / (i + 1)),
  );
  const { values, left, right } = leadingSingular(tf.tensor2d(rows), 5);
  expect(values).toEqual(closeTo([1, 1 / 2, 1 / 3, 1 / 4, 1 / 5], 5));
  expect(left.arraySync()[4][4] * right.arraySync()[11][4]).toBeCloseTo(1, 4);
});

describe('the splits', () => {
  const positions = [5, 15, -5].flatMap((x) => [5, 15].map((y) => [x, y]));
  const recording = { name: '', traces: positions.map(() => new Float32Array(1)), positions };

  it('follow a checkerboard', () => {
    expect(splitNeurons(recording, 10, randomStream(0)).map(String)).toEqual(['0,3,5', '1,2,4']);
  });

  it('never take a neuron twice', () => {
    const pools = splitNeurons(recording, undefined, randomStream(0));
    expect(sampleNeurons(pools, 6, randomStream(1)).flat().sort()).toEqual([0, 1, 2, 3, 4, 5]);
    expect(() => sampleNeurons(pools, 8, randomStream(1))).toThrow(/needs 4 neurons on each side; there are 3 and 3/);
  });

  it('interleave the times', () => {
    expect(splitTimes(8, 2, 1).map(String)).toEqual(['0,3,4,7', '1,2,5,6']);
  });
});

it('reads a recording and its positions from HDF5', async () => {
  const { default: h5 } = await import('h5wasm/node');
  await h5.ready;
  const path = scratch.path('recording.h5');
  const file = new h5.File(path, 'w');
  file.create_dataset({ name: 'activity', data: Float32Array.of(1, 0, 9, 2, 0, 9, 3, 0, 6), shape: [3, 3] });
  file.create_dataset({ name: 'xy', data: Float32Array.of(1, 2, 3, 4, 5, 6), shape: [3, 2] });
  file.close();

  const recording = await readRecording(path, { timeFirst: true, positions: 'xy' });
  expect(recording.traces.map(String)).toEqual(['1,2,3', '0,0,0', '9,9,6']);
  expect(recording.positions!.map(String)).toEqual(['1,2', '3,4', '5,6']);
  expect(zScored(recording).traces.slice(0, 2).map(String)).toEqual(['-1,0,1', '0,0,0']);
  await expect(readRecording(path, { array: 'spikes' })).rejects.toThrow(/"spikes"; it has activity, xy/);
});

it('refuses to collapse a recording that is all noise', async () => {
  const recording = syntheticRecording({ neurons: 64, times: 400, signals: 4, alpha: 1, noise: 1e4 }, 0);
  const levels = sweep(recording, { sizes: [16, 32, 64], repeats: 3, components: 8, chunk: 10, seed: 0 });
  await expect(collapseSpectra(levels, noiseFloor(levels), 0)).rejects.toThrow(/No collapse/);
});

it('exits 1 on a recording with another exponent than expected', async () => {
  const { dump } = await import('npyjs');
  const { traces } = syntheticRecording({ neurons: 128, times: 1000, signals: 32, alpha: 1.5, noise: 0.5 }, 0);
  const array = dump(Float32Array.from(traces.flatMap((one) => [...one])), [128, 1000]);
  const flags = ['--sizes', '24,48,96', '--repeats', '6', '--components', '12', '--expect', '0.8'];
  const path = scratch.write('steep.npy', new Uint8Array(array));
  const { status, stdout } = runExample('spectra/main.ts', scratch.folder, path, ...flags);
  expect(stdout).toMatch(/^alpha +1\.[3-7].*MISSED/m);
  expect(status).toBe(1);
});
