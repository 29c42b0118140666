import { describe, expect, test } from 'vitest';
import { collapse } from '../../src/analysis/collapse.js';
import { landscape, scaledData } from '../../src/analysis/landscape.js';
import type { ClassicalModel } from '../../src/collapse/master-curve.js';
import type { CollapseOptions } from '../../src/collapse/options.js';
import type { Result } from '../../src/analysis/result.js';
import { FitError, InputError } from '../../src/base/errors.js';
import { QUALITIES } from '../../src/collapse/settings.js';
import { CriticalData } from '../../src/data/critical-data.js';
import { linspace } from '../../src/numeric/statistics.js';
import { sampleTable, scalingTable, step, TRUTH } from '../support/tables.js';

const table = scalingTable();
const data = CriticalData.fromArrays(table);
const run = (options: CollapseOptions = {}, on = data) => collapse(on, { bootstrap: 0, ...options });
const codes = ({ warnings }: Result) => warnings.map(({ code }) => code);
const pull = ({ parameters }: Result, name: keyof typeof TRUTH) =>
  Math.abs(parameters[name].value - TRUTH[name]) / parameters[name].error;

function expectTruth(result: Result) {
  for (const name of ['Tc', 'c1', 'c2'] as const) expect(pull(result, name), name).toBeLessThan(3.5);
  expect(result.parameters.c1.error).toBeLessThan(0.02);
}

describe.each(QUALITIES)('%s', (quality) => {
  test('recovers the truth with no start', async () => {
    const result = await run({ quality, bootstrap: 30 });
    expect(result.method).toBe(quality);
    expectTruth(result);
  });

  test('recovers it without errors, inside a window', async () => {
    const { L, T, A } = table;
    expectTruth(await run({ quality, window: [-2, 2.5], bootstrap: 30 }, CriticalData.fromArrays({ L, T, A })));
  });

  test('is not won by shrinking y or by sliding the curves apart', async () => {
    const result = await run({ quality, range: { Tc: [-5, 10, 7], c1: [-2, 8, 7], c2: [-20, 20, 7] } });
    expect(result.parameters.c1.value).toBeCloseTo(TRUTH.c1, 1);
    expect(result.parameters.c2.value).toBeCloseTo(TRUTH.c2, 1);
    await expect(run({ quality, fix: { Tc: 100, c1: 1 } })).rejects.toThrow(FitError);
  });

  test('has a landscape whose lowest point is the optimum', async () => {
    const result = await run({ quality, window: [-2, 2.5] });
    const { measure, values } = landscape(JSON.parse(JSON.stringify(result)), ['c1', 'Tc'], { points: 5 });
    expect(measure).toBe('quality');
    expect(values[12]).toBeCloseTo(result.quality!, 6);
    expect(Math.min(...values)).toBe(values[12]);
  });
});

test('zero errors give no NaN', async () => {
  const result = await run(
    {},
    CriticalData.fromArrays({ ...table, dA: table.dA.map((error, i) => (i % 9 ? error : 0)) }),
  );
  expect(result.parameters.c1.value).toBeCloseTo(TRUTH.c1, 1);
  expect(result.quality! + result.parameters.c1.error).toBeLessThan(Infinity);
});

describe('the search', () => {
  test.each(['plain', 'relative'] as const)('finds c2 with the score %s', async (score) => {
    const result = await run({ quality: 'polynomial', score, range: { c2: [-10, 10] } });
    expect(result.parameters.c2.value).toBeCloseTo(TRUTH.c2, 2);
  });

  test('a grid gives one of its points, and counts its miss as an error', async () => {
    const result = await run({ grid: true, fix: { c1: 1.2, c2: 0.25 }, range: { Tc: [2.201, 2.401, 11] } });
    expect(result.stop.reason).toBe('grid');
    expect(result.parameters.Tc.value).toBeCloseTo(2.301, 12);
    expect(result.parameters.Tc.systematic).toBeCloseTo(0.001, 3);
  });

  test('a window keeps just the points that lie in it at the optimum', async () => {
    const result = await run({ window: [-1.05, 2.05] });
    for (const { x, used } of scaledData(result))
      expect(used).toEqual(x.map((value) => value >= -1.05 && value <= 2.05));
    expect(result.points).toEqual({ read: 84, used: 40 });
  });

  test('with everything fixed, it gives the quality there', async () => {
    const result = await collapse(data, { fix: TRUTH, reduced: true });
    expect(result.quality).toBeCloseTo(1, 0);
    expect(scaledData(result)[0].x[0]).toBeCloseTo(-2.7 / TRUTH.Tc, 10);
  });

  test.each(['single-spline', 'polynomial'] as const)('%s takes both corrections', async (quality) => {
    const bent = sampleTable(
      (L, T) => L ** -TRUTH.c2 * step((T - TRUTH.Tc + 0.5 * (T - TRUTH.Tc) ** 2) * L ** TRUTH.c1) * (1 + 1 / L),
      (L) => linspace(-3, 3, 25).map((x) => TRUTH.Tc + x / L ** TRUTH.c1),
      { sizes: [8, 12, 16, 24, 32, 64], noise: 0.001 },
    );
    const plain = await run({ quality }, CriticalData.fromArrays(bent));
    expect(pull(plain, 'c2')).toBeGreaterThan(10);
    expect(plain.verdict).toBe('doubtful');
    expect(codes(plain)).toContain('corrections-matter');
    const corrected = await run({ quality, field: 'on', fix: { omega: 1 } }, CriticalData.fromArrays(bent));
    expectTruth(corrected);
    expect(Math.abs(corrected.parameters.field.value - 0.5)).toBeLessThan(3 * corrected.parameters.field.error);
  });
});

describe('errors', () => {
  test('the bootstrap is seeded, and matches the curvature of χ²', async () => {
    const [curvature, first, again, other] = await Promise.all(
      [{}, { bootstrap: 100 }, { bootstrap: 100 }, { bootstrap: 100, seed: 1 }].map((options) => run(options)),
    );
    expect(again).toEqual(first);
    expect(other.parameters.Tc.error).not.toBe(first.parameters.Tc.error);
    for (const name of Object.keys(TRUTH))
      expect(first.parameters[name].error / curvature.parameters[name].error).toBeCloseTo(1, 0);
    expect(first.bootstrap).toMatchObject({ kind: 'parametric', replicas: 100, failed: 0 });
  });

  test('S+1 on a χ² is one standard deviation, and the rules follow the parabola', async () => {
    const options = { quality: 'polynomial', degree: 8, fix: { c1: 1.2, c2: 0.25 } } as const;
    const curvature = await run(options);
    const error = async (rule: CollapseOptions) => (await collapse(data, { ...options, ...rule })).parameters.Tc.error;
    const sigma = curvature.parameters.Tc.error / curvature.model.errorScale;
    expect((await error({ errorRule: 'S+1' })) / sigma).toBeCloseTo(1, 1);
    expect((await error({ errorRule: 'S+1', threshold: 4 })) / sigma).toBeCloseTo(2, 1);
    expect((await error({ errorRule: '2S' })) / sigma / Math.sqrt(curvature.quality!)).toBeCloseTo(1, 1);
  });
});

describe('the verdict', () => {
  test('a sound collapse is reliable, and still says that its errors are statistical', async () => {
    const result = await run();
    expect([result.verdict, codes(result)]).toEqual(['reliable', ['statistical-only']]);
  });

  test('a minimum on a bound', async () => {
    const result = await run({ range: { c1: [0.5, 1.19] } });
    expect(result.parameters.c1.value).toBe(1.19);
    expect(codes(result)).toContain('on-bound');
    expect(result.verdict).not.toBe('reliable');
  });

  test('a Tc outside the data', async () => {
    const oneSided = sampleTable(
      (L, T) => step((T - 2.3) * L),
      (L) => linspace(0.5, 3, 20).map((x) => 2.3 + x / L),
    );
    const result = await run({ form: 'x' }, CriticalData.fromArrays(oneSided));
    expect(result.parameters.Tc.value).toBeCloseTo(2.3, 2);
    expect(codes(result).join()).toMatch(/outside/);
    expect(result.verdict).not.toBe('reliable');
  });

  test('pure noise', async () => {
    const noise = sampleTable(
      () => 1,
      () => linspace(2, 3, 15),
    );
    expect((await run({}, CriticalData.fromArrays(noise))).verdict).toBe('failed');
  });

  test('straight lines between sparse points are not trusted', async () => {
    const sparse = scalingTable({ curve: Math.exp, points: 11 });
    const result = await run({ quality: 'houdayer' }, CriticalData.fromArrays(sparse));
    expect(Math.max(pull(result, 'Tc'), pull(result, 'c1'), pull(result, 'c2'))).toBeGreaterThan(3);
    expect(codes(result)).toContain('depends-on-quality');
    expect(result.verdict).toBe('doubtful');
  });

  test('a second minimum', async () => {
    const result = await run({ x: '(T-Tc)*L^(p^2)', fix: { Tc: 2.3, c2: 0.25 }, range: { p: [-1.5, 1.5] } });
    expect(Math.abs(result.parameters.p.value)).toBeCloseTo(Math.sqrt(TRUTH.c1), 2);
    expect(codes(result)).toContain('second-minimum');
  });
});

describe("a user's own functions", () => {
  const scale: CollapseOptions['scale'] = ({ L, T, A }, { Tc, c1, c2 }) => ({ x: (T - Tc) * L ** c1, y: A * L ** c2 });

  test('a scaling function gives what the same form gives', async () => {
    const window = [-2, 2.5] as const;
    const custom = await run({ scale, window, range: { Tc: [2.1, 2.4], c1: [0.5, 2] }, fix: { c2: 0.25 } });
    const form = await run({ window, fix: { c2: 0.25 } });
    for (const name of ['Tc', 'c1']) {
      expect(custom.parameters[name].value).toBeCloseTo(form.parameters[name].value, 6);
      expect(custom.parameters[name].error / form.parameters[name].error).toBeCloseTo(1, 2);
    }
    const options = { range: { c1: [1, 1.4, 3] } } as const;
    expect(
      landscape(custom, ['c1'], { ...options, scale }).values[0] / landscape(form, ['c1'], options).values[0],
    ).toBeCloseTo(1, 3);
    expect(scaledData(custom)[3].y).toEqual(scaledData(form)[3].y.map((y) => expect.closeTo(y, 9)));
  });

  test('a quality function sees each size, and is minimised', async () => {
    // All sizes were sampled on one grid of x, so their points should coincide.
    const quality: CollapseOptions['quality'] = ([first, ...rest]) =>
      rest.reduce(
        (total, { x, y }) =>
          total +
          Math.hypot(...x.map((value, i) => value - first.x[i]), ...y.map((value, i) => Math.log(value / first.y[i]))),
        0,
      );
    const result = await run({ quality });
    expect(result.method).toBe('custom');
    for (const [name, value] of Object.entries(TRUTH)) expect(result.parameters[name].value).toBeCloseTo(value, 2);
    expect(landscape(result, ['Tc']).measure).toBe('chi2');
    expect(landscape(result, ['Tc'], { quality, points: 3 }).values[1]).toBeCloseTo(result.quality!, 9);
  });
});

describe('a large problem under the default quality', () => {
  test('a long table gives what the simplex gives with the same knots, and the errors of its curvature', async () => {
    const long = CriticalData.fromArrays(scalingTable({ points: 600, noise: 0.01 }));
    const result = await collapse(long);
    expectTruth(result);
    expect(codes(result)).not.toContain('depends-on-quality');
    const { knots } = (result.model as ClassicalModel).quality;
    expect(knots).toBeLessThan(30);
    const simplex = await run({ knots: knots!, start: TRUTH }, long);
    for (const name of Object.keys(TRUTH)) {
      const [large, other] = [result, simplex].map(({ parameters }) => parameters[name]);
      expect(Math.abs(large.value - other.value)).toBeLessThan(0.2 * other.error);
      expect(Math.abs(large.error / other.error - 1)).toBeLessThan(0.25);
    }
  });

  test('it keeps to a window and a range', async () => {
    const long = CriticalData.fromArrays(scalingTable({ points: 300 }));
    const result = await collapse(long, { window: [-1, 2], range: { c1: [0.5, 1.19] } });
    expect(result.parameters.c1.value).toBe(1.19);
    expect(result.points.used / 600).toBeCloseTo(1, 1);
  });
});

test('the scan can have a quality of its own, which leaves the minimum to the other', async () => {
  let calls = 0;
  const scanQuality = () => ++calls;
  const [plain, scanned] = [await run(), await run({ scanQuality })];
  expect(calls).toBeGreaterThan(100);
  expect(scanned.quality).toBeCloseTo(plain.quality!, 5);
  expectTruth(await run({ quality: 'houdayer', scanQuality: 'polynomial', degree: 6, bootstrap: 20 }));
});

describe('weights', () => {
  const options = { quality: 'polynomial', degree: 8 } as const;

  test('inverse variances change nothing, and their scale changes only S', async () => {
    const [plain, scaled] = [await run(options), await run({ ...options, weights: '100/dA^2' })];
    expect(scaled.quality! / plain.quality!).toBeCloseTo(100, 2);
    expect(scaled.parameters.c1.value).toBeCloseTo(plain.parameters.c1.value, 5);
    expect(scaled.parameters.c1.error / plain.parameters.c1.error).toBeCloseTo(1, 2);
    expect(landscape(scaled, ['nu'], { points: 3 }).values[1]).toBeCloseTo(scaled.quality!, 4);
  });

  test('a list follows the rows as they were given', async () => {
    const [L, T, A, dA] = [table.L, table.T, table.A, table.dA].map((column) => column.toReversed());
    const spoilt = CriticalData.fromArrays({ L, T, A: A.with(10, 2 * A[10]), dA });
    const result = await run({ ...options, weights: dA.map((error, i) => (i === 10 ? 1e-12 : error ** -2)) }, spoilt);
    for (const [name, value] of Object.entries(TRUTH)) expect(result.parameters[name].value).toBeCloseTo(value, 2);
  });
});

test('nu and beta stand for c1 and c2 in a landscape and in scaled data', async () => {
  const result = await run();
  const [first] = scaledData(result, { at: { Tc: 2, beta: 1, nu: 0.5 } });
  expect([first.x[0], first.y[0]]).toEqual([(table.T[0] - 2) * 64, table.A[0] * 64]);
  const byNu = landscape(result, ['beta', 'nu'], { range: { beta: [0.2, 0.25, 2], nu: [0.8, 1, 2] } });
  const byC1 = landscape(result, ['c2', 'c1'], { range: { c2: [0.2, 0.25, 2], c1: [1, 1.25, 2] } });
  // (beta, nu) = (0.2, 0.8) is (c2, c1) = (0.25, 1.25), and (0.2, 1) is (0.2, 1).
  expect([byNu.values[0], byNu.values[1]]).toEqual([expect.closeTo(byC1.values[3]), expect.closeTo(byC1.values[0])]);
  expect(() => landscape(result, ['c1', 'nu'])).toThrow(/determine each other/);
  const fittedAsNu = await run({ form: 'xny', range: { nu: [0.5, 2] } });
  expect(scaledData(fittedAsNu, { at: { c1: 2, gamma: -1 } })[0].y[0]).toBeCloseTo(table.A[0] * 64, 10);
});

test('an option that collapse does not take is named', async () => {
  const { warnings } = await run({ min_size: 16, loss: 'student' } as CollapseOptions);
  expect(warnings.slice(0, 2).map(({ code, message }) => `${code}: ${message}`)).toEqual([
    expect.stringMatching(/^unknown-option: collapse has no option "min_size".*minSize/),
    expect.stringMatching(/^unknown-option: .*"loss"/),
  ]);
});

test('scaled data at given parameters', async () => {
  const [first] = scaledData(await run(), { at: { Tc: 2, c1: 1, c2: 2 } });
  expect([first.L, first.x[0], first.y[0], first.dy[0]]).toEqual([
    8,
    (table.T[0] - 2) * 8,
    table.A[0] * 64,
    table.dA[0] * 64,
  ]);
});

test.each<[CollapseOptions, RegExp]>([
  [{ quality: 'spline' as never }, /must be one of/],
  [{ degree: 3 }, /setting of the quality polynomial/],
  [{ knots: 84 }, /too many for 84 points/],
  [{ quality: 'linear', correction: 'on' }, /needs the quality single-spline or polynomial/],
  [{ window: [50, 60] }, /too few points/],
  [{ weights: [1, 2] }, /2 weights, but the data has 84 rows/],
  [{ weights: 'w' }, /the weights use "w"/],
  [{ weights: 'L-8' }, /data row 1 is 0/],
  [{ scanQuality: 'linear', grid: true }, /quality of its own/],
  [{ bootstrap: 1 }, /replicas/],
  [{ bootstrap: NaN }, /replicas/],
  [{ threshold: 2 }, /needs the error rule/],
  [{ errorRule: '2S', threshold: 1 }, /over 1/],
  [{ scale: ({ T, A }) => ({ x: T, y: A }) }, /a range, a start or a fixed value/],
])('refuses %j', async (options, message) => {
  const failure = await collapse(data, options).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(message);
});
