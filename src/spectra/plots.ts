import { FitError, InputError } from '../base/errors.js';
import { linspace, mean, range, sum } from '../numeric/statistics.js';
import { withDefaultStyle, type PlotStyle } from '../report/plot/options.js';
import { plotSeries, type Plot, type PlotSeries } from '../report/plot/plot.js';
import type { Exponent } from './exponents.js';
import type { Measured } from './jackknife.js';
import type { Analysis, ResultOf, SpectraResult } from './result.js';
import type { SizeSpectrum, SpectrumScalingResult } from './scaling.js';
import { plusMinus } from './text.js';

/** Options of `plotSpectra`. */
export interface SpectraPlotOptions extends PlotStyle {
  /** One of the `spectraPlotKinds` of the analysis. Default: the first. */
  readonly kind?: string;
}

type Figure = PlotStyle & { readonly series: readonly PlotSeries[] };
type Figures<Name extends Analysis> = Readonly<Record<string, (result: ResultOf<Name>) => Figure>>;

const RANK = { xLabel: 'Component $k$' };
const VARIANCE = { ...RANK, yLabel: 'Variance $S$', log: 'xy' } as const;
const RELIABILITY = { ...RANK, yLabel: 'Shared / total variance $R$', log: 'x' } as const;
const WIDE = { size: [600, 360], legend: 'right' } as const;
/** Components that get a curve each. */
const SHOWN = 5;

function byRank(y: readonly number[], rest: Partial<PlotSeries> = {}): PlotSeries {
  return { x: range(y.length, 1), y, ...rest };
}

function measured(list: readonly Measured[], rest: Partial<PlotSeries> = {}): PlotSeries {
  return byRank(pluck(list, 'value'), { errors: pluck(list, 'error'), ...rest });
}

const pluck = <Item, Key extends keyof Item>(items: readonly Item[], key: Key): Item[Key][] =>
  items.map((item) => item[key]);
const ofSize = ({ size }: SizeSpectrum): { label: string } => ({ label: `$N$ = ${size}` });
const ofRank = (k: number): { label: string; group: number } => ({ label: `$k$ = ${k + 1}`, group: k });

/** Only the points that have a value. */
function known(x: readonly number[], y: readonly (number | null)[]): PlotSeries {
  return {
    x: x.filter((_, at) => Number.isFinite(y[at])),
    y: y.filter((value): value is number => Number.isFinite(value)),
  };
}

function chance(control: readonly number[], floor: number, count: number): PlotSeries[] {
  return [
    byRank(control, { mark: 'line', label: 'control', group: 'chance' }),
    { x: [1, count], y: [floor, floor], mark: 'dashed', label: 'noise floor', group: 'chance' },
  ];
}

function needed(name: string, exponent: Exponent | null): Exponent {
  if (exponent) return exponent;
  throw new FitError(`there is no collapse to draw, as ${name} was not found`);
}

function collapsed({ sizes, z }: SpectrumScalingResult, y: (level: SizeSpectrum) => readonly Measured[]): Figure {
  const { value } = needed('z', z);
  const series = sizes.map((level) => {
    const x = range(level.reliable, 1).map((k) => k / level.size ** value);
    return measured(y(level).slice(0, level.reliable), { ...ofSize(level), x });
  });
  return { series, xLabel: '$k$ / $N$^{$z$}', title: `$z$ = ${plusMinus(needed('z', z))}` };
}

const scaling: Figures<'scaling'> = {
  variance: ({ sizes, principal, neurons }) => ({
    ...VARIANCE,
    ...WIDE,
    series: [
      ...sizes.map((level) => measured(level.shared.slice(0, level.reliable), ofSize(level))),
      byRank(principal, { mark: 'line', label: `PCA of ${neurons / 2}` }),
    ],
  }),
  reliability: ({ sizes, floor }) => {
    const { controls, shared } = sizes[sizes.length - 1];
    const levels = sizes.map((level) => measured(level.reliability, ofSize(level)));
    return { ...RELIABILITY, ...WIDE, series: [...levels, ...chance(controls[0], floor, shared.length)] };
  },
  dimension: ({ sizes, z }) => {
    const counted = sizes.flatMap(({ size, dimension }) => (dimension ? [{ size, dimension }] : []));
    const [x, y] = [pluck(counted, 'size'), pluck(counted, 'dimension')];
    if (x.length === 0) throw new FitError('there is no dimension to draw, as R falls through a half at no size');
    const laws = (z ? [z] : []).map((exponent): PlotSeries => {
      const factor = Math.exp(mean(x.map((N, at) => Math.log(y[at] / N ** exponent.value))));
      const label = `$N$^{$z$}, $z$ = ${plusMinus(exponent)}`;
      return { x, y: x.map((N) => factor * N ** exponent.value), mark: 'dashed', label };
    });
    return {
      series: [{ x, y, label: 'counted' }, ...laws],
      xLabel: 'Neurons $N$',
      yLabel: 'Components with $R$ > 1/2',
      log: 'xy',
    };
  },
  'reliability-collapse': (result) => ({ ...RELIABILITY, ...collapsed(result, ({ reliability }) => reliability) }),
  'variance-collapse': (result) => {
    const alpha = needed('α', result.alpha);
    const figure = collapsed(result, ({ shared, size }) =>
      shared.map(({ value, error }, k) => {
        const factor = (k + 1) ** alpha.value / size;
        return { value: value * factor, error: error * factor };
      }),
    );
    return { ...figure, title: `$α$ = ${plusMinus(alpha)}, ${figure.title}`, yLabel: '$S$ $k$^{$α$} / $N$', log: 'x' };
  },
};

const svca: Figures<'svca'> = {
  variance: ({ shared, total, reliable }) => ({
    ...VARIANCE,
    series: [
      byRank(shared.slice(0, reliable), { label: 'shared, above the floor' }),
      byRank(total, { mark: 'line', label: 'total' }),
    ],
  }),
  reliability: ({ reliability, controls, floor }) => ({
    ...RELIABILITY,
    series: [byRank(reliability), ...chance(controls[0], floor, reliability.length)],
  }),
};

const pca: Figures<'pca'> = {
  variance: ({ variance }) => ({ ...VARIANCE, yLabel: 'Variance', series: [byRank(variance)] }),
};

const behaviour: Figures<'behaviour'> = {
  explained: ({ linear, mlp, control }) => ({
    ...RANK,
    yLabel: 'Predicted / shared variance',
    series: Object.entries({ linear, control, ...(mlp && { MLP: mlp }) }).map(([label, model]) =>
      measured(model.components, { label }),
    ),
  }),
  lag: ({ lags }) => ({
    xLabel: 'Frames by which behaviour comes first',
    yLabel: 'Predicted / shared variance',
    series: [{ x: pluck(lags, 'lag'), y: pluck(lags, 'share') }],
  }),
};

const timescales: Figures<'timescales'> = {
  timescales: ({ components, unit }) => {
    const found = components.flatMap(({ timescale }, k) =>
      typeof timescale === 'string' ? [] : [{ ...timescale, k: k + 1 }],
    );
    if (found.length === 0) throw new FitError('no timescale was found');
    return { ...RANK, yLabel: `Timescale $τ$ (${unit})`, series: [measured(found, { x: pluck(found, 'k') })] };
  },
  autocorrelation: ({ components, unit, frameTime }) => ({
    xLabel: `Lag (${unit})`,
    yLabel: 'Autocorrelation',
    series: components.slice(0, SHOWN).flatMap(({ autocorrelation, timescale }, k): PlotSeries[] => {
      const x = autocorrelation.map((_, lag) => lag * frameTime);
      const points = { x, y: autocorrelation, ...ofRank(k) };
      if (typeof timescale === 'string') return [points];
      const times = linspace(0, x[x.length - 1], 51);
      return [points, { x: times, y: times.map((time) => Math.exp(-time / timescale.value)), mark: 'line', group: k }];
    }),
  }),
};

const spatial: Figures<'spatial'> = {
  homogeneity: ({ components, radii }) => {
    const controls = radii.map((_, at) => components.flatMap(({ control }) => control.homogeneity[at] ?? []));
    const control: PlotSeries = { ...known(radii, controls.map(mean)), mark: 'dashed', label: 'control' };
    const curves = components
      .slice(0, SHOWN)
      .map(({ homogeneity }, k): PlotSeries => ({ ...known(radii, homogeneity), ...ofRank(k), mark: 'line' }));
    return { xLabel: 'Radius', yLabel: 'Local homogeneity', series: [...curves, control] };
  },
  sparsity: ({ components }) => ({
    ...RANK,
    yLabel: 'Sparsity',
    series: [
      byRank(pluck(components, 'gini'), { label: 'Gini' }),
      byRank(pluck(components, 'hoyer'), { label: 'Hoyer' }),
    ],
  }),
  extent: ({ components }) => ({
    ...RANK,
    yLabel: 'Radius with half of the variance',
    series: Object.entries({ found: components, control: pluck(components, 'control') }).map(([label, shapes]) =>
      byRank(pluck(shapes, 'extent'), { label }),
    ),
  }),
  map: ({ components }) => ({
    xLabel: '$x$',
    yLabel: '$y$',
    size: [520, 420],
    legend: 'right',
    series: components.slice(0, SHOWN).map(({ participants }, k) => ({
      x: participants.map(([x]) => x),
      y: participants.map(([, y]) => y),
      ...ofRank(k),
    })),
  }),
};

const evoked: Figures<'evoked'> = {
  overlap: ({ overlap, control, evoked: { shared } }) => {
    const soFar = shared.map((_, k) => sum(shared.slice(0, k + 1)) / sum(shared));
    const series = [
      byRank(soFar, { label: 'along evoked' }),
      measured(overlap, { label: 'along spontaneous' }),
      measured(control, { label: 'control' }),
    ];
    return { series, xLabel: 'Components', yLabel: 'Part of the evoked variance' };
  },
  variance: (result) => ({
    ...VARIANCE,
    series: (['evoked', 'spontaneous'] as const).map((label) => byRank(result[label].shared, { label })),
  }),
};

const FIGURES = { scaling, svca, pca, behaviour, timescales, spatial, evoked };

/** What `plotSpectra` can draw of an analysis. */
export function spectraPlotKinds(analysis: Analysis): string[] {
  return Object.keys(FIGURES[analysis]);
}

export function checkPlotKind(analysis: Analysis, kind: string): void {
  const kinds = spectraPlotKinds(analysis);
  if (!kinds.includes(kind)) throw new InputError(`the plots of ${analysis} are ${kinds.join(', ')}, not "${kind}"`);
}

/** Draws a result. Throws a `FitError` if the plot needs an exponent that was not found. */
export async function plotSpectra(result: SpectraResult, options: SpectraPlotOptions = {}): Promise<Plot> {
  const { kind = spectraPlotKinds(result.analysis)[0], ...style } = options;
  checkPlotKind(result.analysis, kind);
  const { series, ...defaults } = (FIGURES[result.analysis] as Figures<Analysis>)[kind](result);
  return plotSeries(series, withDefaultStyle(style, defaults));
}
