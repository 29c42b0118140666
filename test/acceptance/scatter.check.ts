// Error bars against the scatter over many independent tables or replicas.
import { describe, expect, it } from 'vitest';
import { analyze, CriticalData, predict, type AnalyzeOptions } from '../../src/index.js';
import { seededRandom } from '../../src/numeric/random.js';
import { linspace, mean, standardDeviation } from '../../src/numeric/statistics.js';
import { exact, quickFit, temperatureAt } from '../report/support.js';
import { BRIEF, codesOf } from '../support/results.js';
import { scalingTable, TRUTH, type Table } from '../support/tables.js';

const full = (table: Table, options: AnalyzeOptions) =>
  analyze(CriticalData.fromArrays(table), { ...BRIEF, ...options });

describe('one plain fit', () => {
  it.each(['nll', 'mse'] as const)('has errors and correlations that match the scatter, under %s', async (loss) => {
    const results = [];
    for (let seed = 0; seed < 60; seed++)
      results.push(await quickFit(scalingTable({ seed, points: 15 }), { loss, steps: 0 }));
    const pulls = (name: keyof typeof TRUTH) =>
      results.map(({ parameters }) => (parameters[name].value - TRUTH[name]) / parameters[name].error);
    for (const name of ['Tc', 'c1', 'c2'] as const) {
      // The standard deviation of 60 pulls is itself uncertain by 0.09.
      expect(Math.abs(standardDeviation(pulls(name)) - 1)).toBeLessThan(0.3);
      expect(Math.abs(mean(pulls(name)))).toBeLessThan(0.45);
    }
    const seen =
      mean(pulls('Tc').map((pull, i) => pull * pulls('c2')[i])) /
      standardDeviation(pulls('Tc')) /
      standardDeviation(pulls('c2'));
    expect(Math.abs(seen - results[0].correlations.Tc.c2)).toBeLessThan(0.25);
  });
});

describe('predict', () => {
  it('gives errors that match the scatter over independent data sets', async () => {
    const at = [
      { L: 12, T: temperatureAt(12, 0) },
      { L: 256, T: temperatureAt(256, 0.5) },
    ];
    const pulls: number[][] = [[], []];
    for (let seed = 1; seed <= 40; seed++) {
      const fit = await quickFit(scalingTable({ seed, points: 13 }), { start: TRUTH });
      predict(fit, at).predictions.forEach(({ L, T, value, error }, i) => pulls[i].push((value - exact(L, T)) / error));
    }
    // Of 40 unit Gaussians, the mean has an error of 0.16 and the spread one of 0.11.
    for (const sample of pulls) {
      expect(Math.abs(mean(sample))).toBeLessThan(0.5);
      expect(Math.abs(standardDeviation(sample) - 1)).toBeLessThan(0.35);
    }
  });
});

describe('a table', () => {
  it('whose points share their samples gets errors that match the scatter', async () => {
    const pulls = { full: [] as number[], quick: [] as number[] };
    for (let seed = 0; seed < 12; seed++) {
      const random = seededRandom(seed);
      const table: Table = { L: [], T: [], A: [], dA: [] };
      for (const L of [16, 32, 64]) {
        const thresholds = Array.from({ length: 2000 }, () => 0.5 * random.normal());
        for (const p of linspace(0.47, 0.53, 25)) {
          const samples = thresholds.map((threshold) => 1 / (1 + Math.exp((threshold - (p - 0.5) * L ** 0.75) / 0.06)));
          const row = { L, T: p, A: mean(samples), dA: standardDeviation(samples) / Math.sqrt(samples.length) };
          for (const key of ['L', 'T', 'A', 'dA'] as const) table[key].push(row[key]);
        }
      }
      for (const mode of ['full', 'quick'] as const) {
        const result = await full(table, { form: 'x', quick: mode === 'quick' });
        pulls[mode].push((result.parameters.Tc.value - 0.5) / result.parameters.Tc.error);
        expect(codesOf(result)).toContain(mode === 'full' ? 'correlated-points' : 'unmodelled-correlation');
      }
    }
    expect(standardDeviation(pulls.full)).toBeLessThan(1.5);
    expect(standardDeviation(pulls.quick)).toBeGreaterThan(2.5);
  });
});

describe('the bootstrap', () => {
  const data = CriticalData.fromArrays(scalingTable({ points: 15 }));

  it.each<AnalyzeOptions>([{ quick: true }, { quick: true, loss: 'mse' }, {}])(
    'agrees with the linear errors, with %j',
    async (options) => {
      const [plain, resampled] = [await analyze(data, options), await analyze(data, { ...options, bootstrap: 200 })];
      expect(resampled.bootstrap).toMatchObject({ kind: 'parametric', replicas: 200, failed: 0 });
      for (const name of ['Tc', 'c1', 'nu']) {
        const { value, statistical } = plain.parameters[name];
        const { error, interval68, interval95 } = resampled.bootstrap!.parameters[name];
        expect(Math.abs(error / statistical - 1)).toBeLessThan(0.3);
        expect(Math.abs((interval68[0] + interval68[1]) / 2 - value)).toBeLessThan(0.4 * error);
        expect((interval95[1] - interval95[0]) / error).toBeCloseTo(3.92, 0);
        expect(resampled.parameters[name]).toMatchObject({ value, statistical: Math.max(error, statistical) });
      }
    },
  );
});
