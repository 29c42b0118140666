import { beforeAll, describe, expect, it } from 'vitest';
import { collapse, CriticalData, predict, type Result } from '../../src/index.js';
import { scalingTable, TRUTH } from '../support/tables.js';
import { exact, quickFit, splineFit, temperatureAt } from '../report/support.js';

const points = [12, 40].flatMap((L) => [-2, 0, 1.5].map((x) => ({ L, T: temperatureAt(L, x) })));

function expectTruth(result: Result, truth = exact, more = {}) {
  const { predictions } = predict(
    result,
    points.map((point) => ({ ...point, ...more })),
  );
  expect(predictions).toHaveLength(points.length);
  for (const { L, T, value, error, extrapolated } of predictions) {
    expect(Math.abs(value - truth(L, T))).toBeLessThan(4 * error);
    expect(error / Math.abs(value)).toBeLessThan(0.005);
    expect(extrapolated).toBe(false);
  }
}

describe('predict', () => {
  let result: Result;
  beforeAll(async () => void (result = await quickFit(scalingTable())));

  it('finds the function that made the data, at sizes that were not measured', () => expectTruth(result));

  it('includes a fitted correction term', async () => {
    const corrected = await splineFit(scalingTable({ correction: 0.2 }), { fix: { omega: 1 } });
    expectTruth(corrected, (L, T) => exact(L, T) * (1 + 1.6 / L));
  });

  it('solves a y that is not linear in A', async () => {
    expectTruth(await quickFit(scalingTable(), { y: 'log(A) + c2*log(L)', start: TRUTH }));
    const table = scalingTable();
    const negative = await quickFit({ ...table, A: table.A.map((A) => -A) }, { y: 'A^2*L^(2*c2)', start: TRUTH });
    expectTruth(negative, (L, T) => -exact(L, T));
  });

  it('carries the systematic errors of the parameters into the prediction', () => {
    // Far above the measured sizes the parameters make nearly all the error, so tripling theirs nearly triples it.
    const tripled = Object.entries(result.parameters).map(([name, one]) => [name, { ...one, error: 3 * one.error }]);
    const far = [{ L: 4096, T: temperatureAt(4096, 0) }];
    const [plain] = predict(result, far).predictions;
    const [wide] = predict({ ...result, parameters: Object.fromEntries(tripled) }, far).predictions;
    expect(plain.systematic).toBeLessThan(1e-3 * plain.error);
    expect(wide.statistical).toBe(plain.statistical);
    expect(wide.error / plain.error).toBeCloseTo(3, 1);
  });

  it('warns when the size or the scaled x is outside the data, or the fit was in doubt', () => {
    const codes = (fit: Result, L: number, x: number) =>
      predict(fit, [{ L, T: temperatureAt(L, x) }]).warnings.map(({ code }) => code);
    const reliable = { ...result, verdict: 'reliable' } as const;
    expect(codes(reliable, 64, 0)).toEqual([]);
    expect(codes(reliable, 128, 0)).toEqual(['extrapolated-size']);
    expect(codes(reliable, 32, 5)).toEqual(['extrapolated-x']);
    expect(codes({ ...result, verdict: 'doubtful' }, 32, 0)).toEqual(['unreliable-model']);
  });

  it('works from a classical collapse, but not from a function that it cannot hold', async () => {
    const data = CriticalData.fromArrays(scalingTable());
    expectTruth(await collapse(data, { bootstrap: 20, start: TRUTH }));
    const own = await collapse(data, {
      scale: ({ L, T, A }, { Tc, c1, c2 }) => ({ x: (T - Tc) * L ** c1, y: A * L ** c2 }),
      start: TRUTH,
      bootstrap: 5,
    });
    expect(() => predict(own, points)).toThrow('your own scaling function');
  });

  it('refuses a point that makes no sense', () => {
    expect(() => predict(result, [{ L: 0, T: 2 }])).toThrow('must be positive');
    expect(() => predict(result, [{ L: 8, T: NaN }])).toThrow('T must be a finite number');
    expect(() => predict(result, points, { observable: 'M' })).toThrow('must be one of A');
  });
});
