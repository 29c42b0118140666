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

const FEWEST = { neurons: 4, frames: 16 };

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
  const { traces, positions, rate = 1, behaviour = [], stimuli = [] } = recording;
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
  for (const { frame } of stimuli) checkWhole(`${name}: the frame of a stimulus`, frame, 0, framesIn(recording) - 1);
}

/** A mean of 0 and a variance of 1, unless it is constant. */
export function standardised(trace: ArrayLike<number>): Float64Array {
  const [values] = centred([trace]);
  const width = Math.sqrt(dot(values, values) / (values.length - 1));
  return values.map((value) => (width > 1e-12 * Math.abs(trace[0]) ? value / width : 0));
}

/** Checks a recording, and then shortens, bins, thins and standardises it as asked. */
export function prepared(recording: Recording, { duration = 1, bin = 1, every = 1, zscore }: Preprocessing): Recording {
  checkRecording(recording);
  checkPositive('the duration', duration, 1);
  const step = checkWhole('the frames in a bin', bin, 1) * checkWhole('the step between frames', every, 1);
  const frames = Math.floor((Math.floor(duration * framesIn(recording)) - bin) / step) + 1;
  if (frames < FEWEST.frames) {
    throw new InputError(`${nameOf(recording)} gives ${frames} frames; it needs at least ${FEWEST.frames}`);
  }
  const offsets = range(bin);
  const resampled = (trace: ArrayLike<number>): ArrayLike<number> =>
    frames === trace.length
      ? trace
      : new Float32Array(frames).map((_, at) => offsets.reduce((total, k) => total + trace[at * step + k], 0) / bin);
  return {
    ...recording,
    traces: recording.traces.map((one) => (zscore ? new Float32Array(standardised(resampled(one))) : resampled(one))),
    rate: recording.rate && recording.rate / step,
    behaviour: recording.behaviour?.map(resampled),
    stimuli: recording.stimuli
      ?.map((one) => ({ ...one, frame: Math.floor(one.frame / step) }))
      .filter(({ frame }) => frame < frames),
  };
}
