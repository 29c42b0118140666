import { existsSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { loadModel, plot, predict, toCsv } from '../../src/index.js';
import { runFss, runFssJson, scratchFolder } from '../support/cli.js';
import { scalingTable, tableText } from '../support/tables.js';

const { path, write } = scratchFolder();
const read = (name: string) => readFileSync(path(name), 'utf8');
const table = write('table.dat', tableText(scalingTable()));

describe('a fit with every output', () => {
  let printed: Record<string, unknown>;
  beforeAll(async () => {
    const config = { quick: true, fix: { c2: '1/4' }, save: path('model.json'), plot: [`pulls=${path('pulls.svg')}`] };
    const outputs = ['--report', path('page.html'), '--export-curve', path('curve.csv')];
    printed = await runFssJson(['fit', table, '--config', write('run.json', JSON.stringify(config)), ...outputs]);
  });

  it('prints the saved result without its model', async () => {
    const saved = await loadModel(path('model.json'));
    expect(printed).toEqual({ ...saved, model: undefined });
    expect(saved.parameters.c2).toMatchObject({ value: 0.25, fixed: true });
  });

  it('writes what the library returns', async () => {
    const saved = await loadModel(path('model.json'));
    expect(read('pulls.svg')).toBe((await plot(saved, { kind: 'pulls' })).svg);
    expect(read('curve.csv')).toBe(toCsv(saved, 'curve'));
    const points = [16, 500].flatMap((L) => [2.25, 2.5].map((T) => ({ L, T })));
    expect(await runFssJson(['predict', path('model.json'), '--size', '16,500', '--at', '2.25:2.5:2'])).toEqual(
      predict(saved, points),
    );
  });

  it('protects the data that a saved model came from', async () => {
    expect((await runFss(['report', path('model.json'), '--export-points', table])).stderr).toContain(
      'would overwrite the input',
    );
  });

  it('gives the same page again from the saved model, even if another output cannot be made', async () => {
    const { status, stderr } = await runFss([
      'report',
      path('model.json'),
      '--out',
      path('again.html'),
      '--plot',
      `drift=${path('d.svg')}`,
    ]);
    expect([status, stderr]).toEqual([
      2,
      `fss: cannot write ${path('d.svg')}: there is no drift plot: this was a single fit, with no variants\n`,
    ]);
    expect(read('again.html')).toBe(read('page.html'));
    expect(read('page.html')).toContain('--quick --fix=c2=1/4');
  });
});

describe('an output', () => {
  it.each([
    ['would overwrite the input', ['--save', table]],
    ['would overwrite the input', ['--config', write('own.json', '{}'), '--save', path('own.json')]],
    ['must end in .pdf, .svg or .png', ['--plot', path('figure.eps')]],
    ['each side of a plot', ['--plot', path('figure.svg'), '--plot-size', '10x10']],
    ['typo.json: there is no flag --colour', ['--config', write('typo.json', '{"colour": "red"}')]],
  ])('is refused before the fit: %s', async (message, flags) => {
    const { status, stdout, stderr } = await runFss(['fit', table, '--export-points', path('never.csv'), ...flags]);
    expect([status, stdout, existsSync(path('never.csv'))]).toEqual([2, '', false]);
    expect(stderr).toContain(message);
  });
});
