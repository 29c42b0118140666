import { differentiate } from '../numeric/formula/differentiate.js';
import { evaluateFormulas } from '../numeric/formula/evaluate.js';
import { binary, toExpression, unary, valueOf, type Expression } from '../numeric/formula/expression.js';
import { extent, mean, median, quantiles, standardDeviation } from '../numeric/statistics.js';
import type { Parameter, Values } from './parameters.js';
import { errorOf } from './points.js';
import type { Observable } from './problem.js';

/**
 * How a scaled quantity q becomes a number of order one: (link(q / unit) - offset) / width.
 * The unit is scale·exp(Σ drift·parameter). For the built-in forms that measures L against its geometric mean, so
 * that changing an exponent does not stretch the whole curve.
 */
export interface Axis {
  readonly link: 'linear' | 'asinh';
  readonly scale: number;
  readonly drift: Values;
  readonly offset: number;
  readonly width: number;
}

/** The coordinates in which a curve sees one observable. They never show in a result. */
export interface Frame {
  readonly x: Axis;
  readonly y: Axis;
  readonly x2?: Axis;
}

function unitOf({ scale, drift }: Pick<Axis, 'scale' | 'drift'>): Expression {
  const terms = Object.entries(drift).map(([name, rate]) => binary(rate, '*', name));
  return binary(
    scale,
    '*',
    unary(
      'exp',
      terms.reduce((total, term) => binary(total, '+', term), toExpression(0)),
    ),
  );
}

/** The formula of a quantity along an axis. */
export function alongAxis(axis: Axis, quantity: Expression): Expression {
  const ratio = binary(quantity, '/', unitOf(axis));
  return binary(binary(axis.link === 'asinh' ? unary('asinh', ratio) : ratio, '-', axis.offset), '/', axis.width);
}

/** The inverse of `alongAxis`, at given values of the parameters. */
export function fromAxis(axis: Axis, values: Values): (coordinate: number) => number {
  const unit = valueOf(unitOf(axis), values);
  return (coordinate) => {
    const linked = axis.offset + axis.width * coordinate;
    return unit * (axis.link === 'asinh' ? Math.sinh(linked) : linked);
  };
}

/** The mean of ∂ ln|q| / ∂parameter, for each exponent. */
function driftOf(
  quantity: Expression,
  { points }: Observable,
  parameters: readonly Parameter[],
  values: Values,
): Values {
  const names = parameters.filter(({ role }) => role === 'exponent').map(({ name }) => name);
  const rates = names.map((name) => binary(differentiate(quantity, name), '/', quantity));
  const evaluated = evaluateFormulas(rates, points.columns, points.count, values).map((rate) =>
    rate.filter(Number.isFinite),
  );
  // An exponent that moves the zero of q, as in T - Tc - a·L^-λ, does not stretch it.
  const stretches = (rate: Float64Array): boolean => rate.some((one) => one !== 0) && standardDeviation(rate) < 10;
  return Object.fromEntries(names.flatMap((name, i) => (stretches(evaluated[i]) ? [[name, mean(evaluated[i])]] : [])));
}

function axisOf(link: Axis['link'], unit: number, drift: Values, quantity: Float64Array, values: Values): Axis {
  const [low, high] = extent(quantity).map((end) => (link === 'asinh' ? Math.asinh(end / unit) : end / unit));
  const scale = unit / valueOf(unitOf({ scale: 1, drift }), values);
  return { link, scale, drift, offset: (low + high) / 2, width: (high - low) / 2 || 1 };
}

function typicalSize(quantity: Float64Array): number {
  const sizes = quantity.map(Math.abs);
  return median(sizes) || extent(sizes)[1] || 1;
}

/**
 * The axis of a second variable: logarithmic as far down as its values go, or linear for the smaller half of them.
 * Where it reaches zero or changes sign, it is linear for a tenth of them at least.
 */
function secondAxis(
  x2: Expression,
  observable: Observable,
  parameters: readonly Parameter[],
  values: Values,
  isLinear = false,
): Axis {
  const [own] = evaluateFormulas([x2], observable.points.columns, observable.points.count, values);
  const [[low, high], sizes] = [extent(own), own.map(Math.abs).filter((size) => size > 0)];
  const [least, tenth, most] = quantiles(sizes, [0, 0.1, 0.6]);
  const unit = isLinear ? most : low * high > 0 ? least / 4 : tenth;
  return axisOf('asinh', unit || 1, driftOf(x2, observable, parameters, values), own, values);
}

/** Below this many errors from zero, the noise of a point does not survive a logarithm. */
const CLEAR_OF_ZERO = 20;

/**
 * A frame in which the points, scaled with `values`, fill [-1, 1]². With `compress`, x is linear near zero and
 * logarithmic in the tails, so that they do not starve the critical region; y is logarithmic down to where its errors
 * forbid, so that power-law tails become straight and many decades weigh alike.
 */
export function frameOf(
  observable: Observable,
  parameters: readonly Parameter[],
  values: Values,
  compress: { x: boolean; y: boolean; linearReach?: number; linearX2?: boolean },
): Frame {
  const { points } = observable;
  const error = errorOf(observable.y);
  const [x, y, dy] = evaluateFormulas([observable.x, observable.y, error], points.columns, points.count, values);
  let linearBelow = extent(y.map(Math.abs))[0];
  for (let i = 0; i < y.length; i++) {
    if (Math.abs(y[i]) < CLEAR_OF_ZERO * dy[i]) linearBelow = Math.max(linearBelow, CLEAR_OF_ZERO * dy[i]);
  }
  // A curve that runs through zero has no use for a logarithm.
  if (y.some((value) => value > 0) && y.some((value) => value < 0)) linearBelow = Math.max(linearBelow, typicalSize(y));
  const [xDrift, yDrift] = [observable.x, observable.y].map((one) => driftOf(one, observable, parameters, values));
  return {
    x: axisOf(compress.x ? 'asinh' : 'linear', (compress.linearReach ?? 1) * typicalSize(x), xDrift, x, values),
    y: axisOf(compress.y ? 'asinh' : 'linear', compress.y ? linearBelow : typicalSize(y), yDrift, y, values),
    ...(observable.x2 && { x2: secondAxis(observable.x2, observable, parameters, values, compress.linearX2) }),
  };
}
