// Shared variance component analysis (Stringer et al., Science 364, eaav7893).
import { dot } from '../numeric/statistics.js';
import { leadingSingular, productOf, type ReportProgress } from './krylov.js';
import { centred, combine, zeros, type Matrix } from './matrix.js';
import type { Uniform } from './random.js';
import type { Recording } from './recording.js';
import { eachHalf, type Frames, type Pair } from './sampling.js';

export type Traces = Recording['traces'];

export interface Decomposition {
  readonly frames: Frames;
  /** [components, neurons]. Each row has the length 1. */
  readonly loadings: Pair<Matrix>;
  /** [components, all frames]: the activity along each row of the loadings. */
  readonly courses: Pair<Matrix>;
}

/** For each component in turn, on the test frames. */
export interface Spectrum {
  /** S, the covariance of its two halves. Noise that is a neuron's own adds nothing to it, on average. */
  readonly shared: readonly number[];
  /** The mean of the variances of its two halves. */
  readonly total: readonly number[];
  /** R, the first over the second. */
  readonly reliability: readonly number[];
}

/** Neurons that are copied to doubles at a time. */
const BATCH = 512;

export const tracesOf = ({ traces }: Recording, halves: Pair<readonly number[]>): Pair<Traces> =>
  eachHalf((half) => halves[half].map((neuron) => traces[neuron]));

export function project(loadings: Matrix, traces: Traces): Matrix {
  const courses = zeros(loadings.length, traces[0].length);
  for (let first = 0; first < traces.length; first += BATCH) {
    const weights = loadings.map((row) => row.subarray(first, first + BATCH));
    combine(weights, centred(traces.slice(first, first + BATCH)), courses);
  }
  return courses;
}

/**
 * The singular vectors of the covariance between the halves, on the training frames. They are at most half as many as
 * a half's neurons or those frames: beyond that, a spectrum bends because the sample is running out of dimensions.
 */
export function decompose(
  traces: Pair<Traces>,
  frames: Frames,
  most: number,
  uniform: Uniform,
  report?: ReportProgress,
): Decomposition {
  const count = Math.min(most, traces[0].length >> 1, frames.training.length >> 1);
  const covariance = productOf(...eachHalf((half) => centred(traces[half], frames.training)), count);
  const { left, right } = leadingSingular(covariance, count, uniform, report);
  return { frames, loadings: [left, right], courses: [project(left, traces[0]), project(right, traces[1])] };
}

/** Only the first `count` components. */
export function truncated<Found extends Decomposition>(found: Found, count: number): Found {
  const first = (pair: Pair<Matrix>): Pair<Matrix> => eachHalf((half) => pair[half].slice(0, count));
  return { ...found, loadings: first(found.loadings), courses: first(found.courses) };
}

export function withReliability(shared: readonly number[], total: readonly number[]): Spectrum {
  return { shared, total, reliability: shared.map((value, k) => value / (total[k] || 1)) };
}

export function spectrumOf({ courses, frames: { test } }: Pick<Decomposition, 'courses' | 'frames'>): Spectrum {
  const [a, b] = courses.map((half) => centred(half, test));
  return withReliability(
    a.map((_, k) => dot(a[k], b[k]) / (test.length - 1)),
    a.map((_, k) => (dot(a[k], a[k]) + dot(b[k], b[k])) / (2 * (test.length - 1))),
  );
}

/** How many values come before the first that is not above `floor`. */
export function countAbove(values: readonly number[], floor: number): number {
  const first = values.findIndex((value) => !(value > floor));
  return first < 0 ? values.length : first;
}
