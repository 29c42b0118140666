import { plotSeries, type Plot, type PlotSeries } from 'tfjs-fss';
import type { Deviation, Point } from './curves.js';
import { SYMBOLS } from './properties.js';
import type { Table } from './table.js';
import type { Conversions } from './units.js';

/** One fit, ready to draw. */
export interface DrawnFit {
  readonly label: string;
  readonly curve: readonly Point[];
  readonly deviations: readonly Deviation[];
}

const [GREY, BLUE, ORANGE] = ['#444444', '#0072b2', '#d55e00'];
const ENTROPY_AXIS = '$s$ = −$s$_{res}/$R$';

const unlogged = (points: readonly Point[]): PlotSeries => ({
  x: points.map(({ s }) => s),
  y: points.map(({ y }) => Math.exp(y)),
});

/** The table as it was measured, its collapse with the fitted curves, and their misses. */
export async function entropyPlots(
  { name, property, measurements }: Table,
  units: Conversions,
  points: readonly Point[],
  fits: readonly DrawnFit[],
): Promise<Record<string, Plot>> {
  const symbol = `$${SYMBOLS[property]}$`;
  const raw = {
    x: measurements.map(({ temperature }) => units.temperature.fromSi(temperature)),
    y: measurements.map(({ value }) => units[property].fromSi(value)),
  };
  const curves = fits.map(({ label, curve }, index): PlotSeries => ({
    ...unlogged(curve),
    label,
    mark: index === 0 ? 'line' : 'dashed',
  }));
  const misses = fits.map(({ label, deviations }) => ({
    x: deviations.map(({ s }) => s),
    y: deviations.map(({ deviation }) => 100 * deviation),
    label,
  }));
  const zero = { x: unlogged(fits[0].curve).x, y: fits[0].curve.map(() => 0), mark: 'dashed' } as const;

  return {
    'entropy-raw': await plotSeries([raw], {
      title: `Before scaling: ${name}`,
      xLabel: `$T$ (${units.temperature.unit})`,
      yLabel: `${symbol} (${units[property].unit})`,
      log: 'y',
      palette: [GREY],
    }),
    'entropy-collapse': await plotSeries([{ ...unlogged(points), label: 'table' }, ...curves], {
      title: `Entropy scaling: ${name}`,
      xLabel: ENTROPY_AXIS,
      yLabel: `Scaled ${property} ${symbol}^{+}`,
      log: 'y',
      palette: [GREY, BLUE, ORANGE],
    }),
    'entropy-deviations': await plotSeries([zero, ...misses], {
      title: `Each point, predicted from the others: ${name}`,
      xLabel: ENTROPY_AXIS,
      yLabel: 'Predicted / given − 1 (%)',
      palette: [GREY, BLUE, ORANGE],
    }),
  };
}
