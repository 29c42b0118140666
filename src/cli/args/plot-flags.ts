import { checkChoice } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import {
  camelCased,
  choiceOption,
  grouped,
  numberOption,
  parseNumber,
  splitList,
  textOption,
  valueOption,
  withColons,
  type Option,
} from '../../base/options.js';
import { LEGENDS, LOG_AXES, MARKERS, PALETTES, PLOT_KINDS, type PlotOptions } from '../../report/plot/options.js';
import type { FlagValues } from './command.js';

/** The kinds of plot that `--plot-parameters` bears on. */
export const PARAMETER_PLOTS: readonly string[] = ['quality', 'contour', 'drift', 'methods'];

function twoNumbersOption(form: 'LOW:HIGH' | 'WIDTHxHEIGHT', about: string): Option<[number, number]> {
  const parse = (text: string, flag: string): [number, number] => {
    const parts = text.split(form === 'LOW:HIGH' ? ':' : /[x,]/);
    if (parts.length !== 2) throw new InputError(`--${flag} expects ${form}, not "${text}"`);
    return [parseNumber(parts[0], flag), parseNumber(parts[1], flag)];
  };
  return valueOption(`${form}: ${about}`, parse, form === 'LOW:HIGH' ? { join: withColons } : {});
}

/** A single level takes a comma after it, which tells it from a count. */
function parseLevels(text: string, flag: string): number | number[] {
  const numbers = splitList(text.replace(/,$/, '')).map((item) => parseNumber(item, flag));
  return text.includes(',') ? numbers : numbers[0];
}

/** The flag `--plot` of a command that can draw these kinds. */
export function plotFileOption<Kind extends string>(kinds: readonly Kind[]): Option<{ kind?: Kind; path: string }[]> {
  const parse = (text: string): { kind?: Kind; path: string } => {
    const [, kind, path = text] = /^([a-z]+)=(.*)$/.exec(text) ?? [];
    return { kind: kind ? checkChoice('the kind in --plot KIND=FILE', kind, kinds) : undefined, path };
  };
  const describe = `[KIND=]FILE.pdf, .svg or .png (repeatable). The kinds are ${kinds.join(', ')}`;
  return { describe, group: 'Plots:', kind: 'additions', read: (texts) => texts.map(parse) };
}

/** The flags that ask for plots and say how they look. */
export const plotFlags = grouped('Plots:', {
  plot: plotFileOption(PLOT_KINDS),
  'plot-parameters': valueOption(`NAME,...: those shown in the kinds ${PARAMETER_PLOTS.join(', ')}`, splitList),
  'plot-levels': valueOption('N, or A,B,...: how many contours, or at which rises above the minimum', parseLevels, {
    join: (levels) => `${levels.join()},`,
  }),
  'plot-title': textOption('The line above the plot; --plot-title= for none'),
  'plot-x-label': textOption("The label of the horizontal axis, in simple LaTeX: '$(T - T_c) L^{1/\\nu}$'"),
  'plot-y-label': textOption('The label of the vertical axis'),
  'plot-x-range': twoNumbersOption('LOW:HIGH', 'the ends of the horizontal axis'),
  'plot-y-range': twoNumbersOption('LOW:HIGH', 'the ends of the vertical axis'),
  'plot-log': choiceOption(LOG_AXES, 'the log axes'),
  'plot-size': twoNumbersOption('WIDTHxHEIGHT', 'in pixels, of which two make a point (default 480x360)'),
  'plot-font-size': numberOption('Of the numbers on the axes, in points (default 7)'),
  'plot-marker-size': numberOption('The width of a marker, in points (default 3.6 or less)'),
  'plot-palette': valueOption(
    `${PALETTES.join(', ')}, or colours such as #0072b2,#d55e00`,
    (text) => PALETTES.find((name) => name === text) ?? splitList(text),
  ),
  'plot-markers': valueOption(`A list of ${MARKERS.join(', ')}`, (text) =>
    splitList(text).map((marker) => checkChoice('--plot-markers', marker, MARKERS)),
  ),
  'plot-legend': choiceOption(LEGENDS, 'where the legend goes'),
});

/** `--plot-x-label` is the option `xLabel`, and so on. */
export function plotOptions(flags: Omit<FlagValues<typeof plotFlags>, 'plot'>): PlotOptions {
  const given = Object.entries(flags).filter(([flag]) => flag !== 'plot' && Object.hasOwn(plotFlags, flag));
  return camelCased(Object.fromEntries(given.map(([flag, value]) => [flag.replace('plot-', ''), value])));
}
