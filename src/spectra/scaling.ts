// SVCA over samples of each number of neurons, after Manley et al. (Neuron, 2024).
import { checkWhole } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { distinct, mean, range } from '../numeric/statistics.js';
import { floorWarnings, headerOf, prepareInputs, principalComponents, type SpectraHeader } from './components.js';
import { drawControls, noiseFloor } from './control.js';
import { findExponents, type Exponent, type SizeMean } from './exponents.js';
import { Jackknife, type Measured, type Omission } from './jackknife.js';
import { DEFAULT_COMPONENTS, progressOf, type SvcaOptions } from './options.js';
import { randomStream } from './random.js';
import { framesIn, type Recording } from './recording.js';
import { sampleHalves, splitFrames, type Pair } from './sampling.js';
import { countAbove, decompose, tracesOf, withReliability, type Decomposition } from './svca.js';

/** Options of `spectrumScaling`. */
export interface SpectrumScalingOptions extends Omit<SvcaOptions, 'neurons'> {
  /** The numbers of neurons, each even. Default: all that there are, and its halves down to 32. */
  readonly sizes?: readonly number[];
  /** Samples of each size. Default 10, or as many as make 8192 neurons if that is fewer. */
  readonly repeats?: number;
  /** The first rank that α and z are fitted to. Default 1. */
  readonly minRank?: number;
}

/** The mean over the samples of one number of neurons. */
export interface SizeSpectrum {
  /** Both halves together. */
  readonly size: number;
  /** How many samples were taken. */
  readonly repeats: number;
  /** S, the shared variance of each component. */
  readonly shared: readonly Measured[];
  /** R, the part of its variance that is shared. */
  readonly reliability: readonly Measured[];
  /** The reliabilities of each control. */
  readonly controls: readonly (readonly number[])[];
  /** How many components come before the first that sinks to the floor. */
  readonly reliable: number;
  /** The rank at which R falls through a half, or null if it is still above at the last component. */
  readonly dimension: number | null;
}

/** What `spectrumScaling` returns. */
export interface SpectrumScalingResult extends SpectraHeader<'scaling'> {
  /** From the smallest size up. */
  readonly sizes: readonly SizeSpectrum[];
  /** The reliability that chance does not reach. */
  readonly floor: number;
  /** For comparison, the PCA spectrum of as many neurons as one half of the largest size. */
  readonly principal: readonly number[];
  /** The shared variance falls as k^-α. Null, with a warning, if too few components are reliable. */
  readonly alpha: Exponent | null;
  /** The number of components above any given reliability grows as N^z. Null likewise. */
  readonly z: Exponent | null;
}

const SMALLEST_SIZE = 32;
const REPEATS = { most: 10, neurons: 8192 };

function defaultSizes(recording: Recording, options: SvcaOptions): number[] {
  // A random field of view holds more neurons in some places than in others.
  const uniform = randomStream(options.seed ?? 0, 'sizes');
  const half = Math.min(...range(5).map(() => sampleHalves(recording, options, uniform)[0].length));
  const sizes = range(32).map((halvings) => 2 * (half >> halvings));
  return sizes.filter((size, at) => at === 0 || size >= SMALLEST_SIZE);
}

/** The shared, unshared and training variance of each component. What is returned holds only sums. */
function resampled(
  jackknife: Jackknife,
  halves: Pair<readonly number[]>,
  { loadings, courses: [a, b], frames }: Decomposition,
): (omission: Omission) => number[][] {
  const gains = jackknife.gains(halves, loadings);
  const [shared, training] = [frames.test, frames.training].map((some) => jackknife.covariances(a, b, some));
  const differences = a.map((course, k) => course.map((value, frame) => (value - b[k][frame]) / Math.SQRT2));
  const unshared = jackknife.covariances(differences, differences, frames.test);
  return (omission) => {
    const gain = gains(omission);
    const [S, trained] = [shared, training].map((variances) => variances(omission).map((value, k) => value * gain[k]));
    return [S, unshared(omission), trained];
  };
}

function meanOfSize(
  recording: Recording,
  jackknife: Jackknife,
  size: number,
  options: SpectrumScalingOptions,
): SizeMean {
  const { seed = 0, components = DEFAULT_COMPONENTS } = options;
  const { repeats = Math.min(REPEATS.most, Math.ceil(REPEATS.neurons / size)) } = options;
  const sized = { ...options, neurons: size };
  const samples = range(repeats).map((repeat) => {
    const uniform = randomStream(seed, 'sample', size, repeat);
    const halves = sampleHalves(recording, sized, uniform);
    const frames = splitFrames(range(framesIn(recording)), options, uniform);
    const report = progressOf(options, `SVCA, N = ${size}`, repeat, repeats);
    return resampled(jackknife, halves, decompose(tracesOf(recording, halves), frames, components, uniform, report));
  });
  const spectrum: SizeMean['spectrum'] = (omission) => {
    const all = samples.map((sample) => sample(omission));
    const ranks = range(Math.min(...all.map(([shared]) => shared.length)));
    const [shared, unshared, training] = range(3).map((part) => ranks.map((k) => mean(all.map((one) => one[part][k]))));
    const total = shared.map((S, k) => S + unshared[k]);
    return { ...withReliability(shared, total), training };
  };
  return { size, repeats, spectrum };
}

function dimensionOf(reliability: readonly number[], floor: number): number | null {
  const count = countAbove(reliability, 0.5);
  if (count === 0 || reliability[0] <= floor) return 0;
  if (count === reliability.length) return null;
  return count + (reliability[count - 1] - 0.5) / (reliability[count - 1] - reliability[count]);
}

/** How the spectrum of shared variance falls, and how its reliable part grows with the number of neurons. */
export function spectrumScaling(given: Recording, givenOptions: SpectrumScalingOptions = {}): SpectrumScalingResult {
  const [recording, options] = prepareInputs(given, givenOptions);
  const { minRank = 1, fov, seed, onProgress } = options;
  checkWhole('the number of repeats', options.repeats ?? 1, 1, 10_000);
  checkWhole('the first rank', minRank, 1);
  const sizes = distinct(options.sizes ?? defaultSizes(recording, options));
  if (sizes.length === 0) throw new InputError('the list of sizes is empty');
  for (const size of sizes) {
    checkWhole('each size', size, 4);
    sampleHalves(recording, { ...options, neurons: size }, randomStream(seed ?? 0, 'sample', size, 0));
  }
  const largest = sizes[sizes.length - 1];
  const jackknife = new Jackknife(recording, options);
  // The largest goes first, so that a control which is too small for it is refused at once.
  const controls = sizes
    .toReversed()
    .map((neurons) => drawControls(recording, { ...options, neurons }, sizes.length))
    .reverse();
  const floor = noiseFloor(controls.flat());
  const levels = sizes.map((size) => meanOfSize(recording, jackknife, size, options));
  const { alpha, z, warnings } = findExponents(levels, jackknife, { floor, minRank, isRandom: fov === undefined });
  const spectra = levels.map(({ size, repeats, spectrum }, level): SizeSpectrum => {
    const { reliability } = spectrum({});
    return {
      size,
      repeats,
      shared: jackknife.measure((omission) => spectrum(omission).shared),
      reliability: jackknife.measure((omission) => spectrum(omission).reliability),
      controls: controls[level],
      reliable: countAbove(reliability, floor),
      dimension: dimensionOf(reliability, floor),
    };
  });
  const top = spectra[spectra.length - 1];
  const comparison = { neurons: largest / 2, components: top.shared.length, fov, seed, onProgress };
  warnings.push(...floorWarnings(top.reliable, floor, options));
  const principal = principalComponents(recording, comparison).variance;
  return { ...headerOf('scaling', recording, largest, warnings), sizes: spectra, floor, principal, alpha, z };
}
