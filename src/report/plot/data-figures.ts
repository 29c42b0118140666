import type { Result } from '../../analysis/result.js';
import { InputError } from '../../base/errors.js';
import { rounded, roundedByError, withError } from '../../base/rounding.js';
import { namesIn } from '../../numeric/formula/expression.js';
import { distinct, extent, gather, indicesWhere, linspace, sum } from '../../numeric/statistics.js';
import { furtherColumns, sizeRuns } from '../../scaling/points.js';
import { CHI_SQUARED, Notation, typesetName } from '../typeset/notation.js';
import { italic, superscript, typesetNumber, typesetRounded, type RichText } from '../typeset/rich-text.js';
import { ruleAt, type Figure, type FigureAxis, type Layer, type Panel } from './figure.js';
import { correctionsOf, drawnValues, scaledObservables, type Plane, type ScaledObservable } from './scaled.js';
import { collapseViews, type View } from './views.js';

export interface DataFigureOptions {
  /** Beyond this many points, every size is thinned evenly. */
  readonly mostPoints: number;
  /** Whether x is wanted on a log axis, where the two sides of Tc become two branches. */
  readonly logX?: boolean;
}

/** What a panel shows of the data, and what is drawn below and `above` it. `asRead` joins the points, and greys none. */
type DataPanel = Panel & { plane: Omit<Plane, 'dy'> & Partial<Plane>; above?: Layer[]; asRead?: boolean };

/** How far beyond the used points the unused ones are followed, as a share of the range of x. */
const CONTEXT = 0.3;
/** As a share of the range of y. */
const WIDEST_BAND = 0.15;

/** The parameters of the scaling forms, as they were written. */
export function formParameters(result: Result): string[] {
  const names = scaledObservables(result).flatMap(({ formulas: { x, y }, surface, columns }) =>
    namesIn(x, y, surface?.formula ?? x).filter((name) => !Object.hasOwn(columns, name)),
  );
  const missing = names.find((name) => !Object.hasOwn(result.parameters, name));
  if (missing !== undefined) throw new InputError(`the result is damaged: it has no estimate of ${missing}`);
  return [...new Set(names)];
}

/** Such as `ν = 1.002(4)`. Errors are shown only if the values are those of the result, and not of one of its variants. */
export function valuesDrawn(result: Result, names = formParameters(result), write = withError): RichText[] {
  const [values, notation] = [drawnValues(result), new Notation(result)];
  return names.map((name) => {
    const { value, error } = result.parameters[name];
    // γ/ν = 1.75 reads better than −γ/ν = −1.75.
    const { sign, ratio } = notation.signedMeaning(name);
    const toText = Math.abs(values[name] - value) <= 1e-6 * error ? write : roundedByError;
    return `${ratio} = ${typesetNumber(error === 0 ? rounded(sign * values[name], 4) : toText(sign * values[name], error))}`;
  });
}

export const chi2Phrase = ({ chi2PerDof }: Result): RichText => `${CHI_SQUARED}/dof = ${typesetRounded(chi2PerDof)}`;

/** Logarithmic if the values are positive and span so many decades that most would lie flat on a linear axis. */
export function naturalAxis(label: RichText, values: Float64Array): FigureAxis {
  const [low, high] = extent(values);
  const isFlat = values.filter((y) => y < high / 30).length > 0.6 * values.length;
  return { label, log: low > 0 && high > 1000 * low && isFlat };
}

/** One panel for each observable, with a series for each size. */
function dataFigure(
  result: Result,
  { mostPoints }: DataFigureOptions,
  title: readonly RichText[],
  describe: (view: View) => DataPanel,
  views: readonly View[] = scaledObservables(result),
): Figure {
  const observables = scaledObservables(result);
  const sizes = distinct(observables.flatMap(({ columns }) => distinct(columns.L)));
  const share = Math.min(1, mostPoints / sum(observables.map(({ columns }) => columns.L.length)));
  const sizeSymbol = new Notation(result).symbol('L');
  const panels = views.map((scaled) => {
    const { plane, layers, above = [], asRead, x, y } = describe(scaled);
    const { used, errors } = scaled.fitted;
    const layerOf = (rows: number[], look: Pick<Layer, 'mark'> & Partial<Layer>): Layer => {
      const { dy } = plane;
      const end = (side: number): number[] => rows.map((row) => plane.y[row] + side * (dy?.[row] ?? 0));
      const bars = dy && errors !== 'uniform' && look.mark === 'points' && { low: end(-1), high: end(1) };
      return { x: gather(plane.x, rows), y: gather(plane.y, rows), ...bars, rows, ...look };
    };
    const bySize = sizeRuns(scaled.columns.L).map(({ size, from, to }) => {
      const kept = linspace(from, to - 1, Math.ceil(share * (to - from))).map(Math.round);
      const rows = kept.filter((row) => Number.isFinite(plane.x[row] + plane.y[row]));
      const [inFit, left] = [true, false].map((wanted) => rows.filter((row) => (asRead || used[row]) === wanted));
      const [series, label] = [sizes.indexOf(size), `${sizeSymbol} = ${typesetRounded(size, 7)}`];
      const unlisted = inFit.length > 0 ? undefined : label;
      const unused = layerOf(left, { mark: 'points', series, faint: true, label: unlisted });
      const line = layerOf(asRead && !scaled.surface ? rows : [], { mark: 'line', series, thin: true });
      return { line, unused, points: layerOf(inFit, { mark: 'points', series, label }) };
    });
    // The largest size reaches furthest, and would hide the others if it were on top.
    const marks = (['line', 'unused', 'points'] as const).flatMap((key) => bySize.toReversed().map((one) => one[key]));
    const greyed: Layer[] = bySize.some(({ unused }) => unused.x.length > 0)
      ? [{ mark: 'points', x: [], y: [], faint: true, label: 'not fitted' }]
      : [];
    return { x, y, layers: [...layers, ...marks.filter((layer) => layer.x.length > 0), ...above, ...greyed] };
  });
  const grid = views.length > observables.length && { rowHeight: 210 };
  return { title: share < 1 ? [...title, `1 in ${rounded(1 / share, 2)} points shown`] : title, panels, ...grid };
}

/** The scaled x: around the points that were used, or folded onto a log axis. */
function scaledAxis(label: RichText, x: Float64Array, used: readonly boolean[], logX = false): FigureAxis {
  if (logX) return { label: `|${label}|` };
  const [[first, last], [least, most]] = [x.filter((_, row) => used[row]), x.filter(Number.isFinite)].map(extent);
  const context = CONTEXT * (last - first);
  const [low, high] = [Math.max(least, first - context), Math.min(most, last + context)];
  return low < high ? { label, range: [low - 0.04 * (high - low), high + 0.04 * (high - low)] } : { label };
}

/** The curve without its loose ends: where only one size reaches, F cannot be told from its correction. */
function determinedPart({ curve: { x, low, high }, plain, fitted }: ScaledObservable): number[] {
  const [least, most] = extent(plain.y.filter((_, row) => fitted.used[row]));
  const widths = high.map((top, i) => top - low[i]);
  const limit = Math.max(WIDEST_BAND * (most - least), 3 * extent(widths)[0]);
  const [first, last] = extent(indicesWhere(x.length, (i) => widths[i] <= limit));
  return indicesWhere(x.length, (i) => first > last || (i >= first && i <= last));
}

function scaledLabels(result: Result, index: number, corrected: boolean): { x: RichText; y: RichText } {
  const [notation, { formulas }] = [new Notation(result), scaledObservables(result)[index]];
  if (result.model.law === 'function') return { x: `scaled ${italic('x')}`, y: `scaled ${italic('y')}` };
  const [x, y] = [formulas.x, formulas.y].map((formula) => notation.formula(formula, index));
  const { field, term } = correctionsOf(result);
  const power = `${notation.symbol('L')}${superscript(`−${notation.symbol('omega')}`)}`;
  return {
    x: corrected && field ? `${x}, with nonlinear field` : x,
    y: corrected && term ? `${y}, less the ${power} term` : y,
  };
}

/** The data as measured. */
export function rawFigure(result: Result, options: DataFigureOptions): Figure {
  const { Tc } = drawnValues(result);
  const label = new Notation(result).symbol('Tc');
  return dataFigure(result, options, [], ({ columns, columns: { T, A, dA }, fitted, surface }) => {
    const [second] = surface ? furtherColumns(columns) : [];
    const [first, last] = extent(columns[second ?? 'T']);
    return {
      plane: { x: second ? columns[second] : T, y: A, dy: dA },
      x: second
        ? { label: typesetName(second), log: first > 0 && last > 20 * first }
        : { label: typesetName(result.model.labels.T) },
      y: naturalAxis(typesetName(fitted.label), A),
      asRead: true,
      layers: Tc === undefined || second ? [] : [ruleAt('x', Tc, { optional: true, thin: true, label })],
    };
  });
}

/** The scaled points with F and its band, as the form has them or with the corrections taken off. */
export function collapseFigure(result: Result, options: DataFigureOptions, corrected = false): Figure {
  const { field, term } = correctionsOf(result);
  const limit = (field || term) && !corrected ? ` (${new Notation(result).symbol('L')} → ∞)` : '';
  const label = `${italic('F')}${limit} ± 1${italic('σ')}`;
  const fold = (x: Float64Array): Float64Array => (options.logX ? x.map(Math.abs) : x);
  const whose = result.variants.length > 0 ? 'leading fit: ' : '';
  const title = valuesDrawn(result).map((phrase, at) => (at === 0 ? whose : '') + phrase);
  const describe = (scaled: View): DataPanel => {
    const [plane, { curve }] = [corrected ? scaled.corrected : scaled.plain, scaled];
    const labels = scaledLabels(result, scaled.index, corrected && scaled.slice === undefined);
    if (scaled.surface && scaled.slice !== undefined) {
      const x2 = new Notation(result).formula(scaled.surface.formula, scaled.index);
      labels.y += ` at ${x2} = ${typesetRounded(scaled.slice, 2)}`;
    }
    const sides = options.logX ? [(x: number) => x < 0, (x: number) => x > 0] : [() => true];
    const branches = sides.map((isOnSide) => {
      const picked = determinedPart(scaled).filter((i) => isOnSide(curve.x[i]));
      const [x, y, low, high] = [fold(curve.x), curve.y, curve.low, curve.high].map((all) => gather(all, picked));
      return { x, y, low, high };
    });
    const drawnX = plane.x.map((x, row) => (Number.isFinite(plane.y[row]) ? x : NaN));
    return {
      plane: { ...plane, x: fold(plane.x) },
      x: scaledAxis(labels.x, drawnX, scaled.fitted.used, options.logX),
      y: naturalAxis(labels.y, plane.y.filter(Number.isFinite)),
      layers: branches.map((branch): Layer => ({ mark: 'band', ...branch, optional: true })),
      above: branches.map(({ x, y }): Layer => ({ mark: 'line', x, y, optional: options.logX, label })),
    };
  };
  return dataFigure(result, options, title, describe, collapseViews(result));
}

/** How far each point lies from the fit, in units of its error. */
export function pullFigure(result: Result, options: DataFigureOptions): Figure {
  const level = (y: number): Layer => ruleAt('y', y, { mark: y ? 'dashed' : 'line', thin: true });
  return dataFigure(result, options, [chi2Phrase(result)], ({ plain: { x }, pull, fitted, index }) => {
    const reach = 1.1 * Math.max(3, extent(pull.filter((_, row) => fitted.used[row]).map(Math.abs))[1]);
    const label = result.model.observables.length > 1 ? `pull of ${typesetName(fitted.label)}` : '(data − fit) / error';
    return {
      plane: { x: options.logX ? x.map(Math.abs) : x, y: pull.map((value, row) => (fitted.used[row] ? value : NaN)) },
      x: { label: scaledAxis(scaledLabels(result, index, false).x, x, fitted.used, options.logX).label },
      y: { label, range: [-reach, reach] },
      layers: [-2, 0, 2].map(level),
    };
  });
}
