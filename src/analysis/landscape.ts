import { checkFinite, checkWhole } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { mapValues } from '../base/records.js';
import type { ScaledCurve } from '../collapse/cloud.js';
import type { ClassicalModel } from '../collapse/master-curve.js';
import {
  objectiveOf,
  overlapToKeep,
  type Objective,
  type QualityFunction,
  type Subject,
} from '../collapse/objective.js';
import { functionScaler, type ScalingFunction } from '../collapse/own-scaling.js';
import { formulaScaler, type Scaler } from '../collapse/scaler.js';
import { fromFittedModel, type FittedModel } from '../fitting/fitted-model.js';
import { evaluateGrid } from '../numeric/grid.js';
import { gather, linspace, range } from '../numeric/statistics.js';
import { condensePoints } from '../scaling/condense.js';
import { convertExponent, exponentNamed } from '../scaling/exponents.js';
import type { Block, Model } from '../scaling/model.js';
import { Objective as LeastSquares } from '../scaling/objective.js';
import type { ScalingOptions } from '../scaling/options.js';
import { sizeRuns, type Points } from '../scaling/points.js';
import { checkResult } from './check-result.js';
import type { Result } from './result.js';

/** Options of `landscape`. */
export interface LandscapeOptions {
  /** Where to look along each parameter, and at how many values. Default: five errors to each side. */
  readonly range?: ScalingOptions['range'];
  /** The number of values along a parameter whose range gives none. Default 21. */
  readonly points?: number;
  /** Your own quality function, which a result cannot hold. */
  readonly quality?: QualityFunction;
  /** Your own scaling function, which a result holds only to first order around its optimum. */
  readonly scale?: ScalingFunction;
}

/** The quality of a collapse on a grid of some of its parameters. */
export interface Landscape {
  /** `chi2` is χ² about the result's curve, refitted at each point. It stands in where there is no quality. */
  readonly measure: 'quality' | 'chi2';
  /** The values along each parameter, in the order asked for. */
  readonly axes: readonly { readonly name: string; readonly values: readonly number[] }[];
  /** One for each point of the grid; the last axis runs fastest. Infinite where the curves overlap too little. */
  readonly values: readonly number[];
}

/** Where the fitted parameter is that `name` is, or is another name for. -1 if there is none. */
export function fittedIndex({ model, parameters }: Result, name: string): number {
  const [index, exponent] = [model.parameters.findIndex((one) => one.name === name), exponentNamed(name)];
  if (index >= 0 || !exponent || !Object.hasOwn(parameters, name) || parameters[name].fixed) return index;
  return model.parameters.findIndex((other) => exponentNamed(other.name)?.freedom === exponent.freedom);
}

function indicesOf(result: Result, names: readonly string[]): number[] {
  const indices = names.map((name) => fittedIndex(result, name));
  indices.forEach((index, j) => {
    if (index < 0) {
      const known = Object.keys(result.parameters).filter((name) => fittedIndex(result, name) >= 0);
      throw new InputError(`"${names[j]}" was not fitted; the fitted parameters are ${known.join(', ') || 'none'}`);
    }
    const first = indices.indexOf(index);
    if (first < j) throw new InputError(`${names[first]} and ${names[j]} determine each other; name only one`);
  });
  return indices;
}

function c1At(result: Result, vector: readonly number[]): number {
  const index = fittedIndex(result, 'c1');
  return index < 0
    ? result.parameters.c1?.value
    : convertExponent(vector[index], result.model.parameters[index].name, 'c1', NaN);
}

/** The value of any name of a fitted parameter, in the fit that the result's model holds. */
export function optimumOf(result: Result, name: string): number {
  const { parameters } = result.model;
  const fitted = parameters[indicesOf(result, [name])[0]];
  const optimum = parameters.map(({ value }) => value);
  return convertExponent(fitted.value, fitted.name, name, c1At(result, optimum));
}

/** The fitted parameters where `names` have some values. Those that no name stands for stay at the optimum. */
function placer(result: Result, names: readonly string[]): (values: readonly number[]) => number[] {
  const [{ parameters }, indices] = [result.model, indicesOf(result, names)];
  const place = (values: readonly number[], c1: number): number[] =>
    parameters.map(({ name, value }, index) => {
      const j = indices.indexOf(index);
      return j < 0 ? value : convertExponent(values[j], names[j], name, c1);
    });
  return (values) => place(values, c1At(result, place(values, NaN)));
}

function scalerOf({ parameters }: Result, scale?: ScalingFunction): Scaler {
  const values = mapValues(parameters, ({ value }) => value);
  return scale ? functionScaler(scale, values) : formulaScaler;
}

function everyRow(model: FittedModel): readonly Block[] {
  const observables = model.observables.map((one) => ({ ...one, used: one.used.map(() => true) }));
  return fromFittedModel({ ...model, observables }).model.blocks;
}

/** χ² with the curve refitted. Condensing a long table only takes a constant off it, which is put back. */
function chi2Of(model: Model, vector: Float64Array): Objective {
  const blocks = model.blocks.map((block) => ({ ...block, points: condensePoints(block.points) }));
  const condensed = new LeastSquares({ ...model, blocks });
  const lost = new LeastSquares(model).solveLinear(vector.slice()) - condensed.solveLinear(vector.slice());
  return (point) => lost + condensed.solveLinear(vector.map((value, i) => point[i] ?? value));
}

function measureOf(result: Result, options: LandscapeOptions): [Landscape['measure'], Objective] {
  const { model, vector } = fromFittedModel(result.model);
  const { quality: settings, pointWeights }: Partial<ClassicalModel> = result.model;
  const quality = options.quality ?? settings;
  if (!quality) return ['chi2', chi2Of(model, vector)];
  const asWeighed = (points: Points, index: number): Points => {
    const dA = pointWeights?.[index] && gather(pointWeights[index], points.rows).map((weight) => weight ** -0.5);
    return dA ? { ...points, columns: { ...points.columns, dA } } : points;
  };
  const subject: Subject = {
    names: model.parameters.map(({ name }) => name),
    observables: model.blocks.map((block, index) => ({ ...block, points: asWeighed(block.points, index) })),
    sources: result.model.observables.map(({ errors }) => errors),
    beforeWindow: settings?.windowed
      ? everyRow(result.model).map(({ points }, index) => asWeighed(points, index))
      : null,
  };
  const method = { quality, scaler: scalerOf(result, options.scale) };
  const optimum = result.model.parameters.map(({ value }) => value);
  return ['quality', objectiveOf(subject, method, overlapToKeep(subject, method, optimum))];
}

/**
 * The quality over some of the fitted parameters, on the points that the result used, with the other parameters held
 * at their optimum. `nu` may stand for `c1`, and `beta` or `gamma` for `c2`. It needs only the result, of any method,
 * and does not search again.
 */
export function landscape(result: Result, names: readonly string[], options: LandscapeOptions = {}): Landscape {
  checkResult('landscape', result);
  if (names.length === 0 || new Set(names).size < names.length) {
    throw new InputError('a landscape needs at least one parameter, and each only once');
  }
  const place = placer(result, names);
  const axes = names.map((name) => {
    const [value, fitted] = [optimumOf(result, name), result.model.parameters[fittedIndex(result, name)]];
    const width = (fitted.search[1] - fitted.search[0]) * (Math.abs(value / fitted.value) || 1);
    const reach = Math.min(5 * result.parameters[name]?.error || Infinity, width / 4);
    const [low, high, count = options.points ?? 21] = options.range?.[name] ?? [value - reach, value + reach];
    for (const end of [low, high]) checkFinite(`each end of the range of ${name}`, end);
    checkWhole(`the number of values of ${name}`, count, 2, LIMITS.gridPoints);
    return { name, values: linspace(low, high, count) };
  });
  const [measure, objective] = measureOf(result, options);
  const grid = axes.map((axis) => axis.values);
  return { measure, axes, values: [...evaluateGrid((point) => objective(place(point)), grid).values] };
}

/** The scaled points of one size of one observable, sorted by x. */
export interface ScaledSeries extends ScaledCurve {
  /** The observable's name. */
  readonly observable: string;
  /** For each point, whether the fit used it. */
  readonly used: readonly boolean[];
}

/** Options of `scaledData`. */
export interface ScaledDataOptions extends Pick<LandscapeOptions, 'scale'> {
  /** Values of some of the fitted parameters, in place of the optimum's. `nu`, `beta` and `gamma` serve too. */
  readonly at?: Readonly<Record<string, number>>;
}

/** Every row that was read, scaled by the form of a result. A correction term is not taken out of y. */
export function scaledData(result: Result, { at = {}, scale }: ScaledDataOptions = {}): ScaledSeries[] {
  checkResult('scaledData', result);
  const [names, { observables }] = [result.model.parameters.map(({ name }) => name), result.model];
  const vector = placer(result, Object.keys(at))(Object.entries(at).map(([name, value]) => checkFinite(name, value)));
  return everyRow(result.model).flatMap((block, index) => {
    const { x, y, dy } = scalerOf(result, scale)(block, names)(vector);
    const { name, used } = observables[index];
    return sizeRuns(block.points.columns.L).map(({ size, from, to }) => {
      const rows = range(to - from, from).sort((a, b) => x[a] - x[b]);
      const pick = <Value>(values: ArrayLike<Value>): Value[] => rows.map((row) => values[row]);
      return { observable: name, L: size, x: pick(x), y: pick(y), dy: pick(dy), used: pick(used) };
    });
  });
}
