import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { entropyCommand } from '../../src/cli/commands/entropy/command.js';
import { QUANTITIES, unitNames } from '../../src/entropy/units.js';
import { runFss, runFssJson, scratchFolder } from '../support/cli.js';
import { miss, published, tablesOf } from './support.js';

const scratch = scratchFolder();
const words = (line: string) => ['entropy', ...line.split(' ')];
const truth = published('viscosity');
const rows = tablesOf(truth)().rows.map(({ T, p, value }) => `${T - 273.15},${p / 1e5},${value * 1e6}`);
const table = scratch.write('eta.csv', ['T (C),p / bar,eta / uPa s', ...rows].join('\n'));
const LIQUID = '--temperature 300 --pressure 1e5 --phase liquid';
const expected = truth.predict({ temperature: 300, pressure: 1e5, phase: 'liquid' }).value;

it('fits a table in the units of its headers, saves the model, and predicts from the file', async () => {
  const [saved, plot] = [scratch.path('m.json'), scratch.path('m.svg')];
  const result = await runFssJson(
    words(`${table} --fluid n-butane ${LIQUID} --save ${saved} --plot ${plot} --plot-colour p`),
  );
  expect(result).toMatchObject({
    format: 1,
    predictions: [{ T: 300, p: 1e5, phase: 'liquid', warnings: ['not-stable'] }],
  });
  expect(miss(result.predictions[0].value, expected)).toBeLessThan(1e-6);
  expect(readFileSync(plot, 'utf8')).toContain('200000 Pa');

  const flags = '--temperature 26.85C --pressure 1 --pressure-unit bar --phase liquid --output-unit cP';
  const { stdout, stderr } = await runFss(words(`--load ${saved} ${flags}`));
  expect(stdout).toMatch(new RegExp(`300 K +1 bar .* liquid .* m +viscosity ${(1e3 * expected).toPrecision(4)} cP`));
  expect(stderr).toMatch(/^warning: .*not stable/);
});

it('gives --free to the first of several models, and pairs each temperature with each pressure', async () => {
  const flags = '--model framework,polynomial --free aln,a2 --degree 2 --temperature 300:400:3 --pressure 5MPa,10MPa';
  const { models, predictions } = await runFssJson(words(`${table} --fluid butane ${flags}`));
  expect(models.map(({ fit }) => fit.free)).toEqual([
    ['aln', 'a2'],
    ['c0', 'c1', 'c2'],
  ]);
  expect(predictions).toHaveLength(12);
  expect(predictions[7]).toMatchObject({ T: 350, p: 1e7, model: 'polynomial' });
});

// The value is that of EntropyScaling.jl.
it('makes a mixture from given coefficients, or from saved models of its components', async () => {
  const state = '--fractions 0.5,0.5 --temperature 294.7 --pressure 1e5';
  const given = '--property conductivity --coefficients';
  const lists = 'a0=6.492054:9.756965,a2=1.985553:1.657211,a3=3.126438:5.058428';
  const [one, other] = [scratch.path('1.json'), scratch.path('2.json')];
  await runFssJson(words(`--fluid benzene ${given} a0=6.492054,a2=1.985553,a3=3.126438 --save ${one}`));
  await runFssJson(
    words(
      `--molar-mass 86.175 --pc-saft 3.0576,3.7983,236.77 ${given} a0=9.756965,a2=1.657211,a3=5.058428 --save ${other}`,
    ),
  );
  for (const source of [`--fluid benzene,hexane ${given} ${lists}`, `--load ${one},${other}`]) {
    expect(miss((await runFssJson(words(`${source} ${state}`))).predictions[0].value, 0.1338512)).toBeLessThan(5e-5);
  }
});

it("takes an equation of one's own from a file, and a cubic one from critical constants", async () => {
  const module = scratch.write('hard.mjs', 'export default () => (T, rho) => -Math.log(1 - 1e-4 * rho);');
  const at = async (fluid) =>
    (await runFssJson(words(`${fluid} --model polynomial --coefficients c1=1 --temperature 400 --density 3000`)))
      .predictions[0];
  expect((await at(`--molar-mass 40 --eos ${module}`)).s).toBeCloseTo(-Math.log(0.7), 8);
  // This is the critical point, since pc = 0.3074 ρ R Tc.
  expect((await at('--molar-mass 40 --tc 400 --pc 3.067 --acentric 0.1')).p / 3.067e6).toBeCloseTo(1, 3);
});

it('saves over an earlier model, and over no other file', async () => {
  const save = (path) => runFss(words(`--fluid argon --model polynomial --coefficients c1=2 --save ${path}`));
  const [earlier, other] = [
    scratch.write('old.json', JSON.stringify(truth)),
    scratch.write('data.json', '{\n"T": [1]}'),
  ];
  expect([(await save(earlier)).status, (await save(other)).status]).toEqual([0, 2]);
  expect(JSON.parse(readFileSync(earlier, 'utf8')).model).toBe('polynomial');
  expect(JSON.parse(readFileSync(other, 'utf8'))).toEqual({ T: [1] });
});

it('lists every unit in the help', () => {
  for (const one of QUANTITIES) expect(entropyCommand.flags[`${one}-unit`].describe).toBe(unitNames(one).join(', '));
});

it.each([
  ['TABLE', /name the fluid/],
  ['--fluid butane', /needs a table to fit, or --coefficients/],
  ['TABLE --fluid butane --tc 400', /--tc has no effect without --molar-mass/],
  ['TABLE --fluid butane --eos srk', /--eos must be pc-saft, peng-robinson or a file/],
  ['TABLE --fluid butane --phase liquid', /--phase has no effect without --pressure/],
  ['TABLE --fluid butane --output-unit W/m/K', /unit of viscosity must be one of/],
  ['TABLE --fluid butane --save TABLE', /would overwrite the input/],
  ['--load TABLE', /not a saved transport model/],
  ['TABLE --fluid butane --temperature 300 --pressure 5MPa --phase gas --save OUT', /no gas of butane/],
])('refuses %s, and writes nothing', async (line, message) => {
  const out = scratch.path('refused.json');
  const { status, stdout, stderr } = await runFss(words(line.replaceAll('TABLE', table).replace('OUT', out)));
  expect(stderr).toMatch(message);
  expect([status, stdout, stderr.trim().split('\n').length, existsSync(out)]).toEqual([2, '', 1, false]);
});
