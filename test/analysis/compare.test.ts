import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare } from '../../src/analysis/compare.js';
import { landscape } from '../../src/analysis/landscape.js';
import { CriticalData, loadModel, predict, saveModel, type Result } from '../../src/index.js';
import { linspace } from '../../src/numeric/statistics.js';
import { formatComparison } from '../../src/report/text/comparison.js';
import { scratchFolder } from '../support/cli.js';
import { BRIEF } from '../support/results.js';
import { sampleTable, scalingTable, step, TRUTH } from '../support/tables.js';

const table = scalingTable({ points: 15 });
const quick = { ...BRIEF, quick: true, bootstrap: 20 };
const { folder } = scratchFolder();
const codes = ({ warnings }: Result) => warnings.map(({ code }) => code);

test('sound methods agree, and differ by far less than independent errors would', async () => {
  const comparison = await compare(CriticalData.fromArrays(table), quick);
  const { results, checks, agree } = comparison;
  expect(results.map(({ method }) => method)).toEqual(['network', 'single-spline', 'polynomial']);
  expect(agree).toBe(true);
  for (const { differences } of checks.slice(1))
    expect(differences.c1.error).toBeLessThan(results[0].parameters.c1.error / 2);
  for (const { heldOut } of checks) {
    for (const miss of [heldOut.kFold!, heldOut.leaveSizeOut!])
      expect(Math.abs(Math.log(miss))).toBeLessThan(Math.log(2));
  }
  expect(formatComparison(comparison)).toMatch(/60 of 60 points, no corrections[^]*The methods agree\.$/);

  const { measure, values } = landscape(results[0], ['c1'], { points: 3 });
  expect(measure).toBe('chi2');
  expect(Math.min(values[0], values[2]) - values[1]).toBeGreaterThan(20);
});

test('in a full analysis each curve integrates over the corrections for itself, and they agree', async () => {
  const data = CriticalData.fromArrays(scalingTable({ points: 15, correction: 0.02, seed: 2 }));
  const { results, agree } = await compare(data, { bootstrap: 20 });
  const [network, ...others] = results;
  for (const { model, parameters, variants, verdict } of others) {
    expect(model.observables[0].used).toEqual(network.model.observables[0].used);
    expect(variants.length).toBeGreaterThan(1);
    expect(verdict).toBe('reliable');
    for (const [name, truth] of Object.entries(TRUTH)) {
      const { value, error } = parameters[name];
      expect(Math.abs(value - truth)).toBeLessThan(3 * error);
      expect(Math.abs(Math.log(error / network.parameters[name].error))).toBeLessThan(Math.log(1.5));
    }
  }
  expect(agree).toBe(true);
});

test('a saved spline or polynomial of a comparison predicts the true curve', async () => {
  const { results } = await compare(CriticalData.fromArrays(table), quick);
  for (const result of results.slice(1)) {
    await saveModel(result, join(folder, 'model.json'));
    const [{ value }] = predict(await loadModel(join(folder, 'model.json')), [{ L: 20, T: 2.32 }]).predictions;
    expect(value / (20 ** -TRUTH.c2 * step(0.02 * 20 ** TRUTH.c1))).toBeCloseTo(1, 2);
  }
});

test('the evidence gives a straight curve a low degree, and a wavy curve a high one', async () => {
  const degreeFor = async (curve: (x: number) => number) => {
    const data = CriticalData.fromArrays(scalingTable({ curve, c2: 0 }));
    const { results } = await compare(data, { ...quick, form: 'x', start: { Tc: 2.3, c1: 1.2 } });
    expect(results[2].chi2PerDof).toBeLessThan(1.5);
    return (results[2].model.observables[0].curve as { degree: number }).degree;
  };
  // The curves run in asinh(x / median|x|), where a plain rise needs few terms.
  expect(await degreeFor((x) => 5 + 0.1 * x)).toBeLessThan(4);
  expect(await degreeFor((x) => 5 + 0.3 * x + 0.3 * Math.sin(2 * x))).toBeGreaterThan(6);
});

test.each([true, false])('the classical curves minimise the same robust loss (quick: %s)', async (isQuick) => {
  const A = table.A.map((value, i) => (i % 11 === 5 ? 0.8 * value : value));
  const data = CriticalData.fromArrays({ ...table, A });
  const { results, agree } = await compare(data, { ...BRIEF, quick: isQuick, loss: 'student', bootstrap: 20 });
  for (const { c1 } of results.map(({ parameters }) => parameters)) {
    expect(Math.abs(c1.value - TRUTH.c1)).toBeLessThan(3 * c1.error);
    expect(c1.error).toBeLessThan(0.03);
  }
  expect(agree).toBe(true);
});

test('they take the priors and the covariance, and another quality says that it cannot', async () => {
  const data = CriticalData.fromArrays(table);
  const qualities = ['single-spline', 'polynomial', 'multi-spline'] as const;
  const pinned = await compare(data, { ...quick, qualities, prior: { c1: [1.21, 1e-5] } });
  for (const { parameters } of pinned.results.slice(0, 3)) expect(parameters.c1.value).toBeCloseTo(1.21, 4);
  expect(codes(pinned.results[3])).toContain('other-loss');

  // A 2% error in the normalisation of each of four sizes leaves c2 known to 0.02/(ln 2·√5).
  const { L, A, dA } = table;
  const covariance = L.map((_, a) => L.map((_, b) => +(a === b) * dA[a] ** 2 + +(L[a] === L[b]) * 4e-4 * A[a] * A[b]));
  for (const { parameters, model } of (await compare(data, { ...quick, covariance })).results.slice(1)) {
    expect(model.observables[0].curve.kind).not.toBe('network');
    expect(parameters.c2.error / (0.02 / (Math.LN2 * Math.sqrt(5)))).toBeCloseTo(1, 0);
  }
});

test('an option that compare does not take is named', async () => {
  const options = { ...quick, scale: () => ({ x: 0, y: 0 }), quality: 'linear', knots: 6 };
  const { results } = await compare(CriticalData.fromArrays(table), options);
  const unknown = results.flatMap(({ warnings }) => warnings.filter(({ code }) => code === 'unknown-option'));
  expect(unknown.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^compare has no option "scale"/),
    expect.stringMatching(/^compare has no option "quality"/),
  ]);
});

test('a straight line through a step disagrees, and predicts badly', async () => {
  const steps = sampleTable(
    (L, T) => step((T - 2.3) * L),
    () => linspace(2.2, 2.45, 15),
  );
  const comparison = await compare(CriticalData.fromArrays(steps), { ...quick, form: 'x', degree: 1 });
  const [, spline, line] = comparison.checks;
  expect(comparison.agree).toBe(false);
  expect([spline.differences.c1.agree, line.differences.c1.agree]).toEqual([true, false]);
  expect(line.heldOut.kFold!).toBeGreaterThan(10 * spline.heldOut.kFold!);
  expect(comparison.results.map((result) => codes(result).includes('poor-prediction'))).toEqual([false, false, true]);
  expect(comparison.results[2].verdict).not.toBe('reliable');
  expect(formatComparison(comparison)).toMatch(/The methods disagree: polynomial on .*c1/);
});

test('a size that does not scale is missed by more when it is left out than when it is thinned', async () => {
  const A = table.A.map((value, i) => (table.L[i] === 8 ? 1.05 * value : value));
  const { checks } = await compare(CriticalData.fromArrays({ ...table, A }), quick);
  for (const { heldOut } of checks) expect(heldOut.leaveSizeOut!).toBeGreaterThan(1.5 * heldOut.kFold!);
});

test('a parabola predicts badly in a full analysis, and three sizes leave one to leave out', async () => {
  const data = CriticalData.fromArrays(scalingTable({ sizes: [16, 32, 64] }));
  const { checks, results } = await compare(data, { ...BRIEF, degree: 2, bootstrap: 20 });
  for (const { heldOut } of checks.slice(0, 2)) expect(heldOut.leaveSizeOut).toBeLessThan(4);
  expect(checks[2].heldOut.leaveSizeOut).toBeGreaterThan(10);
  expect(results.map((result) => codes(result).includes('poor-prediction'))).toEqual([false, false, true]);
});

test('two sizes leave none to leave out', async () => {
  const { checks } = await compare(CriticalData.fromArrays(table), { ...quick, minSize: 32, qualities: ['houdayer'] });
  expect(checks.map(({ heldOut }) => heldOut.leaveSizeOut)).toEqual([null, null]);
});

test("the classical methods get the points and corrections of the network's fit", async () => {
  const data = CriticalData.fromArrays(scalingTable({ correction: 0.1 }));
  const { results } = await compare(data, {
    ...quick,
    field: 'on',
    fix: { omega: 1 },
    window: [-2, 2.5],
    qualities: ['single-spline', 'linear'],
  });
  const [network, spline, linear] = results.map(({ model }) => model.observables[0]);
  expect(network.mix).not.toBeNull();
  expect(spline).toMatchObject({ used: network.used, x: network.x, mix: network.mix });
  expect(linear).toMatchObject({ used: network.used, x: network.x, mix: null });
  expect(results[2].warnings.map(({ code }) => code)).toContain('no-correction-term');
});
