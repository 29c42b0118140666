import { beforeAll, describe, expect, it } from 'vitest';
import { collapse, CriticalData, plot, plotSeries, type Result } from '../../src/index.js';
import { extent } from '../../src/numeric/statistics.js';
import { contourFigure, qualityFigure } from '../../src/report/plot/quality-figures.js';
import { checkFonts } from '../../src/node/png.js';
import { markedUp } from '../../src/report/typeset/label.js';
import { rich } from '../../src/report/page/markup.js';
import { scalingTable, TRUTH } from '../support/tables.js';
import { HOSTILE, markersOf, quickFit, renamed, textsOf } from './support.js';

let result: Result;
beforeAll(async () => void (result = await quickFit(scalingTable(), { minSize: 16 })));

describe('the collapse', () => {
  it('has proper symbols, a colour for each size, and the unused points in grey', async () => {
    const { svg } = await plot(result);
    expect(textsOf(svg)).toEqual(expect.arrayContaining(['(T − Tc)\u2009L1/ν', 'A\u2009Lβ/ν', 'L = 64', 'not fitted']));
    const colours = markersOf(svg).map(({ colour }) => colour);
    expect(colours).toHaveLength(84);
    expect(new Set(colours).size).toBe(4);
    expect(colours.filter((colour) => colour === '#b0b0b0')).toHaveLength(21);
  });

  it('puts the same scaled x of every size in one place', async () => {
    const markers = markersOf((await plot(result)).svg);
    for (let i = 21; i < 84; i++) {
      expect(Math.hypot(markers[i].x - markers[i % 21].x, markers[i].y - markers[i % 21].y)).toBeLessThan(6);
    }
  });

  it('is labelled with the values that it is drawn with, not the combined ones', async () => {
    const Tc = { ...result.parameters.Tc, value: 7, error: 0.01 };
    expect(textsOf((await plot({ ...result, parameters: { ...result.parameters, Tc } })).svg).join()).toContain(
      'Tc = 2.300,',
    );
  });

  it('takes a style', async () => {
    const style = { xLabel: '$t$ L^{y_{t}}', yLabel: 'U', title: '', size: [300, 250], legend: 'none' } as const;
    const { svg } = await plot(result, { ...style, palette: ['#123456'], markers: ['square'], log: 'xy' });
    expect(svg).toContain('width="300" height="250"');
    expect(textsOf(svg).filter((text) => !/^[\d.−]+$/.test(text))).toEqual(['t Lyt', 'U']);
    expect(new Set(markersOf(svg).map(({ colour }) => colour))).toEqual(new Set(['#123456', '#b0b0b0']));
  });

  it('is the same every time', async () => expect((await plot(result)).svg).toBe((await plot(result)).svg));

  it.each(HOSTILE)('keeps %s as text', async (name) => {
    const { svg } = await plot(renamed(result, name), { kind: 'raw' });
    expect(textsOf(svg).filter((text) => text === name)).toHaveLength(2);
    expect(svg).not.toMatch(/<img|<\/script/);
  });
});

describe('the other kinds', () => {
  it('draw training and variants', async () => {
    const history = { steps: [0, 10, 20], loss: [100, 3, 1], parameters: { Tc: [2, 2.2, 2.3] } };
    const variants = [16, 32].map((minSize) => ({
      ...{ minSize, share: 1, field: false, omega: null, seed: 0, points: 42, chi2PerDof: 1, converged: true },
      ...{ weight: 0.5, parameters: result.parameters },
    }));
    const full = { ...result, variants, model: { ...result.model, history } };
    expect(textsOf((await plot(full, { kind: 'training' })).svg)).toEqual(
      expect.arrayContaining(['loss', 'Tc', 'step']),
    );
    const { svg } = await plot(full, { kind: 'drift', parameters: ['nu'] });
    expect(textsOf(svg)).toEqual(expect.arrayContaining(['ν', 'smallest L', '16', '32']));
    expect(markersOf(svg)).toHaveLength(3);
  });

  it('show χ² rising by 25 at five errors from the optimum of a lone parameter', async () => {
    const lone = await quickFit(scalingTable(), { fix: { c1: TRUTH.c1, c2: TRUTH.c2 } });
    const { x, y } = qualityFigure(lone, ['Tc']).panels[0].layers[1];
    expect((x[x.length - 1] - lone.parameters.Tc.value) / lone.parameters.Tc.error).toBeCloseTo(5, 3);
    for (const end of [y[0], y[y.length - 1]]) expect(Math.abs(end - 25)).toBeLessThan(2.5);
  });

  it('lay a contour out with the first parameter along x', () => {
    const { Tc, c1 } = result.parameters;
    const ranges = [[Tc.value - 20 * Tc.error, Tc.value] as const, [c1.value, c1.value + 20 * c1.error] as const];
    const { values, side } = contourFigure(result, ['Tc', 'c1'], { xRange: ranges[0], yRange: ranges[1] }).panels[0]
      .contours!;
    expect(values.indexOf(extent(values)[0])).toBe(side - 1);
  });

  it('work for a classical collapse with a scaling function of your own', async () => {
    const own = await collapse(CriticalData.fromArrays(scalingTable()), {
      scale: ({ L, T, A }, { Tc, c1, c2 }) => ({ x: (T - Tc) * L ** c1, y: A * L ** c2 }),
      start: TRUTH,
      bootstrap: 5,
    });
    expect(markersOf((await plot(own)).svg)).toHaveLength(84);
    expect(textsOf((await plot(own, { kind: 'quality' })).svg)).toContain('quality S');
  });

  it('say why they cannot be drawn', async () => {
    await expect(plot(result, { kind: 'drift' })).rejects.toThrow('no variants');
    await expect(plot(result, { kind: 'contour', parameters: ['Tc'] })).rejects.toThrow('needs two parameters');
    await expect(plot(result, { kind: 'quality', parameters: ['z'] })).rejects.toThrow('must be one of Tc, c1, c2');
    await expect(plot(result, { xRange: [-1, 1], log: 'x' })).rejects.toThrow('cannot start at -1');
    await expect(plot(result, { palette: ['"/><script>'] })).rejects.toThrow('colours such as');
  });
});

describe('plotSeries', () => {
  it('spaces decades evenly on log axes, and says what they cannot show', async () => {
    const { svg } = await plotSeries([{ x: [1, 10, 100, 1000], y: [1, 100, 10_000, 0], label: 'E^{2}' }], {
      log: 'xy',
    });
    const [a, b, c, ...rest] = markersOf(svg);
    expect(rest).toEqual([]);
    expect(b.x - a.x).toBeCloseTo(c.x - b.x, 1);
    expect(b.y - a.y).toBeCloseTo(c.y - b.y, 1);
    expect(textsOf(svg)).toEqual(expect.arrayContaining(['E2', '1 point ≤ 0 not shown']));
  });

  it.each([[[5]], [[0, 0]], [[1e-300, 3e-300]], [[1, 1 + 1e-15]], [[1, NaN, 2]]])('finds an axis for %j', async (y) => {
    const { svg } = await plotSeries([{ x: y.map((_, i) => i), y }]);
    expect(markersOf(svg)).toHaveLength(y.filter(Number.isFinite).length);
    expect(svg).not.toMatch(/NaN|undefined/);
  });

  it('refuses what it cannot draw', async () => {
    await expect(plotSeries([{ x: [1, 2], y: [1] }])).rejects.toThrow('equally long');
    await expect(plotSeries([])).rejects.toThrow('nothing to plot');
  });
});

describe('a figure for a paper', () => {
  const line = [{ x: [1, 2], y: [1, 2] }];

  it.each([
    [String.raw`\beta/\nu and L^{2}`, 'β/ν and L<sup>2</sup>'],
    [String.raw`$(T-T_c)L^{1/\nu}$`, '(<i>T</i>−<i>T</i><sub><i>c</i></sub>)<i>L</i><sup>1/<i>ν</i></sup>'],
    [String.raw`$\langle m \rangle^2$`, '⟨<i>m</i>⟩<sup>2</sup>'],
    [String.raw`$\chi_\mathrm{c}$ $\xi_{\rm L}$`, '<i>χ</i><sub>c</sub> <i>ξ</i><sub>L</sub>'],
    [String.raw`$\Delta T \to \ln L$`, 'Δ<i>T</i> → ln <i>L</i>'],
    [String.raw`$\frac{1}{2}x = \frac{1}{1+x}$`, '(1/2)<i>x</i> = 1/(1+<i>x</i>)'],
    [String.raw`m_abs \number <b>`, String.raw`m_abs \number &#60;b&#62;`],
  ])('typesets %s', (label, html) => expect(rich(markedUp(label)).text).toBe(html));

  it('has the size of font and marker that was asked for, in points of two pixels', async () => {
    const { svg } = await plotSeries(line, { fontSize: 10.5, markerSize: 6 });
    const [, width, inner] = /width="(\d+)" height="360" viewBox="0 0 ([\d.]+)/.exec(svg)!.map(Number);
    const points = (units: string) => (Number(units) * width) / inner / 2;
    expect(width).toBe(480);
    expect(points(/font-size="([\d.]+)px"[^>]*>1\.0</.exec(svg)![1])).toBeCloseTo(10.5);
    expect(2 * points(/d="M([\d.]+),0A/.exec(svg)![1])).toBeCloseTo(6);
    await expect(plotSeries(line, { fontSize: 0 })).rejects.toThrow('from 3 to 72 points');
  });

  it('is a PDF of one column, of vectors, with its fonts inside', async () => {
    const figure = await plotSeries(line, { xLabel: String.raw`$\langle m \rangle$` });
    const text = Buffer.from(await figure.pdf()).toString('latin1');
    expect(text).toContain('/MediaBox [0 0 240 180]');
    expect(text.match(/\/FontFile2/g)).toHaveLength(3);
    expect(text).not.toMatch(/\/Subtype \/(Image|Type1)/);
    expect(Buffer.from(await figure.pdf()).toString('latin1')).toBe(text);
    await expect((await plotSeries(line, { xLabel: '温度' })).pdf()).rejects.toThrow('have no "温"');
  });
});

it('says so when a PNG would have no text', () => {
  expect(() => checkFonts({ loadSystemFonts: false })).toThrow('a PNG needs a font');
});
