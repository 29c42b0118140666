// The points of all the observables of a problem, laid end to end.
import { concatenated, gather } from '../numeric/statistics.js';
import type { Noise } from './noise/noise.js';
import { sizeRuns, type Points } from './points.js';
import type { Problem } from './problem.js';

/** One value for each point, observable after observable. */
export function overPoints(
  { observables }: Problem,
  pick: (points: Points, index: number) => Float64Array,
): Float64Array {
  return concatenated(observables.map(({ points }, index) => pick(points, index)));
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
    const runs = sizeRuns(points.columns.L);
    return runs.map(({ size, from, to }) => ({ size, from: first + from, to: first + to, observable }));
  });
}
