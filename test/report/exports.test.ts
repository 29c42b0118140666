import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { toCsv, toHtml, type Result } from '../../src/index.js';
import { dot } from '../../src/numeric/statistics.js';
import { Objective } from '../../src/scaling/objective.js';
import { fromFittedModel } from '../../src/fitting/fitted-model.js';
import { latexTable } from '../../src/report/export/latex.js';
import { drawnValues } from '../../src/report/plot/scaled.js';
import { scalingTable, step, TRUTH } from '../support/tables.js';
import { HOSTILE, quickFit, renamed, splineFit } from './support.js';

const rowsOf = (result: Result, table: 'points' | 'curve') =>
  parse<Record<string, number>>(toCsv(result, table), { columns: true, cast: true });

let result: Result;
beforeAll(async () => void (result = await quickFit(scalingTable(), { minSize: 16 })));

describe('the CSV exports', () => {
  it('hold every row, scaled with the estimates', () => {
    const [Tc, c1, c2] = ['Tc', 'c1', 'c2'].map((name) => result.parameters[name].value);
    const rows = rowsOf(result, 'points');
    expect(rows).toHaveLength(84);
    for (const { x, y, dy, L, T, A, dA, used } of rows) {
      expect(x).toBeCloseTo((T - Tc) * L ** c1, 12);
      expect(y).toBeCloseTo(A * L ** c2, 12);
      expect(dy).toBeCloseTo(dA * L ** c2, 12);
      expect(used).toBe(L >= 16 ? 1 : 0);
    }
  });

  it('hold the pulls that the fit minimised', () => {
    const { model, vector } = fromFittedModel(result.model);
    const residuals = new Objective(model).residuals(vector);
    const pulls = rowsOf(result, 'points').flatMap(({ used, pull }) => (used ? [pull] : []));
    expect(dot(pulls, residuals)).toBeCloseTo(dot(residuals, residuals), 8);
  });

  it('hold a band around the true scaling function', async () => {
    const rows = rowsOf(await quickFit(scalingTable(), { fix: TRUTH }), 'curve');
    for (const { x, F, low, high } of rows) {
      expect(Math.abs(F - step(x))).toBeLessThan(2 * (high - low));
      expect((high - low) / 2 / F).toBeLessThan(0.003);
    }
  });

  it('take the corrections off, so that the points fall on the true function', async () => {
    const fix = { omega: 1, Tc: TRUTH.Tc, c2: TRUTH.c2 };
    for (const row of rowsOf(await splineFit(scalingTable({ correction: 0.3 }), { fix }), 'points')) {
      expect(row.y / step(row.x)).toBeGreaterThan(1.02);
      expect(Math.abs(row.y_corrected / step(row.x_corrected) - 1)).toBeLessThan(0.02);
    }
  });
});

it.each([{ start: { nu: 0.8, beta: 0.2 } }, { form: 'xny', fix: { gamma: -0.21 } }, { fix: { c1: 1.2 } }] as const)(
  'derives the values to draw with from the model alone, with %j',
  async (options) => {
    const fit = await quickFit(scalingTable(), options);
    const moved = Object.entries(fit.parameters).map(([name, one]) => [name, one.fixed ? one : { ...one, value: 99 }]);
    const values = drawnValues({ ...fit, parameters: Object.fromEntries(moved) });
    for (const [name, { value }] of Object.entries(fit.parameters)) expect(values[name]).toBeCloseTo(value, 12);
  },
);

describe('the LaTeX table', () => {
  it('has symbols and rounded estimates', () => {
    const Tc = { ...result.parameters.Tc, value: 0.4406868, error: 2.1e-5 };
    const nu = { ...Tc, value: 1.25e-7, error: 1.2e-8 };
    const table = latexTable({ ...result, parameters: { ...result.parameters, Tc, nu } });
    expect(table).toContain('$T_{c}$ & $0.440687(21)$ \\\\');
    expect(table).toContain('$\\nu$ & $1.25(12)\\times 10^{-7}$ \\\\');
    expect(table).toContain('$\\beta/\\nu$ &');
  });

  it('gives the exponent of a growing observable as γ', async () => {
    const table = latexTable(await quickFit(scalingTable({ c1: 1, c2: -1.75 })));
    expect(table).toMatch(/\$\\gamma\$ & \$1\.7[45]/);
    expect(table).not.toContain('beta');
  });

  it('prints names, and runs none', () => {
    expect(latexTable(renamed(result, HOSTILE[1]))).toContain('\\textless{}/script\\textgreater{}');
    expect(latexTable(renamed(result, '\\input{a_b}%$&#~^'))).toContain(
      '\\textbackslash{}input\\{a\\_b\\}\\%\\$\\&\\#\\textasciitilde{}\\textasciicircum{}',
    );
  });
});

describe('a name from a file', () => {
  it.each([
    ...HOSTILE.slice(0, 2).map((name) => [name, name]),
    ['=1+1', "'=1+1"],
    [' @SUM(1)', "' @SUM(1)"],
    ['a,"b"\n=1', 'a,"b" =1'],
  ])('stays one cell of text in CSV: %j', (name, cell) => {
    for (const table of ['points', 'curve'] as const)
      expect(rowsOf(renamed(result, name), table)[0].observable).toBe(cell);
  });

  it('stays text in the page', async () => {
    const page = await toHtml(renamed(result, HOSTILE.join(' ')));
    expect(page).not.toContain('<img');
    expect(page.match(/<\/script>/g)).toHaveLength(2);
    expect(page).toContain('&#60;img src=x onerror=alert(1)&#62; &#60;/script&#62; =1+1');
  });
});
