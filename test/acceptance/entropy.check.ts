import { describe, expect, it } from 'vitest';
import { normal, randomStream } from '../../examples/simulators/random.js';
import { TransportModel } from '../../src/entropy/index.js';
import { published, tablesOf } from '../entropy/support.js';
import { runExample } from './run-example.js';
import { fssJson, scratchFolder } from '../support/cli.js';
import { hasShared, sharedPath } from '../support/reference.js';

const scratch = scratchFolder();
const run = (...args: string[]) => runExample('entropy/main.ts', scratch.folder, ...args);

it.each(['viscosity', 'conductivity', 'diffusion'])('collapses a synthetic table of %s, labelled so', (property) => {
  const { status, stdout } = run('--property', property);
  expect(stdout).toContain(`${property}: synthetic data`);
  expect(status).toBe(0);
});

it('takes another fluid by its constants, in other units', () => {
  const fluid = '--tc 190.564 --pc 4.5992 --acentric 0.011 --molar-mass 16.043';
  const state = '--temperature=-100,25 --temperature-unit C --pressure 50 --pressure-unit bar --viscosity-unit uPa.s';
  const { status, stdout } = run(...`${fluid} ${state} --model network --seed 1`.split(' '));
  expect(stdout).toMatch(/^-100 C +50 bar .* liquid .* uPa.s.*^25 C +50 bar .* supercritical/ms);
  expect(status).toBe(0);
});

it('exits 1 on a table that does not collapse', () => {
  const rows = [1, 3, 1, 3, 1].map((factor, row) => `450,${1000 + 2000 * row},${factor}e-5`);
  const path = scratch.write('zigzag.csv', ['T,rho,eta', ...rows].join('\n'));
  const { status, lastLine } = run(path, '--degree', '1');
  expect(status).toBe(1);
  expect(lastLine).toMatch(/^Median leave-one-out deviation \(polynomial\): \d{2,}\.\d%$/);
});

describe('the error of a prediction', () => {
  // With 10 or 11 degrees of freedom, Student's t has 66% within one error and 93% within two.
  it.each([
    ['viscosity', 'among the rows', 300],
    ['conductivity', 'beyond them', 140],
  ])('covers a new measurement of the %s %s', async (property, _, temperature) => {
    const [truth, uniform, noise, runs] = [published(property), randomStream(property, temperature), 0.03, 300];
    const tables = tablesOf(truth);
    const { density, value: exact } = truth.predict({ temperature, pressure: 1e7 });
    const pulls = [];
    for (let seed = 0; seed < runs; seed++) {
      const { value, error } = (await TransportModel.fit(tables(noise, seed))).predict({ temperature, density });
      pulls.push(Math.abs(exact * Math.exp(noise * normal(uniform)) - value) / error!);
    }
    const within = (errors) => pulls.filter((pull) => pull < errors).length / runs;
    expect(Math.abs(within(1) - 0.66)).toBeLessThan(0.08);
    expect(Math.abs(within(2) - 0.93)).toBeLessThan(0.045);
  });
});

describe.skipIf(!hasShared)('the viscosity of n-butane', () => {
  const table = sharedPath('reference/butane-viscosity.csv');

  it('gives the liquid at 1 bar and 300 K the 0.16059 cP of EntropyScaling.jl', () => {
    const flags = '--fluid butane --eos pc-saft --density-unit mol/m3 --temperature 300 --pressure 1e5 --phase liquid';
    const { format, predictions } = fssJson(['entropy', table, ...flags.split(' ')]);
    expect([format, predictions.length]).toEqual([1, 1]);
    expect(predictions[0].value / 0.16058972e-3).toBeCloseTo(1, 4);
  });

  it('collapses to 3.0%, and predicts the gas at 1 bar', () => {
    const flags = ['--temperature', '298.15', '--pressure', '1', '--pressure-unit', 'bar'];
    const { status, stdout, lastLine } = run(table, ...flags);
    expect(lastLine).toBe('Median leave-one-out deviation (polynomial): 3.0%');
    expect(status).toBe(0);
    // A gas's viscosity hardly depends on its pressure, and the table has 7.38 μPa·s at about half of this one.
    const predictions = [...stdout.matchAll(/ viscosity (\S+) Pa\.s/g)].map(([, value]) => Number(value) / 7.38e-6);
    expect(predictions).toEqual([expect.closeTo(1, 1), expect.closeTo(1, 1)]);
  });

  it('exits 1 with an equation of state that has no attraction', () => {
    const module = scratch.write('hard.mjs', 'export default () => (T, density) => -Math.log(1 - 3e-5 * density);');
    const { status, lastLine } = run(table, '--eos', module);
    expect(lastLine).toContain('Median leave-one-out deviation');
    expect(status).toBe(1);
  });

  it('refuses the unit that the header wrongly names', () => {
    const { status, stderr } = run(table, '--density-unit', 'kg/m3');
    expect(stderr).toMatch(/data row 6: .* check the unit/);
    expect(status).toBe(2);
  });
});
