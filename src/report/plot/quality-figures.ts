import { fittedIndex, landscape, optimumOf, type Landscape } from '../../analysis/landscape.js';
import type { Result } from '../../analysis/result.js';
import { checkWhole } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { roundedByError } from '../../base/rounding.js';
import { FittedCurves } from '../../fitting/fitted-curves.js';
import { Cholesky } from '../../numeric/linear.js';
import { clamp, distinct, extent, linspace } from '../../numeric/statistics.js';
import { CHI_SQUARED, Notation } from '../typeset/notation.js';
import { italic, typesetRounded, type RichText } from '../typeset/rich-text.js';
import { formParameters, valuesDrawn } from './data-figures.js';
import { ruleAt, type Figure, type Layer, type Panel, type Range } from './figure.js';
import type { PlotOptions } from './options.js';

/** How many statistical errors a parameter moves to each side. */
const REACH = 5;
/** A grid has about this many values times points, so that a long table gets a coarser one. */
const EFFORT = 2e6;
const LEVELS = { usual: 6, most: 12 };

/** The statistical errors of some parameters while the others are held: from their block of the inverse covariance. */
function errorsAlone({ model }: Result, indices: readonly number[]): number[] {
  const curves = new FittedCurves(model);
  const count = model.parameters.length;
  const covariance = model.parameters.flatMap((_, at) => Array.from(curves.covarianceWith(at).subarray(0, count)));
  const factor = Cholesky.of(Float64Array.from(covariance));
  const block = indices.flatMap((a) => {
    const row = factor?.solve(model.parameters.map((_, at) => Number(at === a)));
    return indices.map((b) => row?.[b] ?? NaN);
  });
  const variances = Cholesky.of(Float64Array.from(block))?.inverseDiagonal();
  return indices.map((_, at) => Math.sqrt(variances?.[at] ?? NaN));
}

/** The optimum of each parameter, and where to look around it. A classical quality is rough, and needs a wider view. */
function surroundings(result: Result, names: readonly string[]): { optimum: number; range: Range }[] {
  const indices = names.map((name) => fittedIndex(result, name));
  return errorsAlone(result, indices).map((alone, at) => {
    const { name, value, search } = result.model.parameters[indices[at]];
    const error = result.quality === null ? alone : Math.max(alone || 0, result.parameters[name]?.statistical || 0);
    const reach = Math.min(REACH * error || Infinity, (search[1] - search[0]) / 2);
    // Another name for the parameter is its inverse, or a multiple of it.
    const optimum = optimumOf(result, names[at]);
    const converted = reach * (Math.abs(optimum / value) || 1);
    return { optimum, range: [optimum - converted, optimum + converted] };
  });
}

function heldTitle(result: Result, moving: readonly string[]): RichText[] {
  const moved = moving.map((name) => result.model.parameters[fittedIndex(result, name)].name);
  const isHeld = (name: string): boolean =>
    !moved.includes(name) && result.model.parameters.some((one) => one.name === name);
  const held = valuesDrawn(result, formParameters(result).filter(isHeld), roundedByError);
  return held.map((phrase, at) => (at === 0 ? 'at ' : '') + phrase);
}

type Survey = Landscape & { symbol: RichText };

/** The landscape, with χ² in the errors that match the scatter, so that a rise of 1 is one error. */
function survey(result: Result, names: readonly string[], ranges: readonly Range[], points: number): Survey {
  const range = Object.fromEntries(names.map((name, at) => [name, ranges[at]]));
  const found = landscape(result, names, { range, points });
  if (found.measure === 'quality') return { ...found, symbol: italic('S') };
  return { ...found, values: found.values.map((value) => value / result.model.errorScale ** 2), symbol: CHI_SQUARED };
}

const oddCount = (wanted: number, least: number, most: number): number => Math.floor(clamp(wanted, least, most)) | 1;

/** The quality along each parameter in turn. */
export function qualityFigure(result: Result, names: readonly string[], xRange?: Range): Figure {
  const panels = names.map((name): Panel => {
    const [{ optimum, range }] = surroundings(result, [name]);
    const count = oddCount(EFFORT / result.points.used, 21, 101);
    const { axes, values, symbol, measure } = survey(result, [name], [xRange ?? range], count);
    const floor = measure === 'chi2' ? extent(values)[0] : 0;
    const rises = values.map((value) => (value < Infinity ? value - floor : NaN));
    const curve: Layer = { mark: 'line', x: axes[0].values, y: rises, series: 0 };
    const layers = [ruleAt('x', optimum, { optional: true, label: 'optimum' }), curve];
    const label = measure === 'chi2' ? `Δ${symbol}` : `quality ${symbol}`;
    return { x: { label: new Notation(result).meaning(name) }, y: { label }, layers };
  });
  return names.length > 1 ? { title: [], panels, rowHeight: 190 } : { title: heldTitle(result, names), panels };
}

/** The highest few of 1, 3, 10, 30 and their like that lie below `most`. */
function logLevels(most: number): number[] {
  const top = Math.floor(Math.log10(most));
  const ladder = [3, 2, 1, 0].flatMap((below) => [1, 3].map((factor) => Number(`${factor}e${top - below}`)));
  return ladder.filter((level) => level < most).slice(-LEVELS.usual);
}

/** The rises to draw, where the highest on the plot is `most`. A count of them spans two and a half decades below it. */
function levelsOf(given: PlotOptions['levels'], most: number): number[] {
  if (given === undefined) return logLevels(most);
  const count = checkWhole('the number of levels', typeof given === 'number' ? given : given.length, 1, LEVELS.most);
  if (typeof given === 'number') {
    const decades = linspace(-2.5, 0, count + 2).slice(1, -1);
    return distinct(decades.map((decade) => Number((most * 10 ** decade).toPrecision(2))));
  }
  const wrong = given.find((level) => !(level > 0 && level < Infinity));
  if (wrong === undefined) return distinct(given);
  throw new InputError(`a level is a rise above the minimum, so it must be positive, not ${wrong}`);
}

/** The rise of the quality above its least value, over two parameters. */
export function contourFigure(result: Result, names: readonly string[], options: PlotOptions): Figure {
  const given = [options.xRange, options.yRange];
  if (names.length !== 2) throw new InputError(`a contour plot needs two parameters, not ${names.length}`);
  const around = surroundings(result, names);
  const ranges = around.map(({ range }, at) => given[at] ?? range);
  const count = oddCount(Math.sqrt(EFFORT / result.points.used), 11, 51);
  const { values, symbol } = survey(result, names.toReversed(), ranges.toReversed(), count);
  const [least, most] = extent(values.filter(Number.isFinite));
  const [x, y] = names.map((name, at) => ({ label: new Notation(result).meaning(name), range: ranges[at] }));
  // The root of a rise is about linear in the parameters, so it interpolates well between the points of the grid.
  const roots = values.map((value) => Math.sqrt(Math.min(value, most) - least));
  const rises = most > least ? levelsOf(options.levels, most - least) : [];
  const levels = rises.map((rise) => ({ value: Math.sqrt(rise), label: `Δ${symbol} < ${typesetRounded(rise)}` }));
  const contours = { side: count, values: roots, levels };
  const optimum: Layer = { mark: 'points', x: [around[0].optimum], y: [around[1].optimum], label: 'optimum' };
  return { title: heldTitle(result, names), panels: [{ x, y, layers: [optimum], contours }] };
}
