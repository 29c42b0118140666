import type { Result } from '../../analysis/result.js';
import { FittedCurves } from '../../fitting/fitted-curves.js';
import { variablesAmong, type FittedObservable } from '../../fitting/fitted-model.js';
import { evaluateFormulas, type Columns } from '../../numeric/formula/evaluate.js';
import { toExpression, type Expression } from '../../numeric/formula/expression.js';
import { parseFormula } from '../../numeric/formula/parse.js';
import { distinct, extent, indicesWhere, linspace, range } from '../../numeric/statistics.js';
import { convertExponent, exponentNamed } from '../../scaling/exponents.js';
import { fromAxis } from '../../scaling/frame.js';
import { inputFormulas, joinInputs, residualFormulas } from '../../scaling/model.js';
import type { Values } from '../../scaling/parameters.js';
import { errorOf } from '../../scaling/points.js';

const CURVE_POINTS = 301;
const SLICE_POINTS = 101;

export type Plane = Readonly<Record<'x' | 'y' | 'dy', Float64Array>>;

/** F against x, and one standard deviation to each side. */
type Band = Readonly<Record<'x' | 'y' | 'low' | 'high', Float64Array>>;

/** What an observable of two variables has besides. Each array has one number for each row. */
export interface Surface {
  /** As the form has it. */
  readonly formula: Expression;
  readonly x2: Float64Array;
  /** The surface at some values of x2, each over the range of the used points that are nearest to it. */
  readonly slices: readonly { readonly x2: number; readonly curve: Band }[];
  /** The slice that each row is nearest to. */
  readonly nearest: Float64Array;
  /** Where the rows lie in the frame of the fit: along x, and along x2. */
  readonly inputs: readonly Float64Array[];
  /** F, in the units of y, at places in that frame. */
  readonly at: (u: Float64Array, v: Float64Array) => Float64Array;
  /** Where the slices lie in that frame. */
  readonly levels: readonly number[];
}

/** The curve of observable `index`, at places in the frame of the fit. That of a surface lies at a `level` of x2. */
function curveAlong(curves: FittedCurves, index: number, places: readonly number[], level?: number): Band {
  const [{ frame }, along] = [curves.model.blocks[index], Float64Array.from(places)];
  const [toX, toY] = [frame.variables[0], frame.y].map((axis) => fromAxis(axis, curves.values));
  const inputs = level === undefined ? along : joinInputs([along, along.map(() => level)]);
  const [centre, error] = [curves.outputs(index, inputs).F, curves.errorOfF(index, inputs)];
  const [low, y, high] = [-1, 0, 1].map((side) => centre.map((value, i) => toY(value + side * error[i])));
  return { x: along.map(toX), y, low, high };
}

/** Cuts the surface of observable `index` at values of x2 that share out the used points evenly. */
function sliceSurface(
  curves: FittedCurves,
  index: number,
  inputs: readonly Float64Array[],
  used: readonly boolean[],
): Omit<Surface, 'formula' | 'x2'> {
  const [{ frame }, [u, v]] = [curves.model.blocks[index], inputs];
  const [toY, toX2] = [frame.y, frame.variables[1]].map((axis) => fromAxis(axis, curves.values));
  const count = curves.model.blocks.length > 1 ? 2 : 3;
  const sorted = v.filter((_, row) => used[row]).sort();
  const levels = distinct(range(count).map((k) => sorted[Math.floor(((k + 0.5) * sorted.length) / count)]));
  const nearest = v.map((place) =>
    levels.reduce((best, level, k) => (Math.abs(level - place) < Math.abs(levels[best] - place) ? k : best), 0),
  );
  const slices = levels.map((level, k) => {
    const [first, last] = extent(indicesWhere(u.length, (row) => used[row] && nearest[row] === k).map((row) => u[row]));
    return { x2: toX2(level), curve: curveAlong(curves, index, linspace(first, last, SLICE_POINTS), level) };
  });
  const at = (...places: Float64Array[]): Float64Array => curves.outputs(index, joinInputs(places)).F.map(toY);
  return { slices, nearest, inputs, at, levels };
}

/** Every row of one observable, used or not, and its curve, in the scaled units of the data. */
export interface ScaledObservable {
  /** Its number among the observables. */
  readonly index: number;
  readonly fitted: FittedObservable;
  readonly columns: Columns;
  /** The scaling form as it was written, and the error of its y. */
  readonly formulas: Readonly<Record<keyof Plane, Expression>>;
  /** The points under that form. */
  readonly plain: Plane;
  /** With the nonlinear field in x, and the correction term taken off y. That y is NaN where the term is unknown. */
  readonly corrected: Plane;
  /** The miss of each point in units of its error. NaN beyond the ends of the curve. */
  readonly pull: Float64Array;
  /** Over the range of the points that were used. */
  readonly curve: Band;
  /** With a second variable. `curve` is then the first of its slices. */
  readonly surface?: Surface;
}

/** The value of each name in the scaling forms, in the fit that `result.model` holds. */
export function drawnValues({ parameters, model }: Result): Values {
  const values = new Map(model.parameters.map(({ name, value }) => [name, value]));
  for (const [name, { value, fixed }] of Object.entries(parameters)) if (fixed) values.set(name, value);
  const c1 = values.get('c1') ?? 1 / (values.get('nu') ?? NaN);
  const derived = Object.entries(parameters).map(([name, { value }]) => {
    const freedom = exponentNamed(name)?.freedom;
    const source = [...values].find(([other]) => freedom && exponentNamed(other)?.freedom === freedom);
    return [name, source ? convertExponent(source[1], source[0], name, c1) : value];
  });
  return { ...Object.fromEntries(derived), ...Object.fromEntries(values) };
}

function scaleObservable(result: Result, curves: FittedCurves, index: number): ScaledObservable {
  const [fitted, block] = [result.model.observables[index], curves.model.blocks[index]];
  const columns = Object.fromEntries(Object.entries(fitted.columns).map(([key, all]) => [key, Float64Array.from(all)]));
  // Errors that are all equal have no meaning until they are matched to the scatter.
  if (fitted.errors === 'uniform') columns.dA = columns.dA.map((error) => error * result.model.errorScale);
  // A derived parameter such as beta must not hide a column of that name.
  const values = Object.fromEntries(
    Object.entries(drawnValues(result)).filter(([key]) => !Object.hasOwn(columns, key)),
  );
  const form = result.model.law === 'function' ? fitted : result.forms[index];
  const [formY, formX, formX2] = [form.y, ...variablesAmong(form)].map(parseFormula);
  const formulas = { x: formX, y: formY, dy: errorOf(formY) };
  const residual = residualFormulas(block);
  const evaluate = (...expressions: Expression[]): Float64Array[] =>
    evaluateFormulas(expressions, columns, fitted.used.length, values);
  const [x, y, dy, bentX] = evaluate(formX, formY, formulas.dy, block.variables[0]);
  const [target, spread, mix] = evaluate(residual.target, residual.spread, block.mix ?? toExpression(0));
  const places = evaluate(...inputFormulas(block));
  const spans = places.map((along) => extent(along.filter((_, row) => fitted.used[row])));
  const isCovered = (row: number): boolean =>
    places.every((along, k) => along[row] >= spans[k][0] && along[row] <= spans[k][1]);
  const { F, correction } = curves.outputs(index, joinInputs(places), mix);
  const bare = target.map((value, row) => (isCovered(row) ? value - correction[row] : NaN));
  const toY = fromAxis(block.frame.y, curves.values);
  const halfWidth = (value: number, row: number): number => (toY(value + spread[row]) - toY(value - spread[row])) / 2;
  const sliced = formX2 && sliceSurface(curves, index, places, fitted.used);
  const surface = sliced && { ...sliced, formula: formX2, x2: evaluate(formX2)[0] };
  return {
    index,
    fitted,
    columns,
    formulas,
    plain: { x, y, dy },
    corrected: block.mix ? { x: bentX, y: bare.map(toY), dy: bare.map(halfWidth) } : { x: bentX, y, dy },
    pull: bare.map((value, row) => (value - F[row]) / spread[row]),
    curve: surface?.slices[0].curve ?? curveAlong(curves, index, linspace(...spans[0], CURVE_POINTS)),
    surface,
  };
}

const known = new WeakMap<Result, ScaledObservable[]>();

/** The numbers behind every plot and export of a result. They are worked out once. */
export function scaledObservables(result: Result): readonly ScaledObservable[] {
  let scaled = known.get(result);
  if (!scaled) {
    const curves = new FittedCurves(result.model);
    known.set(result, (scaled = result.model.observables.map((_, index) => scaleObservable(result, curves, index))));
  }
  return scaled;
}

/** Which corrections to scaling the fit in `result.model` had. A fixed field shows only in the x that it bends. */
export function correctionsOf(result: Result): { field: boolean; term: boolean } {
  const bends = ({ plain, corrected }: ScaledObservable): boolean =>
    plain.x.some((x, row) => Math.abs(x - corrected.x[row]) > 1e-9 * Math.abs(x));
  return {
    field: scaledObservables(result).some(bends),
    term: result.model.observables.some(({ mix }) => mix !== null),
  };
}
