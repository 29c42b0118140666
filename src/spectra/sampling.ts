// Which neurons are taken, and how they and the frames are split in two.
import { InputError } from '../base/errors.js';
import { extent, range } from '../numeric/statistics.js';
import type { SampleOptions, SvcaOptions } from './options.js';
import { shuffled, type Uniform } from './random.js';
import { nameOf, positionsFor, type Recording } from './recording.js';

/** One thing for each half of the neurons. */
export type Pair<Item> = readonly [Item, Item];

export interface Frames {
  readonly training: readonly number[];
  readonly test: readonly number[];
}

/** How often a random field of view is placed anew, if it holds too few neurons. */
const PLACINGS = 100;

export const eachHalf = <Item>(make: (half: number) => Item): Pair<Item> => [make(0), make(1)];
export const ascending = (numbers: readonly number[]): number[] => numbers.toSorted((a, b) => a - b);

/** The least and the greatest x, and the same of y. */
export function boundsOf(positions: readonly (readonly number[])[]): number[][] {
  return [0, 1].map((axis) => extent(positions.map((place) => place[axis])));
}

/** The neurons in the field of view, in the order in which they are to be taken. */
function candidates(recording: Recording, fov: SampleOptions['fov'], uniform: Uniform): number[] {
  const all = shuffled(range(recording.traces.length), uniform);
  if (fov === undefined) return all;
  const positions = positionsFor('a field of view', recording);
  const bounds = boundsOf(positions);
  if (fov === 'expand') {
    const [x, y] = bounds.map(([low, high]) => (low + high) / 2);
    const distances = positions.map((place) => Math.hypot(place[0] - x, place[1] - y));
    return all.sort((a, b) => distances[a] - distances[b]);
  }
  const corner = bounds.map(([low, high]) => low + uniform() * Math.max(0, high - low - fov));
  return all.filter((one) =>
    corner.every((low, axis) => positions[one][axis] >= low && positions[one][axis] <= low + fov),
  );
}

/** A checkerboard keeps most neighbours, whose signals may leak into each other, in the same half. */
function halved(
  recording: Recording,
  order: readonly number[],
  options: SvcaOptions,
  uniform: Uniform,
): Pair<number[]> {
  const { checkerboard, neurons = Infinity } = options;
  const mixed = shuffled(order.slice(0, neurons), uniform);
  const pools = eachHalf((half) => {
    if (checkerboard === undefined) return mixed.filter((_, at) => at % 2 === half);
    const positions = positionsFor('a checkerboard', recording);
    const square = (neuron: number, axis: number): number => Math.floor(positions[neuron][axis] / checkerboard);
    return order.filter((neuron) => ((square(neuron, 0) + square(neuron, 1)) & 1) === half);
  });
  const size = Math.min(neurons / 2, pools[0].length, pools[1].length);
  return eachHalf((half) => ascending(pools[half].slice(0, size)));
}

/** The first sample that `draw` gives with enough neurons. */
function drawUntilEnough(recording: Recording, options: SvcaOptions, draw: () => number[]): number[] {
  const { fov, checkerboard, neurons = 4 } = options;
  let most = 0;
  for (let placing = 0; placing < (typeof fov === 'number' ? PLACINGS : 1); placing++) {
    const sample = draw();
    if (sample.length >= neurons) return sample;
    most = Math.max(most, sample.length);
  }
  const inField = typeof fov === 'number' ? ` in a field of view of ${fov}` : '';
  const onBoard = checkerboard === undefined ? '' : ` with as many on each colour of squares of ${checkerboard}`;
  throw new InputError(`a sample needs ${neurons} neurons, and ${nameOf(recording)} gives ${most}${inField}${onBoard}`);
}

export function sampleNeurons(recording: Recording, options: SampleOptions, uniform: Uniform): number[] {
  const draw = (): number[] => candidates(recording, options.fov, uniform).slice(0, options.neurons);
  return ascending(drawUntilEnough(recording, options, draw));
}

/** Two equal halves, each in the order of the recording. */
export function sampleHalves(recording: Recording, options: SvcaOptions, uniform: Uniform): Pair<number[]> {
  if ((options.neurons ?? 0) % 2 !== 0) {
    throw new InputError(`a sample is cut in halves, so its size must be even, not ${options.neurons}`);
  }
  const draw = (): number[] => halved(recording, candidates(recording, options.fov, uniform), options, uniform).flat();
  const sample = drawUntilEnough(recording, options, draw);
  return [sample.slice(0, sample.length / 2), sample.slice(sample.length / 2)];
}

export const chunkOf = (frames: number, { chunk }: SvcaOptions): number =>
  chunk ?? Math.min(400, Math.ceil(frames / 40));

/** Chunks of training and test frames take turns, from a random start. */
export function splitFrames(frames: readonly number[], options: SvcaOptions, uniform: Uniform): Frames {
  const [chunk, { trainFraction = 0.5 }] = [chunkOf(frames.length, options), options];
  const needed = Math.ceil(2 / Math.min(trainFraction, 1 - trainFraction) - 1e-9) * chunk;
  if (frames.length < Math.max(16, needed)) {
    throw new InputError(`chunks of ${chunk} need ${Math.max(16, needed)} frames, and there are ${frames.length}`);
  }
  const offset = Math.floor(uniform() * needed);
  const isTraining = (at: number): boolean => {
    const index = Math.floor((at + offset) / chunk);
    return Math.floor((index + 1) * trainFraction) > Math.floor(index * trainFraction);
  };
  return { training: frames.filter((_, at) => isTraining(at)), test: frames.filter((_, at) => !isTraining(at)) };
}
