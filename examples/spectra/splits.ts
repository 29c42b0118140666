// Which neurons and which times go where.
import { InputError } from 'tfjs-fss';
import { shuffled, type Uniform } from '../simulators/random.js';
import type { Recording } from './recording.js';

/** Two lists of indices, with none in both. */
export type Split = readonly [readonly number[], readonly number[]];

const splitBy = (count: number, isFirst: (index: number) => boolean): Split => {
  const indices = Array.from({ length: count }, (_, index) => index);
  return [indices.filter(isFirst), indices.filter((index) => !isFirst(index))];
};

/**
 * The two pools that samples are drawn from: halves at random, or the two colours of a checkerboard with squares of a
 * given side. That keeps most neighbours, whose signals may leak into each other, on the same side.
 */
export function splitNeurons({ traces, positions }: Recording, square: number | undefined, uniform: Uniform): Split {
  if (square === undefined) {
    const order = shuffled([...traces.keys()], uniform);
    return splitBy(traces.length, (neuron) => order[neuron] % 2 === 0);
  }
  if (!positions) throw new InputError('a checkerboard needs the --positions of the neurons');
  return splitBy(traces.length, (neuron) => {
    const [column, row] = positions[neuron].map((coordinate) => Math.floor(coordinate / square));
    return (column + row) % 2 === 0;
  });
}

/** `size` neurons, half from each pool. */
export function sampleNeurons(pools: Split, size: number, uniform: Uniform): Split {
  if (pools.some(({ length }) => length < size / 2)) {
    const [first, second] = pools.map(({ length }) => length);
    throw new InputError(
      `a sample of ${size} needs ${size / 2} neurons on each side; there are ${first} and ${second}`,
    );
  }
  const [first, second] = pools.map((pool) => shuffled(pool, uniform).slice(0, size / 2));
  return [first, second];
}

/** Training and test times, in alternating chunks. A chunk should outlast the correlations of the activity. */
export function splitTimes(count: number, chunk: number, offset: number): Split {
  return splitBy(count, (time) => Math.floor((time + offset) / chunk) % 2 === 0);
}

/** Rotates each trace in time by its own amount. Each keeps its autocorrelation, and they no longer share anything. */
export function shiftApart(traces: readonly Float32Array[], uniform: Uniform): Float32Array[] {
  return traces.map((trace) => {
    const shift = Math.floor(uniform() * trace.length);
    return trace.map((_, time) => trace[(time + shift) % trace.length]);
  });
}
