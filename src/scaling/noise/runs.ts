// The noise of points that share a run. Two of them, a distance s apart along it, have the correlation
// (1 - white)·exp(-s^power). In time, ds = rate·t^tilt·d ln t: with no tilt, a critical run forgets as much between
// t = 10 and 20 as between 100 and 200. The four numbers are those that make the misses of a fit likeliest.
import { Cholesky } from '../../numeric/linear.js';
import { minimizeSimplex } from '../../numeric/simplex.js';
import { dot, gather, mean, sum } from '../../numeric/statistics.js';
import { furtherColumns, linesAlong } from '../points.js';
import type { Observable, Problem } from '../problem.js';
import type { CorrelatedPoints } from './noise.js';

/** The points of an observable, in sets that differ only in one column. */
export interface Runs {
  readonly lines: readonly (readonly number[])[];
  readonly isTime: boolean;
  /** For each line, where its points lie along it: at ln t, less its mean, or else at their rank. */
  readonly places: readonly Float64Array[];
}

/** Whether the points of some observable may lie along runs: it has a time, or a second variable. */
export function mayShareRuns({ observables }: Problem): boolean {
  return observables.some(({ time, variables }) => time ?? variables.length > 1);
}

/** Longer runs are thinned before they get here, or else go unmodelled. */
const LONGEST = 120;
/** Correlations must gain this much in -2 ln of the likelihood: little in time, where they are expected. */
const LEAST_GAIN = { time: 3, other: 12 };

function runsAlong({ points: { columns }, time }: Observable, name: string): Runs {
  const lines = linesAlong(columns, name).filter(({ length }) => length > 1);
  const isTime = name === time;
  const middle = isTime ? mean(columns[name].map(Math.log)) : 0;
  const places = lines.map((line) => gather(columns[name], line).map((at, k) => (isTime ? Math.log(at) - middle : k)));
  return { lines, isTime, places };
}

/** Half the mean square of the step from one miss to the next. Independent noise gives 1, however poor the fit. */
function jitterOf({ lines }: Runs, pulls: Float64Array): { jitter: number; steps: number } {
  let [total, steps] = [0, 0];
  for (const line of lines) {
    for (let k = 1; k < line.length; k++, steps++) total += (pulls[line[k]] - pulls[line[k - 1]]) ** 2 / 2;
  }
  return { jitter: total / steps, steps };
}

/**
 * The runs along which the misses are smoother than independent noise, if any. A time is expected to be such a
 * direction, and with `isLenient` a hint will do. Any other column, as after reweighting in h or T, must be so beyond
 * doubt.
 */
export function smoothRuns(problem: Problem, index: number, pulls: Float64Array, isLenient = false): Runs | null {
  const [observable, { source }] = [problem.observables[index], problem.noise.series[index]];
  const { time, variables, points } = observable;
  const others = variables.length > 1 && source === 'given' ? [...furtherColumns(points.columns), 'T'] : [];
  const variance = dot(pulls, pulls) / pulls.length;
  const found = (time ? [time] : others).flatMap((name) => {
    const runs = runsAlong(observable, name);
    const { jitter, steps } = jitterOf(runs, pulls);
    const most = isLenient && runs.isTime ? 0.9 : Math.min(runs.isTime ? 0.95 : 0.5, 1 - 2 * Math.sqrt(3 / steps));
    return jitter < most * (source === 'given' ? 1 : variance) ? [{ runs, jitter }] : [];
  });
  return found.sort((a, b) => a.jitter - b.jitter)[0]?.runs ?? null;
}

function matrixOf(places: Float64Array, isTime: boolean, shape: readonly number[]): Float64Array {
  const [logRate, tilt, power, logWhite] = shape;
  const [n, along] = [places.length, new Float64Array(places.length)];
  for (let k = 1; k < n; k++) {
    const pace = Math.exp(logRate + (isTime ? (tilt * (places[k] + places[k - 1])) / 2 : 0));
    along[k] = along[k - 1] + pace * (places[k] - places[k - 1]);
  }
  const [matrix, shared] = [new Float64Array(n * n).fill(1), 1 - Math.exp(logWhite)];
  for (let a = 0; a < n; a++) {
    for (let b = 0; b < a; b++)
      matrix[a * n + b] = matrix[b * n + a] = shared * Math.exp(-((along[a] - along[b]) ** power));
  }
  return matrix;
}

/** The correlations within the runs of observable `index`, given its misses in errors. Empty with no sign of any. */
export function runCorrelations(problem: Problem, index: number, pulls: Float64Array): CorrelatedPoints[] {
  const runs = smoothRuns(problem, index, pulls, true);
  if (!runs || runs.lines.some(({ length }) => length > LONGEST)) return [];
  const { lines, places, isTime } = runs;
  const count = sum(lines.map(({ length }) => length));
  const keys = places.map((line) => line.join());
  const deviance = (shape: readonly number[]): number => {
    const factors = new Map<string, Cholesky | null>();
    let [chi2, volume] = [0, 0];
    for (const [k, line] of lines.entries()) {
      const factor = factors.get(keys[k]) ?? Cholesky.of(matrixOf(places[k], isTime, shape));
      if (!factor) return Infinity;
      factors.set(keys[k], factor);
      const white = factor.whiten(gather(pulls, line));
      chi2 += dot(white, white);
      volume += factor.logDeterminant();
    }
    // Stated errors may be too small, but a fit's misses are no proof that they are too large.
    const variance = Math.max(problem.noise.series[index].source === 'given' ? 1 : 0, chi2 / count);
    return volume + chi2 / variance + count * Math.log(variance);
  };
  const { point, value } = minimizeSimplex(deviance, [-1, 0.2, 1.1, -3], {
    steps: [1, 0.3, 0.3, 1.5],
    lower: [-5, -0.5, 0.5, -7],
    upper: [6, 1.5, 1.9, 0],
    tolerance: 0.05,
    maxEvaluations: 150,
  });
  if (value > deviance([0, 0, 1, 0]) - LEAST_GAIN[isTime ? 'time' : 'other']) return [];
  return lines.map((line, k) => ({
    observables: line.map(() => index),
    rows: line.map((i) => problem.observables[index].points.rows[i]),
    matrix: matrixOf(places[k], isTime, point),
  }));
}
