import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { autocorrelation } from '../../src/data/chains/autocorrelation.js';
import { mix } from '../../src/data/chains/free-energies.js';
import { twoPeaks } from '../../src/data/chains/peaks.js';
import { drifts, thermalisation } from '../../src/data/chains/thermalisation.js';
import { readPlainRow } from '../../src/data/formats/plain-row.js';
import { concatenate } from '../../src/data/table/table.js';
import { mean } from '../../src/numeric/statistics.js';
import { gaussianChain } from './chains-support.js';

const times = <Value>(count: number, make: (at: number) => Value) => Array.from({ length: count }, (_, at) => make(at));

describe('the autocorrelation time', () => {
  test.each([0.5, 1, 3, 20, 100])('of a process with τ = %d', (tau) => {
    const found = times(20, (run) => autocorrelation(gaussianChain(tau, 30_000, run)).tau);
    expect(Math.abs(mean(found) / tau - 1)).toBeLessThan(0.1);
  });

  test('includes a weak slow mode under fast noise', () => {
    const [slow, fast] = [gaussianChain(100, 300_000), gaussianChain(0.5, 300_000)];
    const { tau } = autocorrelation(fast.map((value, i) => value + 0.25 * slow[i]));
    expect(Math.abs(tau / ((0.5 + 100 / 16) / (1 + 1 / 16)) - 1)).toBeLessThan(0.25);
  });

  test('of a constant is that of independent samples, with no variance', () => {
    expect(autocorrelation(new Float64Array(1000).fill(0.1))).toEqual({ tau: 0.5, variance: 0 });
  });
});

describe('the start of a chain', () => {
  test('is cut until what is left of it is far below the error', () => {
    for (let run = 0; run < 20; run++) {
      const cut = thermalisation(gaussianChain(5, 10_000, run).map((x, i) => x + 8 * Math.exp(-i / 100)));
      expect((8 * 100 * Math.exp(-cut / 100)) / 10_000).toBeLessThan(0.3 * Math.sqrt(10 / 10_000));
      expect(cut).toBeLessThan(3000);
    }
  });

  test.each([-1000, 1000])('is cut behind a first row of %d too', (wild) => {
    for (let run = 0; run < 10; run++) {
      const chain = gaussianChain(1, 4000, run).map((x, i) => (i === 0 ? wild : x + 2 * Math.exp(-i / 100)));
      expect((2 * 100 * Math.exp(-thermalisation(chain) / 100)) / 4000).toBeLessThan(Math.sqrt(2 / 4000));
    }
  });

  test('is seldom cut in equilibrium, and no drift is seen there', () => {
    const chains = times(100, (run) => gaussianChain(5, 3000, run));
    expect(chains.filter((chain) => thermalisation(chain) > 0).length).toBeLessThan(5);
    expect(chains.filter(drifts)).toEqual([]);
    expect(drifts(chains[0].map((x, i) => x + i / 1500))).toBe(true);
  });
});

test('two peaks are found with their hops, and the comb of a discrete energy is none', () => {
  const noise = gaussianChain(0.5, 8000);
  expect(twoPeaks(noise.map((x, i) => x + 10 * (Math.floor(i / 2000) % 2)))?.hops).toBe(3);
  for (const spread of [1, 3, 7, 20]) expect(twoPeaks(noise.map((x) => Math.round(spread * x) / 144))).toBeNull();
});

test('the free energies of Gaussians are those of their widths', () => {
  // With u = x²/2s², f = -ln s.
  const widths = [1, 1.5, 2.2, 3];
  const x = concatenate(widths.map((s, k) => gaussianChain(0.5, 20_000, k).map((value) => s * value)));
  const energies = (k: number) => x.map((value) => (value / widths[k]) ** 2 / 2);
  const found = mix({ starts: times(5, (k) => 20_000 * k), worths: [1, 0.2, 1, 0.5], energies });
  widths.forEach((s, k) => expect(Math.abs(found!.freeEnergies[k] + Math.log(s))).toBeLessThan(0.02));
});

test('a plain row is read as Number reads its cells, or else left alone', () => {
  const number = fc.tuple(fc.double({ noNaN: true, min: -1e9, max: 1e9 }), fc.nat(20));
  const cell = fc.oneof(
    number.map(([x, digits]) => x.toFixed(digits)),
    number.map(([x, digits]) => x.toExponential(digits)),
    fc.stringMatching(/^[-+.\de]{1,5}$/),
  );
  fc.assert(
    fc.property(fc.array(cell, { minLength: 1, maxLength: 3 }), fc.constantFrom(' ', ',', '\t'), (texts, separator) => {
      const cells = texts.map(() => NaN);
      const isRead = readPlainRow(texts.join(separator), separator, cells);
      expect(isRead && cells).toEqual(!texts.map(Number).includes(NaN) && texts.map(Number));
    }),
    { seed: 1, numRuns: 2000 },
  );
  for (const line of ['1', '1 2 3', '1 2 # note', '1,2', '1 2(3)']) expect(readPlainRow(line, ' ', [0, 0])).toBe(false);
});
