import { describe, expect, it } from 'vitest';
import { analyze, CriticalData, InputError, tf, type AnalyzeOptions } from '../../src/index.js';
import { linspace } from '../../src/numeric/statistics.js';
import { BRIEF, codesOf, expectTruth } from '../support/results.js';
import { sampleTable, scalingTable, step, TRUTH, type Table } from '../support/tables.js';

const quick = (table: Omit<Table, 'dA'>, options: AnalyzeOptions = {}) =>
  analyze(CriticalData.fromArrays(table), { quick: true, ...BRIEF, ...options });
const SHARP = { Tc: 1e-3, c1: 0.02, c2: 0.01 };

describe('one plain fit', () => {
  it.each<AnalyzeOptions>([
    { steps: undefined },
    { loss: 'mse' },
    { model: 'rational' },
    { model: 'rational', loss: 'mse' },
    { model: 'rational', features: [20, 20, 1] },
    { activation: 'sigmoid', restarts: 3 },
    { optimizer: 'adam', steps: 2000 },
    { reduced: true },
    { window: [-1.5, 2], minSize: 16 },
  ])('finds the truth with %j', async (options) => {
    const result = await quick(scalingTable(), options);
    expectTruth(result, { ...TRUTH, nu: 1 / TRUTH.c1, beta: TRUTH.c2 / TRUTH.c1 }, SHARP);
    expect(result.chi2PerDof).toBeLessThan(1.6);
    expect(result.variants).toEqual([]);
  });

  it('gives one result for one seed, and leaves no tensor', async () => {
    const first = await quick(scalingTable(), { seed: 5 });
    const tensors = tf.memory().numTensors;
    expect(await quick(scalingTable(), { seed: 5 })).toEqual(first);
    expect((await quick(scalingTable(), { seed: 6 })).model.observables[0].weights).not.toEqual(
      first.model.observables[0].weights,
    );
    expect(tf.memory().numTensors).toBe(tensors);
  });

  it.each([21, 6])('needs no errors, with %i points for each size', async (points) => {
    const { L, T, A } = scalingTable({ points, sizes: [8, 12, 16, 24, 32, 64] });
    const result = await quick({ L, T, A });
    expectTruth(result, TRUTH, { c1: 0.03 });
    expect(codesOf(result)).toContain('estimated-errors');
  });

  it('gives for a very large table what its noise allows', async () => {
    const [small, large] = [await quick(scalingTable({ points: 100 })), await quick(scalingTable({ points: 10_000 }))];
    expectTruth(large, TRUTH);
    expect(large.parameters.c1.error / small.parameters.c1.error).toBeCloseTo(0.1, 1);
    expect(large.points).toEqual({ read: 40_000, used: 40_000 });
    expect(large.chi2PerDof).toBeCloseTo(1, 1);
  });

  it('uses just the points of its window, and cannot win by losing them', async () => {
    const { parameters, model, points } = await quick(scalingTable({ points: 41 }), { window: [-1, 2] });
    const { columns, used } = model.observables[0];
    const x = columns.T.map((T, i) => (T - parameters.Tc.value) * columns.L[i] ** parameters.c1.value);
    expect(used).toEqual(x.map((value) => value >= -1 && value <= 2));
    // The grid steps by 0.15 in the true x.
    expect(Math.abs(points.used - 4 * 20)).toBeLessThanOrEqual(4);
  });

  it('starts from an earlier result, and ends where that did', async () => {
    const first = await quick(scalingTable(), { features: [7, 1] });
    const again = await quick(scalingTable(), { init: first, steps: 0 });
    expect(again.model.observables[0].curve).toEqual(first.model.observables[0].curve);
    expect(Math.abs(again.parameters.c1.value - first.parameters.c1.value)).toBeLessThan(
      0.2 * first.parameters.c1.error,
    );
    expectTruth(await quick(scalingTable({ Tc: 40, c1: 0.8 }), { init: first }), { Tc: 40, c1: 0.8 }, { c1: 0.02 });
  });
});

describe('parameters', () => {
  it('can be fixed under any name', async () => {
    const { parameters } = await quick(scalingTable(), { fix: { nu: 1 / TRUTH.c1, gamma: -0.2 } });
    expect(parameters.c1).toMatchObject({ value: expect.closeTo(TRUTH.c1, 12), error: 0, fixed: true });
    expect(parameters.c2).toMatchObject({ value: expect.closeTo(0.2 * TRUTH.c1, 12), fixed: true });
    expect(parameters.Tc.fixed).toBe(false);
  });

  it('keep a fixed beta while nu varies', async () => {
    const result = await quick(scalingTable(), { fix: { beta: TRUTH.c2 / TRUTH.c1 } });
    expectTruth(result, TRUTH, SHARP);
    expect(result.parameters.c2.value / result.parameters.c1.value).toBeCloseTo(TRUTH.c2 / TRUTH.c1, 12);
  });

  it('can all be fixed', async () => {
    const result = await analyze(CriticalData.fromArrays(scalingTable()), { fix: TRUTH });
    expect(result.parameters.Tc).toMatchObject({ value: TRUTH.Tc, error: 0 });
    expect(result.chi2PerDof).toBeLessThan(1.6);
  });

  it('stay in their range, and say when they press on it', async () => {
    const result = await quick(scalingTable(), { range: { nu: [0.9, 2] } });
    expect(result.parameters.nu.value).toBe(0.9);
    expect(codesOf(result)).toContain('on-bound');
    expect(result.verdict).toBe('doubtful');
  });

  it('of an own form are found with no start', async () => {
    const grid = (L: number) => linspace(-4, 1.5, 21).map((x) => Math.exp(x) * L ** 2.17);
    const decay = sampleTable((L, t) => L ** -0.125 * Math.exp(-t / L ** 2.17 / 2), grid);
    expectTruth(await quick(decay, { x: 'T/L^z', y: 'A*L^eta' }), { z: 2.17, eta: 0.125 }, { z: 0.01 });

    const { L, T, A, dA } = sampleTable(
      (L, h) => step(h * L ** 1.875),
      (L) => linspace(-3, 3, 15).map((x) => x / L ** 1.875),
    );
    const inField = CriticalData.fromArrays({ L, T: T.map(() => 2), A, dA, h: T });
    expectTruth(await analyze(inField, { quick: true, x: 'h*L^yh', form: 'x' }), { yh: 1.875 }, { yh: 0.01 });
  });
});

it.each<[AnalyzeOptions, RegExp]>([
  [{ minSize: 64 }, /only one size \(L = 64\)/],
  [{ window: [50, 60] }, /window 50:60 holds 0 points/],
  [{ window: [1, -1] }, /from low to high/],
  [{ fix: { mu: 1 } }, /"mu" is not a parameter.*Tc, c1/],
  [{ fix: { nu: 1, c1: 1 } }, /determine each other/],
  [{ fix: { Tc: 2 }, start: { Tc: 2 } }, /fixed/],
  [{ start: { Tc: 9 }, range: { Tc: [1, 3] } }, /outside its range/],
  [{ x: '(beta-b0)*L^c1' }, /no column other than L/],
  [{ y: 'L^c2' }, /must use the observable/],
  [{ form: ['x', 'xy'] }, /2 forms were given/],
  [{ features: [20, 20] }, /must end in 1/],
  [{ features: [900, 900, 1] }, /limit/],
  [{ model: 'rational', activation: 'tanh' }, /trains its own/],
  [{ correction: 'on', minSize: 32 }, /three sizes/],
  [{ correction: 'off', fix: { omega: 1 } }, /correction is off/],
  [{ shard: { index: 1, count: 2 } }, /bootstrap/],
  [{ correction: 'scan' }, /cannot scan omega/],
  [{ minSize: -8 }, /cannot be negative/],
  [{ seed: 1.5 }, /seed must be a whole number/],
])('refuses %j', async (options, message) => {
  const attempt = quick(scalingTable(), options);
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow(message);
});
