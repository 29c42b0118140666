import { expect, test } from 'vitest';
import { suppressionAt } from '../../src/analysis/suppression.js';
import { analyze, collapse, compare, CriticalData, plot, toCsv, toHtml, toText } from '../../src/index.js';
import { scratchFolder } from '../support/cli.js';

const { path, write } = scratchFolder();
const data = await CriticalData.fromFile('examples/data/ising-binder.dat');
const fixed = { form: 'x', fix: { Tc: 2.269185, nu: 1 } } as const;

test('the text of a result ends with its warnings, unless they are left out', async () => {
  const result = await collapse(data, fixed);
  expect(toText(result)).toMatch(/every parameter is fixed[^]*\nwarning: the errors of a classical collapse/);
  expect(toText(result, { warnings: false })).toMatch(/\nVerdict: .*$/);
});

test('the text of a comparison gives each method in full when verbose, and refitted replicas report progress', async () => {
  const counts: string[] = [];
  const comparison = await compare(data, {
    form: 'x',
    quick: true,
    qualities: ['polynomial', 'multi-spline'],
    bootstrap: 10,
    onProgress: ({ stage, done, total }) => stage === 'bootstrap' && counts.push(`${done}/${total}`),
  });
  expect(counts).toEqual(Array.from({ length: 10 }, (_, done) => `${done}/10`));
  expect(toText(comparison)).not.toContain('Correlations');
  expect(toText(comparison, { verbose: true })).toMatch(/Method: network[^]*Correlations[^]*Method: polynomial/);
  expect(toText(comparison)).toContain('warning: multi-spline: the errors of a classical collapse');
});

test('arrays can name their axes, and a plot says when its folder is missing', async () => {
  const { L, T, A, dA } = data.series[0].columns;
  const result = await collapse(CriticalData.fromArrays({ L, T, A, dA }, { T: 'coupling', A: 'cumulant' }), fixed);
  const raw = await plot(result, { kind: 'raw' });
  expect(raw.svg).toMatch(/coupling[^]*cumulant|cumulant[^]*coupling/);
  await expect(raw.save(path('absent/raw.svg'))).rejects.toThrow(/cannot write .*raw\.svg: no such file or directory/);
});

test('where β is shown as γ, the text and the page mirror its interval', async () => {
  const chi = await CriticalData.fromFile('examples/data/ising-susceptibility.dat');
  const result = await collapse(chi, { quality: 'polynomial', bootstrap: 5 });
  expect(toText(result)).toMatch(/^γ +1\.\d+\(\d+\) +1\.\d+ to 1\.\d+$/m);
  expect(await toHtml(result)).toMatch(/<th scope="row"><i>γ<\/i><\/th>.*<td>1\.\d+ to 1\.\d+<\/td>/);
});

test('an export tells observables apart even if their headers are the same', async () => {
  const { L, T, A, dA } = data.series[0].columns;
  const one = CriticalData.fromArrays({ L, T, A, dA }, { A: 'binder' });
  const result = await collapse(CriticalData.join({ first: one, second: one }), fixed);
  expect(new Set(toCsv(result, 'curve').match(/\w+$/gm))).toEqual(new Set(['observable', 'first', 'second']));
});

test('Λ comes from the distances that had failures, and is unknown where fewer than two had any', async () => {
  const rows = [3, 5, 7, 9, 11].flatMap((d) =>
    [1e-4, 3e-4, 1e-3, 2e-3, 4e-3, 6e-3].map(
      (p) => `${d},${p},${Math.round(2000 * (p / 0.01) ** ((d + 1) / 2))},20000\n`,
    ),
  );
  const counts = await CriticalData.fromFile(write('rare.csv', `d,p,failures,shots\n${rows.join('')}`));
  const result = await analyze(counts, { form: 'below-threshold', quick: true });
  expect(toText(result)).toMatch(/^0\.0001 +unknown$/m);
  expect(toText(result)).not.toContain('NaN');
  // Λ = 0.01/p.
  const [{ factor }] = suppressionAt(result, [2e-3]).rows;
  expect(Math.abs(factor.value - 5)).toBeLessThan(2 * factor.error);
  expect(factor.error).toBeLessThan(3);
});
