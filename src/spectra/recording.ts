import { checkPositive, checkWhole } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { dot, range } from '../numeric/statistics.js';
import { centred } from './matrix.js';

/** The activity of many neurons, and what else is known of the experiment. */
export interface Recording {
  /** What messages and plots call it. */
  readonly name?: string;
  /** One trace for each neuron, with a number for each frame. */
  readonly traces: readonly ArrayLike<number>[];
  /** For each neuron: x, y and perhaps z. */
  readonly positions?: readonly (readonly number[])[];
  /** Frames in a second. Without it, times are in frames. */
  readonly rate?: number;
  /** One trace for each variable of behaviour, on the same frames. */
  readonly behaviour?: readonly ArrayLike<number>[];
  /** Each showing of a stimulus: its first frame, from 0, and which stimulus it was. */
  readonly stimuli?: readonly { readonly frame: number; readonly stimulus: number | string }[];
}

/** What is done to the traces before any analysis. */
export interface Preprocessing {
  /** Give every neuron a variance of 1 first. */
  readonly zscore?: boolean;
  /** Use only this first part of the recording, from 0 to 1. */
  readonly duration?: number;
  /** Average this many frames into one. Other options then count the new frames. */
  readonly bin?: number;
  /** Keep one frame of this many, after any binning. */
  readonly every?: number;
}

export const FEWEST = { neurons: 4, frames: 16 };

export const nameOf = (recording: Recording): string => recording.name ?? 'the recording';
export const framesIn = (recording: Recording): number => recording.traces[0].length;

export function positionsFor(purpose: string, recording: Recording): readonly (readonly number[])[] {
  if (recording.positions) return recording.positions;
  throw new InputError(`${purpose} needs the positions of the neurons, and ${nameOf(recording)} has none`);
}

function checkTraces(what: string, traces: Recording['traces'], frames: number): void {
  traces.forEach((trace, index) => {
    if (trace.length !== frames) throw new InputError(`${what} ${index} has ${trace.length} frames, not ${frames}`);
    for (let frame = 0; frame < frames; frame++) {
      if (!Number.isFinite(trace[frame])) throw new InputError(`${what} ${index} is ${trace[frame]} at frame ${frame}`);
    }
  });
}

function checkRecording(recording: Recording): void {
  const { traces, positions, rate = 1, behaviour = [] } = recording;
  const name = nameOf(recording);
  if (traces.length < FEWEST.neurons) {
    throw new InputError(`${name} has ${traces.length} neurons; it needs at least ${FEWEST.neurons}`);
  }
  checkTraces(`${name}: neuron`, traces, framesIn(recording));
  checkTraces(`${name}: behaviour variable`, behaviour, framesIn(recording));
  if (positions && positions.length !== traces.length) {
    throw new InputError(`${name} has ${positions.length} positions for ${traces.length} neurons`);
  }
  positions?.forEach((place, neuron) => {
    if (place.length >= 2 && place.length === positions[0].length && place.every(Number.isFinite)) return;
    throw new InputError(`${name}: the position of neuron ${neuron} is [${place.join(', ')}]`);
  });
  if (!(rate > 0 && rate < Infinity)) throw new InputError(`${name}: the frame rate must be above 0, not ${rate}`);
}

/** A mean of 0 and a variance of 1, unless it is constant. */
export function standardised(trace: ArrayLike<number>): Float64Array {
  const [values] = centred([trace]);
  const width = Math.sqrt(dot(values, values) / (values.length - 1));
  return values.map((value) => (width > 1e-12 * Math.abs(trace[0]) ? value / width : 0));
}

/** Of `stored` frames, `frames` are made: each the mean of `bin`, and `step` after the last. */
export type Binning = Readonly<Record<'stored' | 'frames' | 'bin' | 'step', number>>;

export function binningOf(stored: number, { duration = 1, bin = 1, every = 1 }: Preprocessing): Binning {
  const kept = Math.floor(checkPositive('the duration', duration, 1) * stored);
  const step = checkWhole('the frames in a bin', bin, 1) * checkWhole('the step between frames', every, 1);
  return { stored, frames: Math.max(0, Math.floor((kept - bin) / step) + 1), bin, step };
}

/** A recording in the new frames. A trace that has them already stays as it is. */
export function binned(recording: Recording, { stored, frames, bin, step }: Binning): Recording {
  const { traces, rate, behaviour, stimuli } = recording;
  for (const { frame } of stimuli ?? [])
    checkWhole(`${nameOf(recording)}: the frame of a stimulus`, frame, 0, stored - 1);
  const offsets = range(bin);
  const binnedTrace = (trace: ArrayLike<number>): ArrayLike<number> =>
    frames === trace.length
      ? trace
      : new Float32Array(frames).map((_, at) => offsets.reduce((total, k) => total + trace[at * step + k], 0) / bin);
  return {
    ...recording,
    traces: traces.map(binnedTrace),
    rate: rate && rate / step,
    behaviour: behaviour?.map(binnedTrace),
    stimuli: stimuli
      ?.map((one) => ({ ...one, frame: Math.floor(one.frame / step) }))
      .filter((one) => one.frame < frames),
  };
}

/** Checks a recording, and then shortens, bins, thins and standardises it as asked. */
export function prepared(given: Recording, options: Preprocessing): Recording {
  checkRecording(given);
  const binning = binningOf(framesIn(given), options);
  if (binning.frames < FEWEST.frames)
    throw new InputError(`${nameOf(given)} gives ${binning.frames} frames; it needs at least ${FEWEST.frames}`);
  const recording = binned(given, binning);
  if (!options.zscore) return recording;
  return { ...recording, traces: recording.traces.map((trace) => new Float32Array(standardised(trace))) };
}
