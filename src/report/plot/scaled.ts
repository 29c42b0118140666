import type { Result } from '../../analysis/result.js';
import { FittedCurves } from '../../fitting/fitted-curves.js';
import type { FittedObservable } from '../../fitting/fitted-model.js';
import { evaluateFormulas, type Columns } from '../../numeric/formula/evaluate.js';
import { toExpression, type Expression } from '../../numeric/formula/expression.js';
import { parseFormula } from '../../numeric/formula/parse.js';
import { extent, linspace } from '../../numeric/statistics.js';
import { fromAxis } from '../../scaling/frame.js';
import { inputFormulas, joinInputs, residualFormulas } from '../../scaling/model.js';
import type { Values } from '../../scaling/parameters.js';
import { errorOf } from '../../scaling/points.js';
import { sliceSurface, type Surface } from './slices.js';

const CURVE_POINTS = 301;

type Plane = Readonly<Record<'x' | 'y' | 'dy', Float64Array>>;

/** Every row of one observable, used or not, and its curve, in the scaled units of the data. */
export interface ScaledObservable {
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
  /** F, and one standard deviation to each side, over the range of the points that were used. */
  readonly curve: Readonly<Record<'x' | 'y' | 'low' | 'high', Float64Array>>;
  /** With a second variable. `curve` is then the first of its slices. */
  readonly surface?: Surface;
}

/** The value of each name in the scaling forms, in the fit that `result.model` holds. */
export function drawnValues({ parameters, model }: Result): Values {
  const values = new Map(model.parameters.map(({ name, value }) => [name, value]));
  for (const [name, { value, fixed }] of Object.entries(parameters)) if (fixed) values.set(name, value);
  const c1 = values.get('c1') ?? 1 / (values.get('nu') ?? NaN);
  const derive = (name: string): number => {
    if (name === 'c1' || name === 'nu') return name === 'c1' ? c1 : 1 / c1;
    const [c2, beta, gamma] = ['c2', 'beta', 'gamma'].map((stem) => values.get(name.replace(/^[^_]+/, stem)));
    const exponent = c2 ?? c1 * (beta ?? -(gamma ?? NaN));
    if (!/^(c2|beta|gamma)(_|$)/.test(name)) return NaN;
    return name.startsWith('c2') ? exponent : (name.startsWith('beta') ? exponent : -exponent) / c1;
  };
  const derived = Object.entries(parameters).map(([name, { value }]) => {
    const own = values.get(name) ?? derive(name);
    return [name, Number.isNaN(own) ? value : own];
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
  const [formX, formY] = [form.x, form.y].map(parseFormula);
  const formulas = { x: formX, y: formY, dy: errorOf(formY) };
  const residual = residualFormulas(block);
  const [x, y, dy, bentX, input, target, spread, mix] = evaluateFormulas(
    [
      formX,
      formY,
      formulas.dy,
      block.variables[0],
      inputFormulas(block)[0],
      residual.target,
      residual.spread,
      block.mix ?? toExpression(0),
    ],
    columns,
    fitted.used.length,
    values,
  );
  const places = [input, ...evaluateFormulas(inputFormulas(block).slice(1), columns, input.length, values)];
  const spans = places.map((own) => extent(own.filter((_, row) => fitted.used[row])));
  const isCovered = (row: number): boolean =>
    places.every((own, k) => own[row] >= spans[k][0] && own[row] <= spans[k][1]);
  const { F, correction } = curves.outputs(index, joinInputs(places), mix);
  const bare = target.map((value, row) => (isCovered(row) ? value - correction[row] : NaN));
  const [toX, toY] = [block.frame.variables[0], block.frame.y].map((axis) => fromAxis(axis, curves.values));
  const halfWidth = (value: number, row: number): number => (toY(value + spread[row]) - toY(value - spread[row])) / 2;

  const wholeCurve = (): ScaledObservable['curve'] => {
    const inputs = Float64Array.from(linspace(...spans[0], CURVE_POINTS));
    const [centre, error] = [curves.outputs(index, inputs).F, curves.errorOfF(index, inputs)];
    const [low, middle, high] = [-1, 0, 1].map((side) => centre.map((value, i) => toY(value + side * error[i])));
    return { x: inputs.map(toX), y: middle, low, high };
  };
  const surface = form.x2
    ? {
        ...sliceSurface(curves, index, places, fitted.used),
        x2: evaluateFormulas([parseFormula(form.x2)], columns, input.length, values)[0],
      }
    : undefined;
  return {
    fitted,
    columns,
    formulas,
    plain: { x, y, dy },
    corrected: block.mix ? { x: bentX, y: bare.map(toY), dy: bare.map(halfWidth) } : { x: bentX, y, dy },
    pull: bare.map((value, row) => (value - F[row]) / spread[row]),
    curve: surface?.slices[0].curve ?? wholeCurve(),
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
