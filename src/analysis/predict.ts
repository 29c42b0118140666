import { checkChoice, checkFinite } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { mapValues, recordOf } from '../base/records.js';
import { rounded } from '../base/rounding.js';
import { warning, type Warning, type WarningCode } from '../base/warning.js';
import { FittedCurves } from '../fitting/fitted-curves.js';
import { differentiate } from '../numeric/formula/differentiate.js';
import { evaluateFormulas, type Columns } from '../numeric/formula/evaluate.js';
import { toExpression, valueOf } from '../numeric/formula/expression.js';
import { Cholesky } from '../numeric/linear.js';
import { findZero } from '../numeric/newton.js';
import { dot, extent } from '../numeric/statistics.js';
import { fromAxis } from '../scaling/frame.js';
import { inputFormulas, joinInputs, onlyAt } from '../scaling/model.js';
import { Objective } from '../scaling/objective.js';
import { checkResult } from './check-result.js';
import type { Result } from './result.js';

/** Where to predict: a size, a temperature, and any other column that the form uses. */
export interface PredictionPoint {
  readonly L: number;
  readonly T: number;
  readonly [column: string]: number;
}

/** Options of `predict`. */
export interface PredictOptions {
  /** The name of one observable of a joint fit. Default: all of them. */
  readonly observable?: string;
}

/** The fitted value of one observable at one point. */
export interface Prediction {
  readonly observable: string;
  readonly L: number;
  readonly T: number;
  readonly value: number;
  /** One standard deviation of the fitted value: the statistical and systematic parts in quadrature. */
  readonly error: number;
  readonly statistical: number;
  readonly systematic: number;
  /** Whether L, the scaled x or x2 lies outside the points that were fitted. */
  readonly extrapolated: boolean;
}

/** What `predict` returns, and `fss predict --json` prints. */
export interface Predictions {
  /** The version of this layout. */
  readonly format: 1;
  /** For each observable in turn, one for each point. */
  readonly predictions: readonly Prediction[];
  readonly warnings: readonly Warning[];
}

function columnsOf(points: readonly PredictionPoint[], names: readonly string[]): Columns {
  const read = (point: PredictionPoint, name: string): number => {
    if (!Object.hasOwn(point, name)) throw new InputError(`this model needs a value of ${name} to predict`);
    if (name === 'L' && point.L <= 0) throw new InputError(`a size must be positive, not ${point.L}`);
    return checkFinite(name, point[name]);
  };
  return recordOf(names, (name) => Float64Array.from(points, (point) => read(point, name)));
}

/** The A at which each point's y lies on the curve. */
function solveForA(curves: FittedCurves, index: number, columns: Columns): Float64Array {
  const { variables, y, mix, frame, points } = curves.model.blocks[index];
  const formulas = [mix ?? toExpression(0), ...inputFormulas({ variables, frame })];
  const [amplitude, ...inputs] = evaluateFormulas(formulas, columns, columns.L.length, curves.values);
  const { F, correction } = curves.outputs(index, joinInputs(inputs), amplitude);
  const [toY, slope] = [fromAxis(frame.y, curves.values), differentiate(y, 'A')];
  // y need not be linear in A. A start among the data picks their branch of a formula such as A^2.
  const starts = extent(points.columns.A).sort((a, b) => Math.abs(b) - Math.abs(a));
  return F.map((_, i) => {
    const wanted = toY(F[i] + correction[i]);
    const at = { ...curves.values, ...mapValues(columns, (column) => column[i]) };
    const miss = (A: number): [number, number] => [valueOf(y, { ...at, A }) - wanted, valueOf(slope, { ...at, A })];
    return starts.map((start) => findZero(miss, start)).find(Number.isFinite) ?? NaN;
  });
}

/** ∂A/∂(unknowns) of each point in turn, up to its sign: on the curve, and with dA = 1, that is ∂r/∂(unknowns). */
function* gradientsOf({ model, vector }: FittedCurves, index: number, columns: Columns): Generator<Float64Array> {
  const points = { count: columns.L.length, columns, rows: columns.L.map((_, row) => row) };
  for (const { unknowns, rows } of new Objective(onlyAt(model, index, points)).slabs(vector)) {
    const n = rows.length / (unknowns.length + 1);
    for (let i = 0; i < n; i++) {
      const gradient = new Float64Array(vector.length);
      unknowns.forEach((unknown, row) => (gradient[unknown] = rows[row * n + i]));
      yield gradient;
    }
  }
}

/**
 * The variance of a prediction that the one fit does not know about, given C·g for its gradient g.
 * If the parameters move by Δ and the rest is refitted, the prediction moves by s·Δ, with s = C_pp⁻¹·(C·g)_p.
 * The fit takes Δ to have the covariance C_pp; the result gives it the full errors, about the combined values.
 */
function excessVariance(result: Result, curves: FittedCurves): (product: Float64Array) => number {
  const { parameters, correlations } = result;
  const shared = result.model.parameters
    .map(({ name, value }, at) => ({ name, value, at }))
    .filter(({ name }) => Object.hasOwn(parameters, name) && Object.hasOwn(correlations, name));
  const pick = (vector: Float64Array): number[] => shared.map(({ at }) => vector[at]);
  const ofFit = shared.map(({ at }) => pick(curves.covarianceWith(at)));
  const factor = shared.length > 0 ? Cholesky.of(Float64Array.from(ofFit.flat())) : null;
  const shift = shared.map(({ name, value }) => parameters[name].value - value);
  const stated = (a: string, b: string): number => correlations[a][b] * parameters[a].error * parameters[b].error;
  const excess = shared.map((a, j) => shared.map((b, k) => stated(a.name, b.name) + shift[j] * shift[k] - ofFit[j][k]));
  return (product) => {
    const s = factor?.solve(pick(product));
    const variance = s ? excess.reduce((total, row, j) => total + s[j] * dot(row, s), 0) : 0;
    return Math.max(0, variance);
  };
}

/** Which of `values` lie outside `fitted`, and a warning if any do. */
function outside(what: string, values: Float64Array, fitted: Float64Array): { beyond: boolean[]; messages: string[] } {
  const [low, high] = extent(fitted);
  const slack = 1e-9 * (high - low);
  const beyond = Array.from(values, (value) => value < low - slack || value > high + slack);
  const found = values.filter((_, i) => beyond[i]);
  const ends = [...new Set(extent(found).map((end) => rounded(end, 6)))].join(' to ');
  const message = `${what} = ${ends} reaches outside the fitted range, ${rounded(low, 6)} to ${rounded(high, 6)}`;
  return { beyond, messages: found.length > 0 ? [message] : [] };
}

/** The observable and its error at any L and T, from a result or a loaded model. Warns when it extrapolates. */
export function predict(result: Result, points: readonly PredictionPoint[], options: PredictOptions = {}): Predictions {
  checkResult('predict', result);
  if (result.model.law === 'function')
    throw new InputError('a fit with your own scaling function cannot predict; give x and y as formulas');
  const names = result.model.observables.map(({ name }) => name);
  const wanted = options.observable === undefined ? names : [checkChoice('the observable', options.observable, names)];
  const curves = new FittedCurves(result.model);
  const excessOf = excessVariance(result, curves);
  const warnings: Warning[] = [];
  if (result.verdict !== 'reliable') {
    const message = `the verdict on this fit was "${result.verdict}", so its predictions may be off by more than their errors`;
    warnings.push(warning('unreliable-model', message));
  }
  const predictions = wanted.flatMap((observable) => {
    const index = names.indexOf(observable);
    const { points: fitted, ...block } = curves.model.blocks[index];
    const needed = Object.keys(fitted.columns).filter((name) => name !== 'A' && name !== 'dA');
    const columns = columnsOf(points, needed);
    const A = solveForA(curves, index, columns);
    const undefinedAt = points.find((_, i) => Number.isNaN(A[i]));
    if (undefinedAt) {
      throw new InputError(`the scaling form gives no ${observable} at L = ${undefinedAt.L}, T = ${undefinedAt.T}`);
    }
    const sizes = outside('L', columns.L, fitted.columns.L);
    const [asked, known] = [columns, fitted.columns].map((at) =>
      evaluateFormulas(block.variables, at, at.L.length, curves.values),
    );
    const windows = asked.map((values, axis) => outside(axis > 0 ? 'x2' : 'x', values, known[axis]));
    const warn = (code: WarningCode, message: string): number =>
      warnings.push(warning(code, names.length > 1 ? `${observable}: ${message}` : message));
    for (const seen of sizes.messages) warn('extrapolated-size', `${seen}; this trusts the scaling form to hold there`);
    for (const seen of windows.flatMap(({ messages }) => messages)) {
      warn('extrapolated-x', `the scaled ${seen}; no data fixes the curve there, so trust neither value nor error`);
    }
    return Array.from(gradientsOf(curves, index, { ...columns, A, dA: A.map(() => 1) }), (gradient, i): Prediction => {
      const product = curves.covarianceTimes(gradient);
      const [statistical, systematic] = [Math.max(0, dot(gradient, product)), excessOf(product)].map(Math.sqrt);
      const [{ L, T }, error] = [points[i], Math.hypot(statistical, systematic)];
      if (!Number.isFinite(error) && result.verdict === 'reliable') {
        throw new InputError(
          `the model gives no finite error at L = ${L}, T = ${T}: it is damaged, or that is too far out`,
        );
      }
      const extrapolated = sizes.beyond[i] || windows.some(({ beyond }) => beyond[i]);
      return { observable, L, T, value: A[i], error, statistical, systematic, extrapolated };
    });
  });
  return { format: 1, predictions, warnings };
}
