import { describe, expect, test } from 'vitest';
import { isingChain } from '../../examples/simulators/ising.js';
import { randomStream } from '../../examples/simulators/random.js';
import { analyze } from '../../src/analysis/analyze.js';
import { measure } from '../../src/analysis/measure.js';
import { CriticalData } from '../../src/data/critical-data.js';
import type { ReadOptions } from '../../src/data/options.js';
import { dot, mean, standardDeviation } from '../../src/numeric/statistics.js';
import { measurementText } from '../../src/report/text/measurement.js';
import { plotChains } from '../../src/report/plot/plot.js';
import type { Problem } from '../../src/scaling/problem.js';
import { chainCorrelations, samplesOf } from '../../src/scaling/noise/chains.js';
import { resample } from '../../src/uncertainty/resample.js';
import { exactIsing } from '../examples/enumerate.js';
import { gaussianChain, rms, textOf } from './chains-support.js';
import { codes, npy, reader, refusal } from './support.js';

const { write, read, readAll } = reader();
const of = (A: string | string[], options: ReadOptions = {}) => ({
  threads: 1,
  ...options,
  columns: { ...options.columns, A },
});
const times = <Value>(count: number, make: (at: number) => Value) => Array.from({ length: count }, (_, at) => make(at));
const one = (columns: Parameters<typeof textOf>[0], options: ReadOptions) =>
  readAll({ 'L8_T2.dat': textOf(columns) }, options);

describe('the Ising model on 3 × 3 sites, against all its states', () => {
  const A = ['binder(M)', 'mean(abs(M))/L^2', 'var(abs(M))/L^2/T'];
  const run = (T: number, seed = 0) => {
    const rows = isingChain(3, T, 1500, 1, randomStream('enumerated', T, seed));
    return write(`ising/L3_T${T}_run${seed}.dat`, textOf({ E: rows.map(([E]) => E), M: rows.map(([, M]) => M) }));
  };
  const pullsOf = async (paths: string[], options?: ReadOptions) => {
    const { points } = await measure(paths, of(A, options));
    return points.map(
      ({ T, value, error }, at) =>
        (value - Object.values(exactIsing(3, T))[Math.floor((3 * at) / points.length)]) / error,
    );
  };

  test.each([
    ['means', [2, 2.5, 3, 4], {}],
    ['means reweighted from one run', [3], { reweight: 'E/T', reweightPoints: 4 }],
    ['means reweighted from several', [2.2, 2.6, 3.2], { reweight: 'E/T', reweightPoints: 4 }],
  ])(
    '%s miss by as much as their errors say',
    async (_, temperatures, options) => {
      const pulls: number[] = [];
      for (let seed = 0; seed < 10; seed++)
        pulls.push(
          ...(await pullsOf(
            temperatures.map((T) => run(T, seed)),
            options,
          )),
        );
      expect(pulls).toHaveLength(120);
      expect(rms(pulls)).toBeGreaterThan(0.7);
      expect(rms(pulls)).toBeLessThan(1.3);
    },
    60_000,
  );

  test('a wrong weight is named', async () => {
    const paths = [run(2.2), run(2.6), run(3.2)];
    const found = async (reweight: string) => codes(await CriticalData.fromFile(paths, of(A, { reweight })));
    expect(await found('E/T')).toEqual([]);
    expect(await found('E/L^2/T')).toEqual(['wrong-weights']);
  });
});

describe('functions of means', () => {
  test('of a few independent samples are the textbook ones, with the bias taken off', async () => {
    const x = [1, 4, 2, 8, 5, 7];
    const { series } = await one({ x }, of(['mean(x)', 'var(x)', 'x']));
    expect(series.map(({ columns }) => columns.A[0])).toEqual(
      [4.5, 7.5, 4.5].map((value) => expect.closeTo(value, 10)),
    );
    expect(series[0].columns.dA[0]).toBeCloseTo(Math.sqrt(7.5 / 6), 10);
  });

  test('can be named, and can be in NPY files with no header', async () => {
    const x = gaussianChain(2, 500);
    const text = await one({ x }, of('2*U', { columns: { U: 'binder(x)' } }));
    const array = await readAll(
      {
        'L8_T2.npy': npy(
          [...x].flatMap((value) => [1, value]),
          [500, 2],
        ),
      },
      of('2*binder($2)'),
    );
    expect(array.series[0].columns.A[0]).toBeCloseTo(text.series[0].columns.A[0], 6);
  });

  test('leave a header that looks like one alone', async () => {
    const { series } = await read('L,T,mean(m),err\n8,2,0.5,0.1\n8,3,0.4,0.1\n', of('mean(m)'));
    expect([...series[0].columns.A]).toEqual([0.5, 0.4]);
  });

  test('take T from the name where a column t counts the steps', async () => {
    const { series } = await one({ t: times(200, (t) => t), x: gaussianChain(1, 200) }, of('mean(x)'));
    expect([...series[0].columns.T]).toEqual([2]);
  });

  test('skip a row with a gap, and say so', async () => {
    const data = await readAll({ 'L8_T2.csv': 'x,y\n1,1\n,2\n3,3\n' }, of('mean(x)'));
    expect([data.series[0].columns.A[0], codes(data)]).toEqual([
      2,
      ['missing-values', 'short-chain', 'unsound-chains'],
    ]);
  });

  test.each([
    ['mean(x', {}, 'not closed'],
    ['mean((x-mean(x))^2)', {}, 'inside another'],
    ['e*mean(x)', {}, 'e changes along a chain'],
    ['mean(z)', {}, 'no column "z"'],
    ['mean(x)', { discard: 100 }, 'leaves none of the 100 rows'],
    ['mean(x)', { discard: 'half' }, '--discard expects'],
    ['mean(x)', { reweight: 'e' }, 'formula of T'],
    ['mean(x/T)', { reweight: 'e/T' }, 'outside the means'],
    ['mean(x)', { reweightPoints: 5 }, 'without --reweight'],
    ['mean(x)', { columns: { dA: 'e' } }, 'takes no dA'],
  ])('%s with %j is refused', async (A, options, message) => {
    expect(await refusal(one({ e: gaussianChain(1, 100), x: gaussianChain(2, 100) }, of(A, options)))).toContain(
      message,
    );
  });
});

describe('beside a mean of 10⁸ deviations', () => {
  const [offset, E] = [-1e8, gaussianChain(1, 600).map((value) => Math.round(64 * value) / 64)];
  const files = (shift: number, T = 2) => ({
    [`L8_T${T}_run1.dat`]: `E\n${E.subarray(0, 300)
      .map((value) => value + shift)
      .join('\n')}\n`,
    [`L8_T${T}_run2.dat`]: `E\n${E.subarray(300)
      .map((value) => value + 0.25 + shift)
      .join('\n')}\n`,
  });

  test.each([{}, { reweight: 'E/T', reweightPoints: 3 }])('a variance keeps its digits, with %j', async (options) => {
    const [plain, shifted] = [
      await readAll(files(0), of('var(E)', { ...options, discard: 0 })),
      await readAll(files(offset), of('var(E)', { ...options, discard: 0 })),
    ];
    for (const name of ['A', 'dA'])
      expect([...shifted.series[0].columns[name]]).toEqual(
        [...plain.series[0].columns[name]].map((value) => expect.closeTo(value, 3)),
      );
  });

  test('one that is written out is flagged, and the advice gives the variance of all the rows', async () => {
    const { warnings } = await readAll(files(offset), of('mean(E^2)-mean(E)^2'));
    expect(warnings[0]).toEqual({ code: 'lost-digits', message: expect.stringContaining('write var(x)') });
    expect(codes(await readAll(files(0), of('mean(E^2)-mean(E)^2')))).toEqual([]);
    const advised = await readAll(files(offset), of('var(E)', { discard: 0 }));
    const pooled = E.map((value, row) => value + (row < 300 ? 0 : 0.25));
    expect(advised.series[0].columns.A[0]).toBeCloseTo(standardDeviation(pooled) ** 2, 2);
  });
});

describe('rows that are there twice', () => {
  const [e, x] = [gaussianChain(2, 1500, 'e'), gaussianChain(2, 1500)];
  const part = (...ranges: number[][]) => {
    const rowsOf = (values: Float64Array) => ranges.flatMap(([from, to]) => [...values.subarray(from, to)]);
    return textOf({ e: rowsOf(e), x: rowsOf(x) });
  };
  const runs = (texts: string[]) => Object.fromEntries(texts.map((text, at) => [`L8_T2_run${at}.dat`, text]));

  test.each([
    ['in three copies', [part([0, 1500]), part([0, 1500]), part([0, 1500])]],
    ['in an earlier copy', [part([0, 400]), part([0, 1500])]],
    ['after two restarts in one file', [part([0, 500], [460, 1000], [700, 1500])]],
    ['in a shorter file after a restart', [part([0, 1100]), part([1000, 1500])]],
    ['in a longer file after a restart', [part([0, 500]), part([433, 1500])]],
  ])('%s count once', async (_, texts) => {
    const data = await readAll(runs(texts), of('mean(x)', { discard: 0 }));
    const [{ columns, sampling }] = data.series;
    expect([sampling![0].samples, codes(data)]).toEqual([1500, ['repeated-rows']]);
    expect(columns.A[0]).toBeCloseTo(mean(x), 7);
    expect(columns.dA[0] / Math.sqrt(4 / 1500)).toBeCloseTo(1, 0.4);
  });

  test('count once when reweighted', async () => {
    const options = of('mean(x)', { discard: 0, reweight: 'e/T', reweightPoints: 3 });
    const middleOf = async (...texts: string[]) => {
      const { T, A } = (await readAll(runs(texts), options)).series[0].columns;
      const weights = e.map((energy) => Math.exp(energy / 2 - energy / T[1]));
      return A[1] - dot(weights, x) / (1500 * mean(weights));
    };
    expect(await middleOf(part([0, 500]), part([300, 1200]), part([1100, 1500]))).toBeCloseTo(0, 3);
  });

  test('count once among plain independent samples', async () => {
    const m = gaussianChain(0.5, 200);
    const text = textOf({ L: m.map(() => 8), T: m.map(() => 2), m });
    const data = await readAll({ 'run1.dat': text, 'run2.dat': text });
    expect(codes(data)).toEqual(['repeated-rows']);
    expect(data.series[0].columns.dA[0] / Math.sqrt(1 / 200)).toBeCloseTo(1, 0.5);
  });

  test.each([
    ['nearly frozen', (value: number) => 64 - 2 * Number(value > 2.5)],
    ['binary', Math.sign],
  ])('are not seen in %s chains', async (_, discrete) => {
    const texts = times(4, (run) => textOf({ x: gaussianChain(1, 5000, run).map(discrete) }));
    expect((await readAll(runs(texts), of('mean(x)', { discard: 0 }))).series[0].sampling![0].samples).toBe(20_000);
  });
});

describe('chains', () => {
  const x = gaussianChain(4, 4000);

  test.each([
    [300, 300],
    ['10%', 400],
    [0, 0],
  ])('lose the start that --discard %s says', async (discard, rows) => {
    const { series, chains } = await one({ x }, of('x', { discard }));
    expect(chains[0]).toMatchObject({ discarded: rows, samples: 4000 - rows });
    expect(series[0].columns.A[0]).toBeCloseTo(mean(x.subarray(rows)), 7);
  });

  test('are found among plain samples, and independent or sorted samples keep their plain error', async () => {
    const errorOf = async (values: Float64Array) =>
      (await read(textOf({ L: values.map(() => 8), T: values.map(() => 2), m: values }))).series[0].columns.dA[0];
    expect(Math.abs((await errorOf(x)) / Math.sqrt(8 / 4000) - 1)).toBeLessThan(0.2);
    for (const plain of [gaussianChain(0.5, 4000), x.toSorted()])
      expect(await errorOf(plain)).toBeCloseTo(standardDeviation(plain) / Math.sqrt(4000), 8);
  });

  test.each([
    ['short-chain', gaussianChain(100, 1500)],
    ['short-chain', x.subarray(0, 3)],
    ['drifting-chain', x.map((value, i) => value + i / 500)],
    ['rare-hops', x.map((value, i) => value + 10 * (Math.floor(i / 1000) % 2))],
  ])('that are flawed get %s, and count against the fit if they are many', async (code, flawed) => {
    const options = of('x', { discard: 0 });
    expect(codes(await one({ x: flawed }, options))).toEqual([code, 'unsound-chains']);
    const sound = Object.fromEntries(
      times(12, (at) => [`L8_T${at + 3}.dat`, textOf({ x: gaussianChain(1, 1000, at) })]),
    );
    const data = await readAll({ ...sound, 'L8_T2.dat': textOf({ x: flawed }) }, options);
    expect(codes(data)).toEqual([code]);
    expect(data.warnings[0].message).toContain('L8_T2.dat');
  });

  test('of a few rows are sound if there are many', async () => {
    const files = times(20, (run) => [`L8_T2_run${run}.dat`, textOf({ x: gaussianChain(0.5, 3, run) })]);
    expect(codes(await readAll(Object.fromEntries(files), of('mean(x)')))).toEqual([]);
  });

  test('of one L and T are pooled, and must agree', async () => {
    const pair = (shift: number) =>
      readAll(
        {
          'L8_T2_run1.dat': textOf({ x }),
          'L8_T2_run2.dat': textOf({ x: gaussianChain(4, 4000, 2).map((v) => v + shift) }),
        },
        of('mean(x)'),
      );
    const [alike, apart] = [await pair(0), await pair(1)];
    expect([codes(alike), codes(apart)]).toEqual([[], ['chains-disagree', 'unsound-chains']]);
    expect(Math.abs(alike.series[0].columns.dA[0] / Math.sqrt(8 / 8000) - 1)).toBeLessThan(0.2);
    expect(apart.series[0].columns.dA[0]).toBeCloseTo(0.5, 0.7);
  });

  test('of different systems are refused, or fitted apart', async () => {
    const paths = [1, 2].flatMap((q) =>
      [2, 3].map((T) => write(`potts/q${q}_L8_T${T}.dat`, textOf({ x: gaussianChain(1, 200, q, T) }))),
    );
    expect(await refusal(CriticalData.fromFile(paths, of('mean(x)')))).toContain('--by q');
    const groups = await CriticalData.groupsFromFile(paths, 'q', of('mean(x)'));
    expect(groups.map(({ by, data }) => [by.q, data?.series[0].count])).toEqual([
      [1, 2],
      [2, 2],
    ]);
  });

  test('show a first-order transition by two peaks in the energy, and not in the magnetisation', async () => {
    const withPeaksIn = async (name: string) => {
      const files = [8, 12, 16].map((L) => {
        const phase = gaussianChain(2, 6000, L).map(Math.sign);
        const peaked = gaussianChain(0.5, 6000, L).map((value, i) => phase[i] + (5 * value) / L);
        return [`L${L}_T2.dat`, textOf({ e: gaussianChain(1, 6000, L), m: gaussianChain(3, 6000, L), [name]: peaked })];
      });
      return codes(await readAll(Object.fromEntries(files), of('binder(m)')));
    };
    expect([await withPeaksIn('e'), await withPeaksIn('m')]).toEqual([['first-order'], []]);
  });

  test('give a table that is read back in its order, and plots', async () => {
    const paths = [8, 16].flatMap((L) =>
      [2, 3].map((T) => write(`measured/L${L}_T${T}.dat`, textOf({ x: gaussianChain(2, 500, L, T) }))),
    );
    const measured = await measure(paths, of(['var(x)', 'mean(x)']));
    const { series, warnings } = await read(measurementText(measured));
    expect(warnings).toEqual([]);
    expect(series.flatMap(({ columns }) => [...columns.A])).toEqual(
      measured.points.map(({ value }) => expect.closeTo(value, 4)),
    );
    expect((await plotChains(measured.chains, { kind: 'histogram' })).svg).toContain('density');
    expect(await refusal(plotChains(measured.chains, { column: 'y' }))).toContain('column to plot');
  }, 60_000);
});

describe('correlations', () => {
  test('between observables are those of their rows, in the fit and in replicas, even if they were read apart', async () => {
    const [x, z] = [gaussianChain(2, 20_000), gaussianChain(2, 20_000, 'other')];
    const columns = { x, y: x.map((value, i) => 0.8 * value + 0.6 * z[i]) };
    const data = CriticalData.join({ x: await one(columns, of('mean(x)')), y: await one(columns, of('mean(y)')) });
    const observables = data.series.map((series) => ({
      points: { count: 1, columns: series.columns, rows: Float64Array.of(0) },
    }));
    const series = samplesOf(data.series).map((samples, k) => ({ samples, errors: data.series[k].columns.dA }));
    const problem = { observables, noise: { series, correlations: [] } } as unknown as Problem;
    expect(chainCorrelations(problem.noise, data).correlations[0].matrix[1]).toBeCloseTo(0.8, 1);

    const replicas = times(1000, (replica) => resample(problem, 1, [0, replica]));
    const [a, b] = data.series.map(({ columns: { A, dA } }, k) =>
      replicas.map((replica) => (replica.observables[k].points.columns.A[0] - A[0]) / dA[0]),
    );
    expect([rms(a), rms(b), dot(a, b) / 1000]).toEqual([1, 1, 0.8].map((value) => expect.closeTo(value, 0.7)));
  });

  test('keep a denser grid from shrinking the errors of a fit', async () => {
    const paths = [8, 16, 32].map((L) => `examples/data/chains/L${L}_T2.27.dat`);
    const errorWith = async (reweightPoints: number) => {
      const data = await CriticalData.fromFile(paths, of('binder(M)', { reweight: 'E/T', reweightPoints }));
      return (await analyze(data, { form: 'x', quick: true, steps: 4 })).parameters.c1.error;
    };
    expect(Math.abs((await errorWith(50)) / (await errorWith(10)) - 1)).toBeLessThan(0.1);
  }, 60_000);
});

test('reweighting stays within the reach of the samples, and leaves a gap between runs that do not overlap', async () => {
  // With the weight exp(-T·e), a Gaussian e of variance 1 has the mean -T.
  const files = [0, 1, 9].map((T) => [`L8_T${T}.dat`, textOf({ e: gaussianChain(1, 5000, T).map((e) => e - T) })]);
  const data = await readAll(Object.fromEntries(files), of('mean(e)', { reweight: 'T*e' }));
  const { T, A, dA } = data.series[0].columns;
  expect(codes(data)).toEqual(['no-overlap']);
  expect(T.filter((value) => (value > -1 && value < 2) || Math.abs(value - 9) < 1)).toEqual(T);
  expect([T[0] < -0.5, T.at(-1)! > 9.5]).toEqual([true, true]);
  expect(Math.max(...A.map((value, i) => Math.abs(value + T[i]) / dA[i]))).toBeLessThan(3.5);
});
