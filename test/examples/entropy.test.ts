import { tf } from 'tfjs-fss';
import { describe, expect, it } from 'vitest';
import { leaveOneOut, networkFitter, polynomialFitter } from '../../examples/entropy/curves.js';
import { densityAt, pressureAt, reducedEntropy } from '../../examples/entropy/equation-of-state.js';
import { BUTANE } from '../../examples/entropy/options.js';
import pengRobinson from '../../examples/entropy/peng-robinson.js';
import { scaleFactor } from '../../examples/entropy/properties.js';
import { readTable } from '../../examples/entropy/table.js';
import { conversion, QUANTITIES, unitNames } from '../../examples/entropy/units.js';
import { scratchFolder } from '../support/cli.js';
import { runExample } from './run.js';

const scratch = scratchFolder();
const R = 8.314462618;
const { criticalTemperature: Tc, criticalPressure: pc, molarMass } = BUTANE;
const energy = pengRobinson(BUTANE);

/** The equation as it is usually printed, for the pressure, with its constants to five digits. */
function textbookPressure(T: number, density: number) {
  const alpha = (1 + (0.37464 + 1.54226 * 0.201 - 0.26992 * 0.201 ** 2) * (1 - Math.sqrt(T / Tc))) ** 2;
  const [a, b, v] = [(0.457236 * (R * Tc) ** 2 * alpha) / pc, (0.077796 * R * Tc) / pc, 1 / density];
  return (R * T) / (v - b) - a / (v * (v + b) + b * (v - b));
}

describe('Peng-Robinson', () => {
  it.each([
    [300, 20],
    [450, 4000],
    [250, 11_500],
  ])('has the pressure and the entropy of the textbook equation at %d K and %d mol/m³', (T, density) => {
    expect(pressureAt(energy, T, density) / textbookPressure(T, density)).toBeCloseTo(1, 3);
    // By Maxwell's relation, s = ∫ [(∂p/∂T)/(ρR) - 1] dρ/ρ.
    const steps = 20_000;
    let integral = 0;
    for (let step = 0.5; step < steps; step++) {
      const rho = (density * step) / steps;
      const slope = (textbookPressure(T + 0.01, rho) - textbookPressure(T - 0.01, rho)) / 0.02;
      integral += (slope / (rho * R) - 1) / step;
    }
    expect(reducedEntropy(energy, T, density) / integral).toBeCloseTo(1, 5);
  });

  it('has its critical point at Z = 0.3074', () => {
    expect(pc / (densityAt(energy, Tc, pc) * R * Tc)).toBeCloseTo(0.3074, 2);
  });

  it('boils at the pressure that defines the acentric factor', () => {
    const boiling = pc * 10 ** (-1 - 0.201);
    const [vapour, liquid] = [0.98, 1.02].map((factor) => densityAt(energy, 0.7 * Tc, factor * boiling));
    expect(vapour).toBeLessThan(120);
    expect(liquid).toBeGreaterThan(10_000);
    expect(textbookPressure(0.7 * Tc, vapour) / boiling).toBeCloseTo(0.98, 5);
  });
});

it('works with another equation of state', () => {
  const [a, b] = [1.4, 1.2e-4];
  const vanDerWaals = (T: number, rho: number) => -Math.log(1 - b * rho) - (a * rho) / (R * T);
  expect(reducedEntropy(vanDerWaals, 500, 5000)).toBeCloseTo(-Math.log(0.4), 8);
  expect(densityAt(vanDerWaals, 500, (5000 * R * 500) / 0.4 - a * 5000 ** 2)).toBeCloseTo(5000, 3);
});

it('scales a dilute gas of hard spheres to the numbers of Chapman and Enskog', () => {
  const [k, N, T, sigma, density] = [1.380649e-23, 6.02214076e23, 350, 4e-10, 7];
  const [m, n] = [molarMass / N, density * N];
  const state = { temperature: T, density, s: ((2 * Math.PI) / 3) * n * sigma ** 3 };
  const viscosity = (5 / (16 * sigma ** 2)) * Math.sqrt((m * k * T) / Math.PI);
  const diffusion = (3 / (8 * n * sigma ** 2)) * Math.sqrt((k * T) / (Math.PI * m));
  const common = ((2 * Math.PI) / 3) ** (2 / 3) / Math.sqrt(Math.PI);
  const scaled = (property, value) => (value * scaleFactor(property, state, molarMass)) / common;
  expect(scaled('viscosity', viscosity)).toBeCloseTo(5 / 16, 10);
  expect(scaled('conductivity', (15 * k * viscosity) / (4 * m))).toBeCloseTo(75 / 64, 10);
  expect(scaled('diffusion', diffusion)).toBeCloseTo(3 / 8, 10);
});

// Water: 18 g/mol.
it.each([
  ['temperature', 373.15, { K: 373.15, C: 100, F: 212 }],
  ['density', 50_000, { 'mol/m3': 50_000, 'mol/L': 50, 'kg/m3': 900, 'g/cm3': 0.9 }],
  ['pressure', 101_325, { Pa: 101_325, kPa: 101.325, MPa: 0.101325, bar: 1.01325, atm: 1 }],
  ['entropy', -18, { 'J/mol/K': -18, 'J/kg/K': -1000, 'kJ/kg/K': -1, R: -18 / R, 'minus-R': 18 / R }],
  ['viscosity', 0.001, { 'Pa.s': 0.001, 'mPa.s': 1, 'uPa.s': 1000, cP: 1, P: 0.01 }],
  ['conductivity', 0.6, { 'W/m/K': 0.6, 'mW/m/K': 600 }],
  ['diffusion', 2.3e-9, { 'm2/s': 2.3e-9, 'cm2/s': 2.3e-5, '1e-9m2/s': 2.3 }],
] as const)('converts every unit of %s', (quantity, si, values) => {
  expect(Object.keys(values)).toEqual(unitNames(quantity));
  for (const [unit, value] of Object.entries(values)) {
    const { toSi, fromSi } = conversion(quantity, unit, 0.018);
    expect(toSi(value) / si).toBeCloseTo(1, 9);
    expect(fromSi(si) / value).toBeCloseTo(1, 9);
  }
});

describe('a table', () => {
  const read = (text: string, chosen = {}, headers = {}) => {
    const units = QUANTITIES.map((one) => [one, conversion(one, chosen[one] ?? unitNames(one)[0], molarMass)]);
    return readTable(scratch.write('table.csv', text), { headers, units: Object.fromEntries(units), energy });
  };

  it('may give pressures, in other units and under other headers', async () => {
    const units = { temperature: 'C', pressure: 'bar', conductivity: 'mW/m/K' };
    const { property, measurements } = await read('T (C),p [bar],k\n26.85,50,105\n', units, { conductivity: 'k' });
    expect(property).toBe('conductivity');
    expect(measurements[0].value).toBeCloseTo(0.105);
    expect(textbookPressure(300, measurements[0].density) / 5e6).toBeCloseTo(1, 3);
  });

  it('may give the entropy, which is then used', async () => {
    const { measurements } = await read(`T,rho,s_res,D\n300,20000,${-2 * R},1e-9\n`);
    expect(measurements[0].s).toBeCloseTo(2, 8);
  });

  it.each([
    ['T,rho,eta\n300,10,1e-5\n300,20000,1e-3\n', /row 2.*does not reach 20000/],
    ['T,rho,eta\n300,10,1e-5\n300,,1e-3\n', /row 2: the density is NaN/],
    ['T,rho,eta\n300,10,0\n', /row 1: the viscosity is 0/],
    ['T,rho,s,eta\n300,10,2,1e-5\n', /minus-R/],
    ['T,volume,eta\n300,10,1e-5\n', /no column of density or pressure.*T, volume, eta/],
  ])('is refused with its cause: %j', (text, message) => expect(read(text)).rejects.toThrow(message));
});

describe('the fits', () => {
  it('leave the point out', async () => {
    const points = [0, 0, 0, Math.log(2), 0, 0].map((y, s) => ({ s, y }));
    expect((await leaveOneOut(polynomialFitter(1), points, 100))[3]).toEqual({ s: 3, deviation: -0.5 });
  });

  it('follow a curve with the network, and free its tensors', async () => {
    const before = tf.memory().numTensors;
    const points = Array.from({ length: 20 }, (_, index) => ({ s: index / 3, y: Math.log(1 + index / 3) }));
    const [y] = await networkFitter(0)(points, [2.5]);
    expect(Math.abs(y - Math.log(3.5))).toBeLessThan(0.01);
    expect(tf.memory().numTensors).toBe(before);
  });
});

it('exits 1 on a table that does not collapse', () => {
  const rows = [1, 3, 1, 3, 1].map((factor, row) => `450,${1000 + 2000 * row},${factor}e-5`);
  const path = scratch.write('zigzag.csv', ['T,rho,eta', ...rows].join('\n'));
  const { status, lastLine } = runExample('entropy/main.ts', scratch.folder, path, '--degree', '1');
  expect(status).toBe(1);
  expect(lastLine).toMatch(/^Median leave-one-out deviation \(polynomial\): \d{2,}\.\d%$/);
});
