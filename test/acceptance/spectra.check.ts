import { expect, it } from 'vitest';
import { range } from '../../src/numeric/statistics.js';
import { spectrumScaling } from '../../src/spectra/index.js';
import { simulateRecording } from '../spectra/support.js';

it('gives the error of one signal that its neurons and frames imply, however many samples there are', () => {
  // S is the product of three mean squares of normal numbers: over the test frames, and the roots of two over the
  // halves. Samples that overlap fill in all the frames, and cannot do better.
  const [neurons, frames] = [100, 200];
  const ratios = range(12).map((seed) => {
    const recording = simulateRecording({ neurons, frames, signals: [{ variance: 1 }], noise: 0.01 }, seed);
    const [{ value, error }] = spectrumScaling(recording, { sizes: [neurons], repeats: 20, components: 1 }).sizes[0]
      .shared;
    return (error / value) ** 2 / (2 / neurons + 2 / frames);
  });
  expect(Math.abs(ratios.reduce((a, b) => a + b) / ratios.length - 1)).toBeLessThan(0.3);
});
