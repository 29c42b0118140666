// The components of one sample of neurons.
import { FitError } from '../base/errors.js';
import { warnIf, type Warning } from '../base/warning.js';
import { dot, range, sum } from '../numeric/statistics.js';
import { drawControls, noiseFloor } from './control.js';
import { leadingSingular, transposeOf } from './krylov.js';
import { centred, toLists } from './matrix.js';
import { checkOptions, DEFAULT_COMPONENTS, progressOf, type SampleOptions, type SvcaOptions } from './options.js';
import { randomStream } from './random.js';
import { framesIn, nameOf, prepared, type Recording } from './recording.js';
import { eachHalf, sampleHalves, sampleNeurons, splitFrames, type Pair } from './sampling.js';
import { countAbove, decompose, spectrumOf, tracesOf, truncated, type Decomposition, type Spectrum } from './svca.js';

/** What every result starts with. */
export interface SpectraHeader<Analysis extends string> {
  /** The version of this layout. */
  readonly format: 1;
  /** Which analysis gave it. */
  readonly analysis: Analysis;
  /** The name of the recording. */
  readonly name: string;
  /** How many neurons were sampled; in a series of sizes, the most. */
  readonly neurons: number;
  /** How many frames there are, after any binning. */
  readonly frames: number;
  /** What to know before using the numbers. */
  readonly warnings: readonly Warning[];
}

/** The components within one set of neurons. */
export interface ComponentVectors {
  /** Their places in the recording, from 0, in rising order. */
  readonly neurons: readonly number[];
  /** [components, neurons]. Each row has the length 1. */
  readonly loadings: readonly (readonly number[])[];
  /** [components, frames]: the activity along each row of the loadings, less its mean. */
  readonly courses: readonly (readonly number[])[];
}

/** What `svca` returns. */
export interface SvcaResult extends SpectraHeader<'svca'>, Spectrum {
  /** The reliabilities of each control. */
  readonly controls: readonly (readonly number[])[];
  /** The reliability that chance does not reach. */
  readonly floor: number;
  /** How many components come before the first that sinks to the floor. */
  readonly reliable: number;
  /** The components in each half of the neurons, and the frames that found and tested them. */
  readonly vectors: {
    readonly halves: readonly [ComponentVectors, ComponentVectors];
    readonly training: readonly number[];
    readonly test: readonly number[];
  };
}

/** What `pca` returns. */
export interface PcaResult extends SpectraHeader<'pca'> {
  /** Of each component. It includes noise. */
  readonly variance: readonly number[];
  /** The sum of the variances of the neurons. */
  readonly totalVariance: number;
  /** The components. */
  readonly vectors: ComponentVectors;
}

export function headerOf<Analysis extends string>(
  analysis: Analysis,
  recording: Recording,
  neurons: number,
  warnings: readonly Warning[] = [],
): SpectraHeader<Analysis> {
  return { format: 1, analysis, name: nameOf(recording), neurons, frames: framesIn(recording), warnings };
}

/** Checks the options, and prepares the recording and any other that is its control. */
export function prepareInputs<Options extends SvcaOptions>(
  recording: Recording,
  options: Options,
): [Recording, Options] {
  checkOptions(options);
  const control = typeof options.control === 'object' ? prepared(options.control, options) : options.control;
  return [prepared(recording, options), { ...options, control }];
}

/** A noise floor above this hides components that most recordings would show. */
const HIGH_FLOOR = 0.3;

export function floorWarnings(reliable: number, floor: number, options: SampleOptions): Warning[] {
  const more = `all ${reliable} components are above the noise floor, so there may be more; raise --components`;
  const high = `chance alone reaches a reliability of ${floor.toFixed(2)}: the recording is short beside its slowest signals, or it drifts`;
  return [
    ...warnIf(reliable === (options.components ?? DEFAULT_COMPONENTS), 'more-components', more),
    ...warnIf(floor > HIGH_FLOOR, 'high-floor', high),
  ];
}

/** One sample, decomposed and set against its controls. */
export interface Sample extends Decomposition, Pick<SvcaResult, 'controls' | 'floor' | 'reliable' | 'warnings'> {
  readonly halves: Pair<readonly number[]>;
}

export function sampleComponents(recording: Recording, options: SvcaOptions): Sample {
  const { seed = 0, components = DEFAULT_COMPONENTS } = options;
  const uniform = randomStream(seed, 'sample');
  const halves = sampleHalves(recording, options, uniform);
  const frames = splitFrames(range(framesIn(recording)), options, uniform);
  const controls = drawControls(recording, { ...options, neurons: 2 * halves[0].length });
  const found = decompose(tracesOf(recording, halves), frames, components, uniform, progressOf(options, 'SVCA'));
  const floor = noiseFloor(controls);
  const reliable = countAbove(spectrumOf(found).reliability, floor);
  return { ...found, halves, controls, floor, reliable, warnings: floorWarnings(reliable, floor, options) };
}

/** The same, with only the components above the floor. */
export function reliableComponents(recording: Recording, options: SvcaOptions): Sample {
  const sample = sampleComponents(recording, options);
  if (sample.reliable === 0) throw new FitError(`no component of ${nameOf(recording)} is above the noise floor`);
  return truncated(sample, sample.reliable);
}

/** Shared variance components: found between two halves of the neurons, and tested on other frames. */
export function svca(given: Recording, givenOptions: SvcaOptions = {}): SvcaResult {
  const [recording, options] = prepareInputs(given, givenOptions);
  const sample = sampleComponents(recording, options);
  const { controls, floor, reliable } = sample;
  const halves = eachHalf((half) => ({
    neurons: sample.halves[half],
    loadings: toLists(sample.loadings[half]),
    courses: toLists(sample.courses[half]),
  }));
  const header = headerOf('svca', recording, 2 * sample.halves[0].length, sample.warnings);
  return { ...header, ...spectrumOf(sample), controls, floor, reliable, vectors: { halves, ...sample.frames } };
}

/** Of a recording that is prepared already. */
export function principalComponents(recording: Recording, options: SampleOptions): PcaResult {
  const { seed = 0, components = DEFAULT_COMPONENTS } = options;
  const uniform = randomStream(seed, 'pca');
  const neurons = sampleNeurons(recording, options, uniform);
  const activity = centred(neurons.map((neuron) => recording.traces[neuron]));
  const degrees = framesIn(recording) - 1;
  const count = Math.min(components, neurons.length, degrees);
  const { values, left, right } = leadingSingular(transposeOf(activity), count, uniform, progressOf(options, 'PCA'));
  const courses = left.map((course, k) => [...course].map((value) => value * values[k]));
  return {
    ...headerOf('pca', recording, neurons.length),
    variance: values.map((value) => value ** 2 / degrees),
    totalVariance: sum(activity.map((trace) => dot(trace, trace))) / degrees,
    vectors: { neurons, loadings: toLists(right), courses },
  };
}

/** The principal components of a sample of neurons, over all frames. */
export function pca(recording: Recording, options: SampleOptions = {}): PcaResult {
  return principalComponents(...prepareInputs(recording, options));
}
