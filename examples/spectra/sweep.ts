// Repeats the analysis over samples of each number of neurons.
import { InputError } from 'tfjs-fss';
import { randomStream, type Uniform } from '../simulators/random.js';
import type { Recording } from './recording.js';
import { sampleNeurons, shiftApart, splitNeurons, splitTimes } from './splits.js';
import { pca, svca, type Spectrum } from './svca.js';

export interface SweepOptions {
  /** The numbers of neurons, both halves together. */
  readonly sizes: readonly number[];
  readonly repeats: number;
  /** The most components to measure. */
  readonly components: number;
  /** The length of a chunk of time, in frames. */
  readonly chunk: number;
  /** The side of a square, if neurons are to be split by a checkerboard. */
  readonly checkerboard?: number;
  readonly seed: number;
}

/** All that was measured at one number of neurons. */
export interface Level {
  readonly size: number;
  /** One for each sample. */
  readonly spectra: readonly Spectrum[];
  /** Of a sample whose traces were shifted apart in time. */
  readonly control: Spectrum;
  /** The PCA spectrum of one half of a sample, which has as many neurons as a half of a shared component. */
  readonly principal: readonly number[];
}

function measureLevel(recording: Recording, size: number, options: SweepOptions): Level {
  const { repeats, chunk, checkerboard, seed } = options;
  const { traces } = recording;
  // Beyond this, a spectrum bends because the sample is running out of dimensions.
  const count = Math.min(options.components, Math.floor(size / 4));
  const sample = (uniform: Uniform): Float32Array[][] =>
    sampleNeurons(splitNeurons(recording, checkerboard, uniform), size, uniform).map((half) =>
      half.map((neuron) => traces[neuron]),
    );
  const measure = ([first, second]: Float32Array[][], uniform: Uniform): Spectrum =>
    svca(first, second, splitTimes(traces[0].length, chunk, Math.floor(2 * chunk * uniform())), count);

  const uniform = randomStream(seed, 'sample', size);
  const shifted = (half: Float32Array[]): Float32Array[] => shiftApart(half, uniform);
  return {
    size,
    spectra: Array.from({ length: repeats }, () => measure(sample(uniform), uniform)),
    control: measure(sample(uniform).map(shifted), uniform),
    principal: pca(sample(uniform)[0], count),
  };
}

export function sweep(recording: Recording, options: SweepOptions): Level[] {
  const times = recording.traces[0].length;
  if (times < 4 * options.chunk || times < 4 * options.components) {
    throw new InputError(`${recording.name} has ${times} frames; it needs four times --chunk and --components`);
  }
  // The largest goes first, so that one too large for the recording is refused at once.
  const descending = options.sizes.toSorted((a, b) => b - a);
  return descending.map((size) => measureLevel(recording, size, options)).reverse();
}
