import { plot, plotSeries, type Plot, type PlotSeries, type Result } from 'tfjs-fss';
import type { Measurement } from '../simulators/jackknife.js';
import { withError } from '../support/check.js';
import { mean } from '../support/statistics.js';
import { averaged, reliability, reliableDimension, sharedVariance, type Quantity } from './scaling.js';
import type { Level } from './sweep.js';

const RANK_AXIS = 'Rank $k$';
const ranks = ({ length }: readonly unknown[]): number[] => Array.from({ length }, (_, index) => index + 1);

const pointsOf = (x: readonly number[], measurements: readonly Measurement[]): PlotSeries => ({
  x,
  y: measurements.map(({ value }) => value),
  errors: measurements.map(({ error }) => error),
});

const bySize = (levels: readonly Level[], quantity: Quantity): PlotSeries[] =>
  levels.map((level) => {
    const components = averaged(level, quantity);
    return { ...pointsOf(ranks(components), components), label: `$N$ = ${level.size}` };
  });

/** The spectra with PCA beside them, and their reliability with the shuffled control. */
export async function plotSpectra(
  name: string,
  levels: readonly Level[],
  floor: number,
): Promise<Record<string, Plot>> {
  const { size, principal, control } = levels[levels.length - 1];
  const x = ranks(principal);
  const comparison = { x, y: principal, mark: 'line', label: `PCA of ${size / 2} neurons` } as const;
  const chance: PlotSeries[] = [
    { x, y: reliability(control), mark: 'line', label: `shuffled, $N$ = ${size}`, group: 'chance' },
    { x, y: x.map(() => floor), mark: 'dashed', label: 'noise floor', group: 'chance' },
  ];
  return {
    'spectra-variance': await plotSeries([...bySize(levels, sharedVariance), comparison], {
      title: `Shared variance: ${name}`,
      xLabel: RANK_AXIS,
      yLabel: 'Variance $S$',
      log: 'xy',
    }),
    'spectra-reliability': await plotSeries([...bySize(levels, reliability), ...chance], {
      title: `Reliability: ${name}`,
      xLabel: RANK_AXIS,
      yLabel: 'Shared / total variance $R$',
      log: 'x',
      size: [600, 360],
      legend: 'right',
    }),
  };
}

/** The two collapses, and the counted dimension against the growth that the first of them found. */
export async function plotScaling(
  levels: readonly Level[],
  { growth, spectrum }: { growth: Result; spectrum: Result },
): Promise<Record<string, Plot>> {
  const { z } = growth.parameters;
  const sizes = levels.map(({ size }) => size);
  const counted = levels.map(reliableDimension);
  const amplitude = mean(counted.map(({ value }) => value)) / mean(sizes.map((size) => size ** z.value));
  const law = { x: sizes, y: sizes.map((size) => amplitude * size ** z.value), mark: 'dashed' } as const;
  const series = [
    { ...pointsOf(sizes, counted), label: 'counted' },
    { ...law, label: `$N$^{$z$}, $z$ = ${withError(z)}` },
  ];
  return {
    'spectra-reliability-collapse': await plot(growth, { kind: 'corrected' }),
    'spectra-variance-collapse': await plot(spectrum, { kind: 'corrected' }),
    'spectra-dimension': await plotSeries(series, {
      title: 'Growth of the reliable dimension',
      xLabel: 'Neurons $N$',
      yLabel: 'Components with $R$ > 1/2',
      log: amplitude > 0 ? 'xy' : 'x',
    }),
  };
}
