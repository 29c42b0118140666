import { differentiate } from '../numeric/formula/differentiate.js';
import { binary, type Expression } from '../numeric/formula/expression.js';
import { clamp, distinct, gather, indicesWhere, median, sum } from '../numeric/statistics.js';
import type { Form, Scaling } from './forms.js';
import type { Noise } from './noise/noise.js';
import { overlapShare } from './overlap.js';
import type { Parameter, Values } from './parameters.js';
import { evaluateAt, sizeRuns, takePoints, type Points } from './points.js';

/** One observable, ready to fit: y = F(x) + mix·G₁(x) + mix²·G₂(x) + …. The formulas use only columns and free parameters. */
export interface Observable extends Scaling {
  /** The form as written, before fixed and derived parameters were replaced. */
  readonly form: Form;
  /** The column of times, if points that differ only in it may come from one run. */
  readonly time?: string;
  /** The amplitude of the correction to scaling, if there is one. */
  readonly mix: Expression | null;
  /** How many powers of `mix` there are. Default 1. */
  readonly orders?: number;
  /** Whether y is A itself and x is 0 at the critical point, so that all sizes should meet there. */
  readonly isDimensionless: boolean;
  readonly points: Points;
}

/** What scales the points: formulas, those of failure rates below a threshold, or a function of the user's. */
export type Law = 'formulas' | 'below-threshold' | 'function';

/** What every method fits. Plain data, so it can be sent to another thread. Observable i is the data's series i. */
export interface Problem {
  readonly observables: readonly Observable[];
  readonly parameters: readonly Parameter[];
  /** Everything that a result reports, in terms of the free parameters. A fixed quantity is a number. */
  readonly quantities: ReadonlyMap<string, Expression>;
  /** The quantity that is the critical value of T, whatever the user calls it. Null if the form has none. */
  readonly critical: string | null;
  /** Formulas of the parameters whose squares are added to χ². A Gaussian prior is (value - mean)/error. */
  readonly penalties: readonly Expression[];
  readonly noise: Noise;
  readonly window: readonly [number, number] | null;
  readonly law: Law;
}

/** The parameters that corrections to scaling add, and that a user may therefore constrain. */
export const CORRECTION_PARAMETERS = ['field', 'omega'];
/** The fewest points that can determine a curve, before any parameter. */
export const CURVE_POINTS = 5;

export function pointCount(problem: Problem): number {
  return sum(problem.observables.map(({ points }) => points.count));
}

/** The same problem on some of its points: for each observable, the indices to keep. */
export function restrict(
  problem: Problem,
  keep: (observable: Observable, index: number) => ArrayLike<number>,
): Problem {
  const observables = problem.observables.map((one, index) => ({
    ...one,
    points: takePoints(one.points, keep(one, index)),
  }));
  return { ...problem, observables };
}

/** Whether some observable has a second scaling variable. */
export function isSurface({ observables }: Problem): boolean {
  return observables.some(({ variables }) => variables.length > 1);
}

/** Whether some observable has a correction term. */
export function hasCorrectionTerm({ observables }: Problem): boolean {
  return observables.some(({ mix }) => mix);
}

/** The overlap of the observable, and of the variable, that has least. */
export function overlapOf({ observables }: Problem, values: Values): number {
  return Math.min(
    ...observables.flatMap((one) => scaledVariables(one, values).map((x) => overlapShare(one.points.columns.L, x))),
  );
}

/** One value for each point, observable after observable. */
export function overPoints(
  { observables }: Problem,
  pick: (points: Points, index: number) => Float64Array,
): Float64Array {
  const all = new Float64Array(sum(observables.map(({ points }) => points.count)));
  observables.reduce((at, { points }, index) => (all.set(pick(points, index), at), at + points.count), 0);
  return all;
}

/** One column, observable after observable. */
export function columnOf(problem: Problem, name: string): Float64Array {
  return overPoints(problem, ({ columns }) => columns[name]);
}

/** The standard error of each point. It differs from the column dA where a fit weighs the points otherwise. */
export function errorsOf(problem: Problem): Float64Array {
  return overPoints(problem, ({ rows }, index) => gather(problem.noise.series[index].errors, rows));
}

/** The problem with other values of one column, given observable after observable. */
export function withColumn(problem: Problem, name: string, values: Float64Array): Problem {
  let at = 0;
  const observables = problem.observables.map(({ points, ...one }) => {
    const columns = { ...points.columns, [name]: values.slice(at, (at += points.count)) };
    return { ...one, points: { ...points, columns } };
  });
  return { ...problem, observables };
}

/** The problem under other noise. This is the one place that sets the column dA. */
export function withNoise(problem: Problem, noise: Noise): Problem {
  const dA = overPoints(problem, ({ rows }, index) =>
    gather(noise.series[index].weighedBy ?? noise.series[index].errors, rows),
  );
  return { ...withColumn(problem, 'dA', dA), noise };
}

/** The points of each size of each observable, as places in what `overPoints` gives. */
export function curvesOf({ observables }: Problem): { observable: number; size: number; from: number; to: number }[] {
  let offset = 0;
  return observables.flatMap(({ points }, observable) => {
    const first = (offset += points.count) - points.count;
    return sizeRuns(points.columns.L).map(({ size, from, to }) => ({
      observable,
      size,
      from: first + from,
      to: first + to,
    }));
  });
}

/**
 * How fast x grows with ln L: c1 for the usual forms. Every exponent of L is judged in this unit, so that nothing
 * depends on whether L is a length or a volume.
 */
export function growthRate({ observables }: Problem, values: Values): number {
  const rates = observables.map(({ variables: [x], points }) => {
    const [scaled, slopes] = evaluateAt(points, [x, binary('L', '*', differentiate(x, 'L'))], values);
    return median(slopes.map((slope, i) => Math.abs(slope / scaled[i])).filter(Number.isFinite));
  });
  return Math.max(...rates) || 1;
}

/** For each point, whether y rises (1) or falls (-1) with A. */
export function signsOfY({ observables }: Problem, values: Values): number[] {
  return observables.flatMap(({ y, points }) =>
    Array.from(evaluateAt(points, [differentiate(y, 'A')], values)[0], Math.sign),
  );
}

export function scaledVariables({ variables, points }: Observable, values: Values): Float64Array[] {
  return evaluateAt(points, variables, values);
}

/**
 * The points that lie in the user's window at these values. A fit holds them fixed while it varies the parameters,
 * and only then selects again, so that it can gain nothing by pushing points out.
 */
export function insideWindow(problem: Problem, values: Values): Problem {
  const { window } = problem;
  if (!window) return problem;
  return restrict(problem, (observable) => {
    const [x] = scaledVariables(observable, values);
    return indicesWhere(x.length, (i) => x[i] >= window[0] && x[i] <= window[1]);
  });
}

/** Whether every observable has two sizes, and points enough for a curve and the parameters. */
export function isDetermined(problem: Problem): boolean {
  const needed = CURVE_POINTS + problem.parameters.length;
  return problem.observables.every(({ points }) => points.count >= needed && distinct(points.columns.L).length > 1);
}

/** Names the numbers at the head of a vector, which are in the order of `problem.parameters`. */
export function toValues(problem: Problem, vector: ArrayLike<number>): Values {
  return Object.fromEntries(problem.parameters.map(({ name }, index) => [name, vector[index]]));
}

/** A value for each parameter of the problem: from `known`, or else its own start, or else the middle of its range. */
export function completeValues({ parameters }: Problem, known: Values): Values {
  return Object.fromEntries(
    parameters.map(({ name, start, search, bounds }) => [
      name,
      clamp(known[name] ?? start ?? (search[0] + search[1]) / 2, ...bounds),
    ]),
  );
}

export function sizesOf({ observables }: Problem): number[] {
  return distinct(observables.flatMap(({ points }) => distinct(points.columns.L)));
}

/** The number of sizes of the observable that has fewest. */
export function sizeCount({ observables }: Problem): number {
  return Math.min(...observables.map(({ points }) => distinct(points.columns.L).length));
}
