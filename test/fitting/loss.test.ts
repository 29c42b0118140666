import { describe, expect, it } from 'vitest';
import { analyze, CriticalData, tf, type AnalyzeOptions, type LossFunction, type Result } from '../../src/index.js';
import { seededRandom } from '../../src/numeric/random.js';
import { scratchFolder } from '../support/cli.js';
import { BRIEF } from '../support/results.js';
import { scalingTable, TRUTH } from '../support/tables.js';

const { write } = scratchFolder();
const table = scalingTable({ points: 9 });
const quick = (options: AnalyzeOptions, own = table) =>
  analyze(CriticalData.fromArrays(own), { quick: true, ...BRIEF, ...options });
const gauss: LossFunction = ({ pulls }) => pulls.square().sum().div(2);

function expectAlike(a: Result, b: Result, tolerance = 0.05) {
  for (const name of ['Tc', 'c1', 'c2']) {
    const { value, error } = b.parameters[name];
    expect(Math.abs(a.parameters[name].value - value)).toBeLessThan(2 * tolerance * error);
    expect(Math.abs(a.parameters[name].error / error - 1)).toBeLessThan(tolerance);
  }
}

/** The rows in another order, with an error of 2·dA in common within each size. */
function shuffled() {
  const random = seededRandom(5);
  const order = table.L.map((_, row) => ({ row, key: random.uniform() }))
    .sort((a, b) => a.key - b.key)
    .map(({ row }) => row);
  const [L, T, A, dA] = [table.L, table.T, table.A, table.dA].map((column) => order.map((row) => column[row]));
  const covariance = L.map((size, a) =>
    L.map((other, b) => dA[a] * dA[b] * (Number(a === b) + (size === other ? 4 : 0))),
  );
  return { own: { L, T, A, dA }, covariance };
}

describe('a loss of your own', () => {
  it('that is Gaussian gives the default, and leaves no tensor', async () => {
    const [data, before] = [CriticalData.fromArrays(table), tf.memory().numTensors];
    expectAlike(await analyze(data, { loss: gauss }), await analyze(data));
    expect(tf.memory().numTensors).toBe(before);
  });

  it('may read the parameters of the corrections, which training lacks', async () => {
    const loss: LossFunction = (fit) => gauss(fit).add(fit.parameters.field.add(fit.parameters.omega).mul(0));
    expectAlike(await quick({ loss, quick: false }), await quick({ quick: false }));
  });

  it("that is Student's gives the built-in one", async () => {
    const spoilt = { ...table, A: table.A.map((A, row) => A * (row % 9 === 4 ? 1.05 : 1)) };
    const loss: LossFunction = ({ pulls }) => pulls.square().div(4).log1p().sum().mul(2.5);
    expectAlike(await quick({ loss }, spoilt), await quick({ loss: 'student' }, spoilt), 0.01);
  });

  it('sees the columns and the rows as they were given', async () => {
    const { own } = shuffled();
    const weights = own.L.map((L) => (L === 8 ? 1 / 9 : 1));
    const byRow: LossFunction = ({ pulls, rows }) => pulls.square().mul(tf.gather(weights, rows)).sum().div(2);
    const byColumn: LossFunction = ({ pulls, columns }) =>
      pulls.div(columns.L.equal(8).toFloat().mul(2).add(1)).square().sum().div(2);
    const widened = await quick({}, { ...own, dA: own.dA.map((error, row) => error / Math.sqrt(weights[row])) });
    for (const loss of [byRow, byColumn]) expectAlike(await quick({ loss }, own), widened, 0.15);
  });

  it('may couple the points, as a covariance does', async () => {
    const { own, covariance } = shuffled();
    // The inverse of I + 4·11ᵀ over nine points is I - 4/37·11ᵀ.
    const loss: LossFunction = ({ pulls, columns }) =>
      [8, 16, 32, 64].reduce(
        (total, L) =>
          total.sub(
            pulls
              .mul(columns.L.equal(L).toFloat())
              .sum()
              .square()
              .mul(2 / 37),
          ),
        pulls.square().sum().div(2),
      );
    expectAlike(await quick({ loss }, own), await quick({ covariance }, own), 0.1);
  });

  it.each<[LossFunction, RegExp]>([
    [({ pulls }) => pulls.square(), /scalar tensor, not a tensor of shape \[36\]/],
    [({ pulls }) => pulls.log().sum(), /must be finite, but it is NaN/],
    [({ parameters }) => parameters.c1.square(), /does not depend on the pulls/],
  ])('is refused with the cause (%#)', async (loss, message) => {
    const before = tf.memory().numTensors;
    await expect(quick({ loss })).rejects.toThrow(message);
    expect(tf.memory().numTensors).toBe(before);
  });
});

describe('a prior', () => {
  it('combines with the data as two Gaussians do, on a derived name too, and in a loss alike', async () => {
    const { value, error } = (await quick({})).parameters.nu;
    const result = await quick({ prior: { nu: [value + 2 * error, error] } });
    expect((result.parameters.nu.value - value) / error).toBeCloseTo(1, 0);
    expect(result.parameters.nu.error / error).toBeCloseTo(Math.SQRT1_2, 1);
    const loss: LossFunction = (fit) =>
      gauss(fit).add(
        fit.parameters.nu
          .sub(value + 2 * error)
          .div(error)
          .square()
          .div(2),
      );
    expectAlike(await quick({ loss }), result);
  });

  it('frees or chooses a parameter, as a range does', async () => {
    const logarithmic = await quick({ form: 'log', fix: { c1: TRUTH.c1, c2: TRUTH.c2 }, prior: { L0: [1, 0.2] } });
    expect(logarithmic.parameters.L0).toMatchObject({ fixed: false, error: expect.closeTo(0.2, 2) });
    expect((await quick({ form: 'bkt', prior: { b: [1, 0.5] } })).parameters).toHaveProperty('b');
    const { gamma, beta } = (await quick({ prior: { gamma: [-0.21, 1e-5] } })).parameters;
    expect([gamma.value, beta.value]).toEqual([-0.21, 0.21].map((value) => expect.closeTo(value, 4)));
  });

  it('does not hide the misfit of points whose errors were estimated', async () => {
    const { L, T, A } = scalingTable({ correction: 0.3 });
    const data = CriticalData.fromArrays({ L, T, A });
    const plain = await analyze(data, { quick: true, ...BRIEF });
    const held = await analyze(data, { quick: true, ...BRIEF, prior: { c1: [TRUTH.c1, 0.01] } });
    expect(plain.chi2PerDof).toBeGreaterThan(2);
    expect(held.chi2PerDof).toBeGreaterThan(0.95 * plain.chi2PerDof);
  });

  it('holds through the whole analysis', async () => {
    const { parameters } = await analyze(CriticalData.fromArrays(table), {
      prior: { c1: [TRUTH.c1, 1e-4], omega: [1, 0.1] },
    });
    expect(parameters.c1.error).toBeLessThan(1.01e-4);
    expect(parameters.omega.error).toBeLessThan(0.11);
  });

  it.each<[AnalyzeOptions, RegExp]>([
    [{ prior: { mu: [1, 1] } }, /"mu" is not a parameter/],
    [{ prior: { nu: [1, 0] } }, /positive error/],
    [{ prior: { nu: [1, 1] }, fix: { c1: 1 } }, /nu is fixed/],
    [{ prior: { nu: [1, 1] }, optimizer: 'adam' }, /Adam alone/],
  ])('is refused with the cause: %j', (options, message) => expect(quick(options)).rejects.toThrow(message));
});

describe('a covariance matrix', () => {
  const { own, covariance } = shuffled();

  it('is taken in the order of the rows, through a cut', async () => {
    const sorted = table.L.map((size, a) =>
      table.L.map((other, b) => table.dA[a] * table.dA[b] * (Number(a === b) + (size === other ? 4 : 0))),
    );
    const result = await quick({ covariance, minSize: 16 }, own);
    expectAlike(result, await quick({ covariance: sorted, minSize: 16 }), 1e-6);
    // A common error of each size hides the power of L, to about 2·0.003/(√2·ln 2).
    expect(result.parameters.c2.error / (0.006 / Math.SQRT2 / Math.LN2)).toBeCloseTo(1.1, 0);
  });

  it('may span rows that are left out, for observables that share their rows too', async () => {
    const second = scalingTable({ points: 9, c2: 0, seed: 2 });
    const text = `L T m dm U dU\n${table.L.map((L, i) => [L, table.T[i], table.A[i], table.dA[i], second.A[i], second.dA[i]].join(' ')).join('\n')}\n`;
    const data = await CriticalData.fromFile(write('two.dat', text), {
      columns: { A: ['m', 'U'], dA: ['dm', 'dU'] },
      where: 'L<64',
    });
    const errors = [...table.dA, ...second.dA];
    const doubled = errors.map((error, a) => errors.map((_, b) => Number(a === b) * (2 * error) ** 2));
    const { observables } = (await analyze(data, { ...BRIEF, quick: true, covariance: doubled })).model;
    expect(observables.map(({ columns }) => columns.dA)).toEqual(
      [table, second].map(({ dA }) => dA.slice(0, 27).map((error) => expect.closeTo(2 * error, 12))),
    );
  });

  it.each<[number[][], RegExp]>([
    [covariance.slice(1).map((row) => row.slice(1)), /has 35 rows, but the data has 36 points/],
    [covariance.slice(1), /not square/],
    [covariance.map((row, a) => (a === 3 ? row.with(1, 1) : row)), /not symmetric: row 4, column 2/],
    [covariance.map((row) => row.map(() => 1)), /not positive definite/],
  ])('is refused with the cause (%#)', (matrix, message) =>
    expect(quick({ covariance: matrix }, own)).rejects.toThrow(message),
  );
});

it.each([1e-42, 1e40])('an observable of the order of %d, beyond the range of floats, is trained', async (unit) => {
  const [A, dA] = [table.A, table.dA].map((column) => column.map((value) => value * unit));
  const result = await quick({}, { ...table, A, dA });
  expect(result.model.history.steps.at(-1)).toBe(BRIEF.steps);
  expectAlike(result, await quick({}));
});

it('an unknown option is named, with the nearest one', async () => {
  const { warnings } = await quick({ learning_rate: 0.1 } as AnalyzeOptions);
  expect(warnings).toContainEqual({ code: 'unknown-option', message: expect.stringContaining('learningRate') });
});
