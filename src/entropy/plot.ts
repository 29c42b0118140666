import { checkChoice } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { rounded } from '../base/rounding.js';
import { distinct, extent, linspace } from '../numeric/statistics.js';
import { withDefaultStyle, type PlotStyle } from '../report/plot/options.js';
import { plotSeries, type Plot, type PlotSeries } from '../report/plot/plot.js';
import { checkTable, curveOf, valueAt, type TransportModel } from './model.js';
import { SYMBOLS } from './models/curve.js';
import type { Measurement, TransportTable } from './table.js';
import { conversion, type Units } from './units.js';

/** Options of `plotTransport`. The units are those of the axes and the legend. */
export interface TransportPlotOptions extends PlotStyle, Units {
  /** `scaling`, the default, in the variables of the first model; `deviations` from the table; or the `raw` table. */
  readonly kind?: 'scaling' | 'deviations' | 'raw';
  /** The measurements. Without them, the scaling plot has only curves. */
  readonly table?: TransportTable;
  /** What the colour of a point stands for, in `scaling` and `raw`. Default: nothing. */
  readonly colour?: 'T' | 'p' | 'density';
}

/** A series with its colour. */
type Drawn = PlotSeries & { readonly colour: string };
type Figure = { readonly series: readonly Drawn[] } & Pick<PlotStyle, 'xLabel' | 'yLabel' | 'log'>;

/** Six steps of viridis, from low to high. */
const BANDS = ['#440154', '#414487', '#2a788e', '#22a884', '#7ad151', '#d8c700'];
const MODELS = ['#000000', '#d55e00', '#0072b2', '#cc79a7', '#009e73', '#e69f00'];
const GREY = '#555555';
const COLOURED = {
  T: { quantity: 'temperature', symbol: '$T$' },
  p: { quantity: 'pressure', symbol: '$p$' },
  density: { quantity: 'density', symbol: '$ρ$' },
} as const;

const typeset = (unit: string): string =>
  unit
    .replace(/(?<=m)\d/, '^{$&}')
    .replace(/^u/, 'μ')
    .replace('.', ' ')
    .replace(/^[CF]$/, '°$&');

/** The rows as points, in bands of the colouring quantity that hold about equally many of its distinct values. */
function pointsOf(
  table: TransportTable,
  place: (row: Measurement) => [number, number],
  options: TransportPlotOptions,
): Drawn[] {
  const drawn = (rows: readonly Measurement[], label: string, colour: string): Drawn => {
    const places = rows.map(place);
    return { x: places.map(([x]) => x), y: places.map(([, y]) => y), label, colour };
  };
  if (!options.colour) return [drawn(table.rows, options.kind === 'raw' ? '' : 'table', GREY)];
  const key = checkChoice('the colour', options.colour, ['T', 'p', 'density']);
  const { quantity, symbol } = COLOURED[key];
  const { unit, fromSi } = conversion(quantity, options[`${quantity}Unit`], table.fluid.molarMass);
  const shown = (row: Measurement): number => Number(fromSi(row[key]).toPrecision(3));
  const values = distinct(table.rows.map(shown));
  if (values.some(Number.isNaN))
    throw new InputError(`not every row of ${table.name} has a ${quantity} to colour it by`);
  const count = Math.min(BANDS.length, values.length);
  return linspace(0, count > 1 ? BANDS.length - 1 : 0, count).map((step, band) => {
    const [low, high] = extent(values.filter((_, at) => Math.floor((at * count) / values.length) === band));
    const span = low === high ? rounded(low, 5) : `${rounded(low, 5)} to ${rounded(high, 5)}`;
    const rows = table.rows.filter((row) => shown(row) >= low && shown(row) <= high);
    return drawn(rows, `${symbol} = ${span.replace(/(?<!e)-/g, '−')} ${typeset(unit)}`, BANDS[Math.round(step)]);
  });
}

function scalingFigure(models: readonly TransportModel[], options: TransportPlotOptions): Figure {
  const [{ table }, [first]] = [options, models];
  const axes = curveOf(first);
  const known = table ? table.rows.map(axes.x) : models.flatMap(({ range = [] }) => range);
  if (!options.xRange && known.length === 0)
    throw new InputError('a plot needs a table, or a range of its horizontal axis');
  const [low, high] = options.xRange ?? extent(known);
  const grid = linspace(Math.max(0, low), high, 200);
  const lineOf = (model: TransportModel): Pick<PlotSeries, 'x' | 'y'> => {
    if (String(curveOf(model).labels) === String(axes.labels)) return { x: grid, y: grid.map(curveOf(model).f) };
    // In another model's variables it is no function of x alone, so its line joins what it predicts for the rows.
    if (!table)
      throw new InputError(`${model.label} scales otherwise than ${first.label}, so one plot of both needs a table`);
    checkTable(model, table);
    const rows = table.rows.toSorted((a, b) => a.s - b.s);
    return { x: rows.map(axes.x), y: rows.map((row) => axes.y(valueAt(model, row), row)) };
  };
  const lines = models.map((model, at): Drawn => ({
    ...lineOf(model),
    mark: at === 0 ? 'line' : 'dashed',
    label: model.label,
    colour: MODELS[at % MODELS.length],
  }));
  const points = table ? pointsOf(table, (row) => [axes.x(row), axes.y(row.value, row)], options) : [];
  const [xLabel, yLabel] = axes.labels;
  return { series: [...points, ...lines], xLabel, yLabel, log: axes.isLogarithmic ? 'y' : 'none' };
}

function deviationsFigure(models: readonly TransportModel[], table: TransportTable): Figure {
  const { x, labels } = curveOf(models[0]);
  const series = models.map((model, at) => {
    const { deviations } = model.check(table);
    return {
      x: deviations.map(({ row }) => x(table.rows[row])),
      y: deviations.map(({ deviation }) => 100 * deviation),
      label: model.label,
      colour: MODELS[at % MODELS.length],
    };
  });
  const zero = { x: extent(table.rows.map(x)), y: [0, 0], mark: 'dashed', colour: GREY } as const;
  return { series: [...series, zero], xLabel: labels[0], yLabel: 'Predicted / measured − 1 (%)' };
}

function rawFigure(table: TransportTable, options: TransportPlotOptions): Figure {
  const { property, fluid } = table;
  const T = conversion('temperature', options.temperatureUnit, fluid.molarMass);
  const Y = conversion(property, options[`${property}Unit`], fluid.molarMass);
  const series = pointsOf(table, (row) => [T.fromSi(row.T), Y.fromSi(row.value)], options);
  return { series, xLabel: `$T$ (${typeset(T.unit)})`, yLabel: `${SYMBOLS[property]} (${typeset(Y.unit)})`, log: 'y' };
}

function figureOf(models: readonly TransportModel[], options: TransportPlotOptions): Figure {
  const { table } = options;
  const kind = checkChoice('the kind of plot', options.kind ?? 'scaling', ['scaling', 'deviations', 'raw']);
  if (models.length === 0) throw new InputError('a plot needs a model');
  if (models.some(({ property }) => property !== models[0].property))
    throw new InputError('a plot shows only one property');
  if (table) checkTable(models[0], table);
  else if (options.colour) throw new InputError('only the points of a table can be coloured');
  if (kind === 'scaling') return scalingFigure(models, options);
  if (!table) throw new InputError(`the ${kind} plot needs a table`);
  return kind === 'raw' ? rawFigure(table, options) : deviationsFigure(models, table);
}

/** Draws one model or several, with the measurements if there are any. */
export async function plotTransport(
  models: TransportModel | readonly TransportModel[],
  options: TransportPlotOptions = {},
): Promise<Plot> {
  const all = [models].flat();
  const { series, ...axes } = figureOf(all, options);
  const title = [...new Set(all.map(({ fluid }) => fluid.name))].join(', ');
  return plotSeries(series, withDefaultStyle(options, { title, palette: series.map(({ colour }) => colour), ...axes }));
}
