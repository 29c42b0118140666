import type { InferredOptionTypes } from 'yargs';
import { checkChoice } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import {
  LEGENDS,
  LOG_AXES,
  MARKERS,
  PALETTES,
  PLOT_KINDS,
  type PlotKind,
  type PlotOptions,
} from '../../report/plot/options.js';
import { choiceFlag, grouped, numberFlag, parseNumber, textFlag, valueFlag } from './flags.js';

/** The kinds of plot that `--plot-parameters` bears on. */
export const PARAMETER_PLOTS: readonly PlotKind[] = ['quality', 'contour', 'drift', 'methods'];

const listOf = (text: string): string[] => text.split(',').map((item) => item.trim());

function pairFlag(
  flag: string,
  form: 'LOW:HIGH' | 'WIDTHxHEIGHT',
  about: string,
): ReturnType<typeof valueFlag<[number, number]>> {
  return valueFlag(`${form}: ${about}`, (text) => {
    const parts = text.split(form === 'LOW:HIGH' ? ':' : /[x,]/);
    if (parts.length !== 2) throw new InputError(`--${flag} expects ${form}, not "${text}"`);
    return [parseNumber(flag, parts[0]), parseNumber(flag, parts[1])];
  });
}

function parsePlot(text: string): { kind: PlotKind | undefined; path: string } {
  const match = /^([a-z]+)=(.*)$/.exec(text);
  if (!match) return { kind: undefined, path: text };
  return { kind: checkChoice('the kind in --plot KIND=FILE', match[1], PLOT_KINDS), path: match[2] };
}

/** The flags that ask for plots and say how they look. */
export const plotFlags = grouped('Plots:', {
  plot: {
    type: 'string',
    describe: `[KIND=]FILE.pdf, .svg or .png (repeatable). The kinds are ${PLOT_KINDS.join(', ')}`,
    coerce: (value: unknown) => [value].flat().map(String).map(parsePlot),
  },
  'plot-parameters': valueFlag(`NAME,...: those shown in the kinds ${PARAMETER_PLOTS.join(', ')}`, listOf),
  'plot-levels': valueFlag('N, or A,B,...: how many contours, or at which rises above the minimum', (text) => {
    const numbers = listOf(text.replace(/,$/, '')).map((item) => parseNumber('plot-levels', item));
    return text.includes(',') ? numbers : numbers[0];
  }),
  'plot-title': textFlag('The line above the plot; --plot-title= for none'),
  'plot-x-label': textFlag("The label of the horizontal axis, in simple LaTeX: '$(T - T_c) L^{1/\\nu}$'"),
  'plot-y-label': textFlag('The label of the vertical axis'),
  'plot-x-range': pairFlag('plot-x-range', 'LOW:HIGH', 'the ends of the horizontal axis'),
  'plot-y-range': pairFlag('plot-y-range', 'LOW:HIGH', 'the ends of the vertical axis'),
  'plot-log': choiceFlag('plot-log', LOG_AXES, 'the log axes'),
  'plot-size': pairFlag('plot-size', 'WIDTHxHEIGHT', 'in pixels, of which two make a point (default 480x360)'),
  'plot-font-size': numberFlag('plot-font-size', 'Of the numbers on the axes, in points (default 7)'),
  'plot-marker-size': numberFlag('plot-marker-size', 'The width of a marker, in points (default 3.6 or less)'),
  'plot-palette': valueFlag(
    `${PALETTES.join(', ')}, or colours such as #0072b2,#d55e00`,
    (text) => PALETTES.find((name) => name === text) ?? listOf(text),
  ),
  'plot-markers': valueFlag(`A list of ${MARKERS.join(', ')}`, (text) =>
    listOf(text).map((marker) => checkChoice('--plot-markers', marker, MARKERS)),
  ),
  'plot-legend': choiceFlag('plot-legend', LEGENDS, 'where the legend goes'),
});

export function plotOptions(flags: InferredOptionTypes<typeof plotFlags>): PlotOptions {
  return {
    parameters: flags['plot-parameters'],
    levels: flags['plot-levels'],
    title: flags['plot-title'],
    xLabel: flags['plot-x-label'],
    yLabel: flags['plot-y-label'],
    xRange: flags['plot-x-range'],
    yRange: flags['plot-y-range'],
    log: flags['plot-log'],
    size: flags['plot-size'],
    fontSize: flags['plot-font-size'],
    markerSize: flags['plot-marker-size'],
    palette: flags['plot-palette'],
    markers: flags['plot-markers'],
    legend: flags['plot-legend'],
  };
}
