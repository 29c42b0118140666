import { expect, it } from 'vitest';
import { plotSpectra, spectrumScaling } from '../../src/spectra/index.js';
import { range } from '../../src/numeric/statistics.js';
import { expectCovered, powerLaw, simulateRecording } from './support.js';

const options = { repeats: 3, components: 16 };
const codes = ({ warnings }) => warnings.map(({ code }) => code);

it('finds the exponents of a power law', () => {
  const result = spectrumScaling(
    simulateRecording({ neurons: 256, frames: 1500, signals: powerLaw(48, 1.3), noise: 3 }, 0),
    options,
  );
  expect(result.sizes.map(({ size }) => size)).toEqual([32, 64, 128, 256]);
  expectCovered(result.alpha, 1.3, 0.13);
  expectCovered(result.z, 1 / 1.3, 0.1);
  expect(codes(result)).not.toContain('not-a-power-law');
});

it('says when the spectrum is no power law', () => {
  const signals = range(16).map((k) => ({ variance: Math.exp(-((k / 6) ** 2)) }));
  const result = spectrumScaling(simulateRecording({ neurons: 256, frames: 1000, signals, noise: 0.1 }, 0), {
    ...options,
    sizes: [256],
  });
  expect(codes(result)).toContain('not-a-power-law');
});

it('gives no exponent for noise', async () => {
  const result = spectrumScaling(simulateRecording({ neurons: 128, frames: 400, signals: [], noise: 1 }, 0), options);
  expect([result.alpha, result.z, codes(result)]).toEqual([null, null, ['no-alpha', 'no-z']]);
  expect(result.sizes.map(({ reliable }) => reliable)).toEqual([0, 0, 0]);
  await expect(plotSpectra(result, { kind: 'reliability-collapse' })).rejects.toThrow(/z was not found/);
});
