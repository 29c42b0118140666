// The jackknife over neurons and over time. The same neurons or frames are left out of every sample at once, so it
// knows that all samples come from one recording. The loadings are not found anew: to first order, a singular value
// does not depend on their change.
import { clamp, mean, range, sum } from '../numeric/statistics.js';
import { centred, type Matrix } from './matrix.js';
import type { SvcaOptions } from './options.js';
import { randomStream, shuffled } from './random.js';
import { framesIn, type Recording } from './recording.js';
import { chunkOf, type Pair } from './sampling.js';

/** A number and its standard error. */
export interface Measured {
  /** The estimate. */
  readonly value: number;
  /** One standard deviation. */
  readonly error: number;
}

/** A stretch of time or a group of neurons to leave out. With neither, all is kept. */
export interface Omission {
  readonly stretch?: number;
  readonly group?: number;
}

/** One number for each component. */
export type Resampled = (omission: Omission) => number[];

const GROUPS = 20;
const STRETCHES = { least: 4, most: 20 };

/** Of a statistic, from its values with each part of the data left out in turn. */
export function jackknifeVariance(replicas: readonly number[]): number {
  const centre = mean(replicas);
  return (replicas.length - 1) * mean(replicas.map((replica) => (replica - centre) ** 2));
}

export class Jackknife {
  private readonly frames: number;
  private readonly stretches: number;
  private readonly groupOf: readonly number[];

  constructor(recording: Recording, options: SvcaOptions) {
    this.frames = framesIn(recording);
    const chunks = Math.floor(this.frames / chunkOf(this.frames, options));
    this.stretches = clamp(chunks, STRETCHES.least, STRETCHES.most);
    const groups = recording.traces.map((_, neuron) => neuron % GROUPS);
    this.groupOf = shuffled(groups, randomStream(options.seed ?? 0, 'groups'));
  }

  /** The mean of each of `count` terms over some frames. A term is given the place of a frame in that list. */
  means(frames: readonly number[], count: number, term: (index: number, at: number) => number): Resampled {
    const stretchOf = frames.map((frame) => Math.floor((frame * this.stretches) / this.frames));
    return leavingOut(stretchOf, count, term, 'stretch');
  }

  /** The covariance of each row of `a` with the same row of `b`, on some frames. */
  covariances(a: Matrix, b: Matrix, frames: readonly number[]): Resampled {
    const [x, y, unbiased] = [centred(a, frames), centred(b, frames), frames.length / (frames.length - 1)];
    return this.means(frames, a.length, (k, at) => unbiased * x[k][at] * y[k][at]);
  }

  /** The factor on each component's shared variance: neuron i carries the part u_i² of its half. */
  gains(halves: Pair<readonly number[]>, loadings: Pair<Matrix>): Resampled {
    const [first, second] = halves.map((neurons, half) => {
      const groupOf = neurons.map((neuron) => this.groupOf[neuron]);
      const term = (k: number, at: number): number => neurons.length * loadings[half][k][at] ** 2;
      return leavingOut(groupOf, loadings[half].length, term, 'group');
    });
    return (omission) => {
      const other = second(omission);
      return first(omission).map((gain, k) => Math.sqrt(Math.max(0, gain * other[k])));
    };
  }

  /** Some statistics, with the errors from neurons and from time added in quadrature. */
  measure(statistics: (omission: Omission) => readonly number[]): Measured[] {
    const overTime = range(this.stretches).map((stretch) => statistics({ stretch }));
    const overNeurons = range(GROUPS).map((group) => statistics({ group }));
    return statistics({}).map((value, index) => {
      const variances = [overTime, overNeurons].map((replicas) => jackknifeVariance(replicas.map((one) => one[index])));
      return { value, error: Math.sqrt(sum(variances)) };
    });
  }
}

/** Keeps only the sums over each part, so that the terms' arrays can be freed. */
function leavingOut(
  partOf: readonly number[],
  count: number,
  term: (index: number, at: number) => number,
  kind: keyof Omission,
): Resampled {
  const parts = Math.max(GROUPS, STRETCHES.most);
  const [sizes, ...sums] = range(count + 1).map(() => new Float64Array(parts));
  for (const part of partOf) sizes[part]++;
  for (let index = 0; index < count; index++) {
    for (let at = 0; at < partOf.length; at++) sums[index][partOf[at]] += term(index, at);
  }
  return ({ [kind]: part }) => {
    const kept = (values: Float64Array): number => sum(values) - (part === undefined ? 0 : values[part]);
    return sums.map((values) => kept(values) / (kept(sizes) || 1));
  };
}
