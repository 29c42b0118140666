// Figures over the plane of x and x2, in the coordinates of the fit, which spread the points evenly.
import type { Result } from '../../analysis/result.js';
import { variablesAmong } from '../../fitting/fitted-model.js';
import { distinct, extent, gather, indicesWhere, linspace, quantiles } from '../../numeric/statistics.js';
import { fromAxis, type Axis } from '../../scaling/frame.js';
import type { Values } from '../../scaling/parameters.js';
import { Notation } from '../typeset/notation.js';
import { italic, typesetRounded, type RichText } from '../typeset/rich-text.js';
import { chi2Phrase } from './data-figures.js';
import type { Figure, FigureAxis, Layer, Panel, Range } from './figure.js';
import { drawnValues, scaledObservables, type ScaledObservable, type Surface } from './scaled.js';

const GRID = 41;
const LEVELS = 6;

/** Ticks at round values, about evenly spaced along an axis of the frame. */
function axisOver(label: RichText, axis: Axis, values: Values, places: Float64Array): FigureAxis & { range: Range } {
  const [[first, last], toValue] = [extent(places), fromAxis(axis, values)];
  const range = [first - 0.04 * (last - first), last + 0.04 * (last - first)] as const;
  const unit = toValue((Math.asinh(1) - axis.offset) / axis.width);
  const toPlace = (value: number): number => (Math.asinh(value / unit) - axis.offset) / axis.width;
  const wanted = linspace(first, last, 5).map((place) => {
    const isNearZero = Math.abs(place - toPlace(0)) < (last - first) / 8 && toPlace(0) >= range[0];
    return isNearZero ? 0 : Number(toValue(place).toPrecision(1));
  });
  const ticks = distinct(wanted).map((value) => ({ value: toPlace(value), label: typesetRounded(value) }));
  return { label, range, ticks };
}

type Filling = (scaled: ScaledObservable, surface: Surface, rows: number[], ranges: Range[]) => Omit<Panel, 'x' | 'y'>;

function overPlane(result: Result, mostPoints: number, fill: Filling): Panel[] {
  const [notation, values] = [new Notation(result), drawnValues(result)];
  return scaledObservables(result).flatMap((scaled) => {
    const { surface, fitted, index } = scaled;
    if (!surface) return [];
    const used = indicesWhere(fitted.used.length, (row) => fitted.used[row]);
    // The golden ratio picks rows that follow no line of a grid.
    const rows = used.filter((_, k) => (k * 0.618034) % 1 < mostPoints / used.length);
    const labels = [scaled.formulas.x, surface.formula].map((formula) => notation.formula(formula, index));
    const [x, y] = variablesAmong(fitted.frame).map((axis, at) =>
      axisOver(labels[at], axis, values, gather(surface.inputs[at], used)),
    );
    return [{ x, y, ...fill(scaled, surface, rows, [x.range, y.range]) }];
  });
}

function pointsAt({ inputs: [u, v] }: Surface, rows: readonly number[], look: Partial<Layer>): Layer {
  return { mark: 'points', x: gather(u, rows), y: gather(v, rows), ...look };
}

/** The contours of F, with the places of the points that fix it. */
export function surfaceFigure(result: Result, mostPoints: number): Figure {
  const panels = overPlane(result, mostPoints, ({ plain }, surface, rows, ranges) => {
    const [across, up] = ranges.map(([low, high]) => linspace(low, high, GRID));
    const values = surface.at(
      Float64Array.from(up.flatMap(() => across)),
      Float64Array.from(up.flatMap((place) => across.map(() => place))),
    );
    const cuts = quantiles(gather(plain.y, rows), linspace(0, 1, LEVELS + 2).slice(1, -1));
    const thresholds = distinct(cuts.map((level) => Number(level.toPrecision(2))));
    const levels = thresholds.map((value) => ({ value, label: `${italic('F')} < ${typesetRounded(value)}` }));
    const contours = { side: GRID, values: [...values], levels };
    return { layers: [pointsAt(surface, rows, { label: 'points' })], contours };
  });
  return { title: [], panels, legend: 'right' };
}

/** The pull of each point, at its place in the plane. */
export function pullMapFigure(result: Result, mostPoints: number): Figure {
  const classes: [isIn: (pull: number) => boolean, look: Partial<Layer>][] = [
    [(pull) => Math.abs(pull) <= 1, { faint: true, label: 'within 1' }],
    [(pull) => pull < -2, { series: 0, label: 'below −2' }],
    [(pull) => pull >= -2 && pull < -1, { series: 2, label: '−2 to −1' }],
    [(pull) => pull > 1 && pull <= 2, { series: 3, label: '1 to 2' }],
    [(pull) => pull > 2, { series: 1, label: 'above 2' }],
  ];
  const panels = overPlane(result, mostPoints, ({ pull }, surface, rows) => {
    const members = classes.map(([isIn]) => rows.filter((row) => isIn(pull[row])));
    return { layers: classes.map(([, look], at) => pointsAt(surface, members[at], look)) };
  });
  return { title: ['(data − fit) / error', chi2Phrase(result)], panels, legend: 'right' };
}
