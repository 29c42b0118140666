import { describe, expect, it } from 'vitest';
import { pca, svca, timescales } from '../../src/spectra/index.js';
import { range } from '../../src/numeric/statistics.js';
import { prepared } from '../../src/spectra/recording.js';
import { sampleHalves, sampleNeurons, splitFrames } from '../../src/spectra/sampling.js';
import { decompose, spectrumOf } from '../../src/spectra/svca.js';
import { closeTo, powerLaw, randomStream, simulateRecording } from './support.js';

describe('of exact waves', () => {
  // On each chunk of 64 frames, these have a mean of 0 and a variance of 1, and are uncorrelated.
  const wave = (cycles: number, time: number) => Math.SQRT2 * Math.cos((2 * Math.PI * cycles * time) / 64);
  const trace = (at: (time: number) => number) => range(128).map(at);
  const unbiased = (values: number[]) =>
    closeTo(
      values.map((value) => (value * 64) / 63),
      9,
    );
  /** Two neurons that mix signals of variance 9 and 4 at an angle, each with noise of variance 1; and two dead ones. */
  const half = (angle: number, own: number, second = (time: number) => 2 * wave(2, time)) => [
    trace((t) => 5 + 3 * Math.cos(angle) * wave(1, t) - Math.sin(angle) * second(t) + wave(own, t)),
    trace((t) => 7 + 3 * Math.sin(angle) * wave(1, t) + Math.cos(angle) * second(t) + wave(own + 1, t)),
    trace(() => 0),
    trace(() => 1),
  ];
  const frames = { training: range(64), test: range(64, 64) };
  const spectrum = (second) => spectrumOf(decompose([half(0.4, 3), second], frames, 2, randomStream(0)));

  it('SVCA tells shared variance from noise, which PCA does not', () => {
    const exact = { shared: unbiased([9, 4]), total: unbiased([10, 5]), reliability: closeTo([0.9, 0.8], 9) };
    expect(spectrum(half(2, 5))).toEqual(exact);
    const { variance, totalVariance, vectors } = pca({ traces: half(0.4, 3) }, { components: 2 });
    expect([...variance, totalVariance]).toEqual(
      closeTo(
        [10, 5, 15].map((value) => (value * 128) / 127),
        9,
      ),
    );
    expect(vectors.loadings[0]).toEqual(closeTo([Math.cos(0.4), Math.sin(0.4), 0, 0], 9));
  });

  it('SVCA gives no credit for what is shared only in the training frames', () => {
    expect(spectrum(half(2, 5, (time) => 2 * wave(time < 64 ? 2 : 9, time))).shared).toEqual(unbiased([9, 0]));
  });
});

describe('the controls', () => {
  const population = { neurons: 64, frames: 2000, signals: powerLaw(5, 1, 4), noise: 0.3 };
  const [one, other] = [0, 1].map((seed) => simulateRecording(population, seed));

  it.each([
    ['shift', 'shift'],
    ['shuffle', 'shuffle'],
    ['another recording', other],
  ] as const)('by %s find nothing, and leave the five signals above the floor', (_, control) => {
    const { controls, reliable, reliability } = svca(one, { control });
    expect(Math.max(...controls.flat())).toBeLessThan(0.2);
    expect(reliability[4]).toBeGreaterThan(0.8);
    expect(reliable).toBe(5);
  });

  it('leave nothing in neurons that are slow, but share nothing', () => {
    const traces = range(64).map((seed) => simulateRecording({ ...population, neurons: 1 }, seed).traces[0]);
    expect(svca({ traces }).reliable).toBe(0);
    expect(() => timescales({ traces })).toThrow(/no component of the recording is above the noise floor/);
  });

  it('warn of a drift', () => {
    const traces = one.traces.map((trace) => Array.from(trace, (value, frame) => value + frame / 100));
    expect(svca({ traces }).warnings.map(({ code }) => code)).toEqual(['high-floor']);
  });
});

describe('sampling', () => {
  // Neuron 10·row + column lies at (column, row).
  const positions = range(100).map((neuron) => [neuron % 10, Math.floor(neuron / 10)]);
  const grid = { traces: positions.map(() => range(20)), positions };
  const uniform = randomStream(0);

  it('follows a checkerboard, on both sides of zero', () => {
    const moved = { ...grid, positions: positions.map(([x, y]) => [x - 5, y]) };
    const colours = sampleHalves(moved, { checkerboard: 5 }, uniform).map((half) =>
      [0, 5, 50, 55].filter((one) => half.includes(one)),
    );
    expect(colours).toEqual([
      [5, 50],
      [0, 55],
    ]);
  });

  it('never takes a neuron twice', () => {
    expect(new Set(sampleHalves(grid, {}, uniform).flat()).size).toBe(100);
    expect(() => sampleHalves(grid, { neurons: 102 }, uniform)).toThrow(
      /needs 102 neurons, and the recording gives 100/,
    );
  });

  it('expands from the centre', () => {
    expect(sampleHalves(grid, { fov: 'expand', neurons: 4 }, uniform).flat().sort()).toEqual([44, 45, 54, 55]);
  });

  it('places a square at random', () => {
    const corners = range(10).map(() => {
      const [first, ...rest] = sampleNeurons(grid, { fov: 2 }, uniform);
      expect(rest).toEqual([first + 1, first + 10, first + 11]);
      return first;
    });
    expect(new Set(corners).size).toBeGreaterThan(5);
  });

  it('interleaves chunks of frames', () => {
    const { training, test } = splitFrames(range(16), { chunk: 2, trainFraction: 0.75 }, () => 0);
    expect([training.length, test]).toEqual([12, [0, 1, 8, 9]]);
  });
});

describe('a recording', () => {
  const ramp = { traces: range(4).map((slope) => range(200).map((t) => slope * t)), rate: 12 };

  it('is shortened, binned and thinned with its behaviour, rate and stimuli', () => {
    const stimuli = [13, 150].map((frame) => ({ frame, stimulus: 1 }));
    const found = prepared({ ...ramp, behaviour: [range(200)], stimuli }, { duration: 0.5, bin: 2, every: 3 });
    const exact = range(17).map((at) => 6 * at + 0.5);
    expect([found.traces[1], found.behaviour![0]].map((trace) => Array.from(trace))).toEqual([exact, exact]);
    expect([found.rate, found.stimuli]).toEqual([2, [{ frame: 2, stimulus: 1 }]]);
  });

  it('is standardised, but for its dead neurons', () => {
    expect(pca(ramp, { zscore: true }).totalVariance).toBeCloseTo(3, 5);
  });

  it.each([
    [{ traces: ramp.traces.with(2, ramp.traces[2].with(7, NaN)) }, {}, /neuron 2 is NaN at frame 7/],
    [{ traces: ramp.traces.with(1, [1]) }, {}, /neuron 1 has 1 frames, not 200/],
    [ramp, { checkerboard: 5 }, /a checkerboard needs the positions/],
    [ramp, { chunk: 60 }, /chunks of 60 need 240 frames, and there are 200/],
    [ramp, { neurons: 5 }, /must be even/],
    [ramp, { trainFraction: 1 }, /training fraction/],
  ])('is refused, case %#', (recording, options, message) => expect(() => svca(recording, options)).toThrow(message));
});
