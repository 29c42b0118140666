import { expect, it } from 'vitest';
import { transportTable } from '../../src/entropy/index.js';
import { conversion, inSi, unitNames } from '../../src/entropy/units.js';
import { butane, codes, miss, R } from './support.js';

// Water: 18 g/mol.
it.each([
  ['temperature', 373.15, { K: 373.15, C: 100, F: 212 }],
  ['density', 50_000, { 'mol/m3': 50_000, 'mol/L': 50, 'kg/m3': 900, 'g/cm3': 0.9 }],
  ['pressure', 101_325, { Pa: 101_325, kPa: 101.325, MPa: 0.101325, bar: 1.01325, atm: 1, psia: 14.69594877551 }],
  ['entropy', -18, { 'J/mol/K': -18, 'J/kg/K': -1000, 'kJ/kg/K': -1, R: -18 / R, 'minus-R': 18 / R }],
  ['viscosity', 0.001, { 'Pa.s': 0.001, 'mPa.s': 1, 'uPa.s': 1000, cP: 1, P: 0.01, uP: 1e4 }],
  ['conductivity', 0.6, { 'W/m/K': 0.6, 'mW/m/K': 600 }],
  ['diffusion', 2.3e-9, { 'm2/s': 2.3e-9, 'cm2/s': 2.3e-5, '1e-9m2/s': 2.3 }],
] as const)('converts every unit of %s', (quantity, si, values) => {
  expect(Object.keys(values)).toEqual(unitNames(quantity));
  for (const [unit, value] of Object.entries(values)) {
    expect(inSi(quantity, `${value} ${unit}`, 0.018) / si).toBeCloseTo(1, 9);
    expect(conversion(quantity, unit, 0.018).fromSi(si) / value).toBeCloseTo(1, 9);
  }
});

it.each([
  ['eta / mPa s', 1e-3],
  ['η (µPa·s)', 1e-6],
  ['viscosity [cP]', 1e-3],
  ['eta/(Pa s)', 1],
  ['eta measured', 1],
  ['lambda / mW m^-1 K^-1', 1e-3],
  ['λ [mW/(m K)]', 1e-3],
  ['Therm. Cond. (W/m*K)', 1],
  ['thermal conductivity, mW/m/K', 1e-3],
  ['eta_cP', 1e-3],
  ['D / cm² s⁻¹', 1e-4],
])('reads the unit in the header %s', (header, factor) => {
  expect(transportTable({ T: [300], p: [1e5], [header]: [1] }, butane).rows[0].value).toBe(factor);
});

it('takes units from the options before the headers, and says where they differ', () => {
  const columns = { 'T (°C)': [26.85], 'rho / kg m^-3': [580], k: [105] };
  const options = { conductivityColumn: 'k', conductivityUnit: 'mW/m/K' };
  const table = transportTable(columns, butane, options);
  expect(table).toMatchObject({ property: 'conductivity', given: 'density', warnings: [] });
  expect(table.rows[0]).toMatchObject({
    T: 300,
    density: expect.closeTo(580 / 0.0581222),
    value: expect.closeTo(0.105, 9),
  });
  const molar = transportTable(columns, butane, { ...options, densityUnit: 'mol/m3' });
  expect(molar.rows[0].density).toBe(580);
  expect(codes(molar)).toEqual(['header-unit']);
});

it('puts rows with pressures in the stable phase, or in the one that is named', () => {
  const density = (tablePhase?) =>
    transportTable({ T: [300], p: [2.5e5], eta: [1] }, butane, { tablePhase }).rows[0].density;
  expect(density()).toBeLessThan(120);
  expect(miss(density('liquid'), 9820)).toBeLessThan(0.01);
});

it('uses a column of entropies, and names the rows that the equation of state disagrees with', () => {
  const residual = butane.state({ temperature: 300, density: 10_000 }).s;
  const table = transportTable(
    { T: [300, 300], rho: [10_000, 4000], s_res: [-residual * R, -9 * R], D: [1, 1] },
    butane,
  );
  expect(table.rows[1].s).toBeCloseTo(9, 8);
  expect(codes(table)).toEqual(['two-phase', 'other-entropy']);
  for (const { message } of table.warnings) expect(message).toMatch(/^in data row 2,/);
});

it.each([
  [{ T: [300, 300], rho: [10, 40_000], eta: [1, 1] }, /t.csv: data row 2: .*does not reach 40000/],
  [{ T: [300, 300], rho: [10, NaN], eta: [1, 1] }, /row 2: the density is NaN/],
  [{ T: [300], p: [0], eta: [1] }, /row 1: the pressure is 0/],
  [{ T: [300], rho: [10], eta: [0] }, /row 1: the viscosity is 0/],
  [{ T: [300], rho: [10], s_res: [2], eta: [1] }, /minus-R/],
  [{ T: [300], volume: [10], eta: [1] }, /no column of density or pressure.*T, volume, eta/],
  [{ T: [300], 'p / mmHg': [10], eta: [1] }, /"p \/ mmHg" is not known; .* --pressure-unit/],
  [{ T: [300], 'p / mPa': [10], eta: [1] }, /is not known/],
  [{ T: [300, 310], p: [10], eta: [1] }, /equally long/],
])('refuses %j with its cause', (columns, message) => {
  expect(() => transportTable(columns, butane, { name: 't.csv' })).toThrow(message);
});
