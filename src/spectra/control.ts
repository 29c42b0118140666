// What chance gives: SVCA of two halves that keep their own structure, and cannot share anything.
import { InputError } from '../base/errors.js';
import { gather, mean, range } from '../numeric/statistics.js';
import { progressOf, type SvcaOptions } from './options.js';
import { randomStream, shuffled, type Uniform } from './random.js';
import { framesIn, nameOf, type Recording } from './recording.js';
import { chunkOf, eachHalf, sampleHalves, splitFrames, type Pair } from './sampling.js';
import { decompose, spectrumOf, tracesOf, type Traces } from './svca.js';

/** Chance does most for the leading components, so a control finds no more than these. */
export const CONTROL_COMPONENTS = 16;
/** The noise floor lies this many standard deviations above the controls. */
const SIGNIFICANCE = 4;
/** It rests on at least this many of their reliabilities. */
export const CONTROL_VALUES = 32;

/** For each frame, the one that takes its place. No frame stays where it was. */
export function displacedFrames(frames: number, options: SvcaOptions, uniform: Uniform): number[] {
  if (options.control !== 'shuffle') {
    const shift = Math.floor(frames * (0.25 + uniform() / 2));
    return range(frames).map((frame) => (frame + shift) % frames);
  }
  const chunk = chunkOf(frames, options);
  const order = shuffled(range(Math.ceil(frames / chunk)), uniform);
  const next = new Map(order.map((index, at) => [index, order[(at + 1) % order.length]]));
  return range(frames).map((frame) => ((next.get(Math.floor(frame / chunk)) ?? 0) * chunk + (frame % chunk)) % frames);
}

export function reordered(traces: Traces, frames: readonly number[]): Traces {
  return traces.map((trace) => new Float32Array(gather(trace, frames)));
}

function unrelatedHalves(recording: Recording, options: SvcaOptions, uniform: Uniform): Pair<Traces> {
  const { control } = options;
  const [first, second] = tracesOf(recording, sampleHalves(recording, options, uniform));
  if (typeof control !== 'object')
    return [first, reordered(second, displacedFrames(framesIn(recording), options, uniform))];
  if (control.traces.length < first.length) {
    throw new InputError(
      `the control needs ${first.length} neurons, and ${nameOf(control)} has ${control.traces.length}`,
    );
  }
  const common = range(Math.min(framesIn(recording), framesIn(control)));
  const others = shuffled(control.traces, uniform).slice(0, first.length);
  return eachHalf((half) => reordered([first, others][half], common));
}

/** The reliabilities of some controls, each from a sample of its own. The floor will rest on `sizes` such calls. */
export function drawControls(recording: Recording, options: SvcaOptions, sizes = 1): number[][] {
  const { seed = 0, neurons = 0 } = options;
  const uniform = randomStream(seed, 'control', neurons);
  const draws = Math.ceil(CONTROL_VALUES / sizes / Math.min(CONTROL_COMPONENTS, neurons >> 2));
  return range(draws).map((draw) => {
    const halves = unrelatedHalves(recording, options, uniform);
    const frames = splitFrames(range(halves[0][0].length), options, uniform);
    const report = progressOf(options, `control, N = ${neurons}`, draw, draws);
    return [...spectrumOf(decompose(halves, frames, CONTROL_COMPONENTS, uniform, report)).reliability];
  });
}

/** The reliability that chance does not reach. */
export function noiseFloor(controls: readonly (readonly number[])[]): number {
  const values = controls.flat();
  const [centre, square] = [mean(values), mean(values.map((value) => value ** 2))];
  return Math.max(0, centre) + SIGNIFICANCE * Math.sqrt(Math.max(0, square - centre ** 2));
}
