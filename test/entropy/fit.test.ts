import { describe, expect, it } from 'vitest';
import { Fluid, transportTable, TransportModel } from '../../src/entropy/index.js';
import { tf } from '../../src/index.js';
import { butane, codes, miss, published, PUBLISHED, tablesOf } from './support.js';

const viscosities = tablesOf(published('viscosity'));
const some = (table, ...rows) => ({ ...table, rows: rows.map((row) => table.rows[row]) });

it.each(['viscosity', 'conductivity', 'diffusion'])(
  'finds the coefficients that made a table of %s',
  async (property) => {
    const { coefficients } = await TransportModel.fit(tablesOf(published(property))());
    for (const [name, value] of Object.entries(coefficients))
      expect(value).toBeCloseTo(PUBLISHED[property][name] ?? 0, 5);
  },
);

it('fits only the free coefficients, and holds the others', async () => {
  const { aln, a2, ...held } = PUBLISHED.viscosity;
  const model = await TransportModel.fit(viscosities(), { free: ['aln', 'a2'], coefficients: held });
  expect(model.coefficients).toEqual({ a0: 0, aln: expect.closeTo(aln, 7), a2: expect.closeTo(a2, 7), ...held });
  expect((await TransportModel.fit(viscosities(), { free: ['a2'] })).coefficients).toMatchObject({
    aln: 0,
    a1: 0,
    a3: 0,
  });
});

describe('the error of a prediction', () => {
  it("holds Peng-Robinson's miss of a liquid's density, when a fit to densities is asked about a pressure", async () => {
    const { rows } = viscosities(0.01);
    const columns = {
      T: rows.map(({ T }) => T),
      rho: rows.map(({ density }) => density),
      eta: rows.map(({ value }) => value),
    };
    const model = await TransportModel.fit(transportTable(columns, new Fluid('butane', { eos: 'peng-robinson' })));
    const truth = published('viscosity').predict({ temperature: 300, pressure: 1e6 });
    const byPressure = model.predict({ temperature: 300, pressure: 1e6 });
    expect(miss(byPressure.value, truth.value)).toBeGreaterThan(0.15);
    expect(Math.abs(byPressure.value - truth.value)).toBeLessThan(1.5 * byPressure.error!);
    expect(model.predict({ temperature: 300, density: truth.density }).error).toBeLessThan(byPressure.error! / 3);
  });
});

it('marks a state beyond the fitted entropies', async () => {
  const model = await TransportModel.fit(viscosities(0.02));
  const at = (temperature) => model.predict({ temperature, pressure: 6e7 });
  expect([at(170).extrapolated, at(160).extrapolated]).toEqual([false, true]);
  expect(codes(at(160))).toEqual(['extrapolated']);
});

it('judges each row of its own table by a fit to the others, and another table directly', async () => {
  const exact = viscosities();
  const table = { ...exact, rows: exact.rows.with(4, { ...exact.rows[4], value: 2 * exact.rows[4].value }) };
  const { leftOut, deviations } = (await TransportModel.fit(table)).check(table);
  expect([leftOut, deviations.length]).toEqual([true, 15]);
  expect(deviations.find(({ row }) => row === 4)!.deviation).toBeCloseTo(-0.5, 8);
  const direct = published('viscosity').check(table);
  expect(direct).toMatchObject({ leftOut: false, median: expect.closeTo(0, 8), warnings: [] });
  expect(direct.deviations[4].deviation).toBeCloseTo(-0.5, 8);
});

it('warns of a table that does not collapse, and of one with no row to spare', async () => {
  const noisy = viscosities(0.5);
  expect(codes((await TransportModel.fit(noisy)).check(noisy))).toEqual(['poor-collapse']);
  const two = some(viscosities(), 1, 7);
  const model = await TransportModel.fit(two, { free: ['aln', 'a2'] });
  expect(codes(model.check(two))).toEqual(['untested']);
  expect(model.predict({ temperature: 170, pressure: 6e6 })).toMatchObject({
    error: null,
    value: expect.closeTo(two.rows[0].value, 9),
  });
});

describe('the empirical curves', () => {
  const coefficients = { c0: -1.2, c1: 0.9, c2: -0.03 };
  const truth = new TransportModel(butane, { property: 'viscosity', model: 'polynomial', coefficients });

  it('find a polynomial', async () => {
    const model = await TransportModel.fit(tablesOf(truth)(), { model: 'polynomial', degree: 2 });
    for (const [name, value] of Object.entries(coefficients)) expect(model.coefficients[name]).toBeCloseTo(value, 8);
  });

  it('follow it with the network, and free its tensors', async () => {
    const before = tf.memory().numTensors;
    const model = await TransportModel.fit(some(tablesOf(truth)(), 0, 3, 5, 7, 10, 11, 12), { model: 'network' });
    const state = { temperature: 300, pressure: 1e6 };
    expect(miss(model.predict(state).value, truth.predict(state).value)).toBeLessThan(0.03);
    expect(tf.memory().numTensors).toBe(before);
  });
});

it.each([
  [some(viscosities(), 1, 2), {}, /2 rows, too few for aln, a1, a2, a3/],
  [some(viscosities(), 1, 1, 1, 1, 1), {}, /too alike/],
  [viscosities(), { free: ['a7'] }, /not "a7"/],
  [viscosities(), { coefficients: { a1: 1 } }, /a1 has a value, and is also to be fitted/],
  [viscosities(), { degree: 2 }, /--degree has no effect on the framework/],
  [viscosities(), { model: 'polynomial', degree: 2.5 }, /whole number from 1 to 8/],
  [viscosities(), { model: 'yang' }, /not fitted here/],
])('refuses a fit with its cause, %#', (table, options, message) =>
  expect(TransportModel.fit(table, options)).rejects.toThrow(message),
);

it('refuses to hold a model against the table of another fluid', () => {
  const model = new TransportModel(new Fluid('isobutane'), { property: 'viscosity', coefficients: { a2: 1 } });
  expect(() => model.check(viscosities())).toThrow(/viscosity of isobutane by PC-SAFT, but .* of butane/);
});
