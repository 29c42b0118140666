// Where in the tissue each reliable component lies.
import { checkPositive } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { dot, mean, range, sum } from '../numeric/statistics.js';
import { headerOf, prepareInputs, reliableComponents, type Sample, type SpectraHeader } from './components.js';
import { centred, dots, type Matrix } from './matrix.js';
import { progressOf, type SvcaOptions } from './options.js';
import { randomStream, shuffled } from './random.js';
import { positionsFor, type Recording } from './recording.js';
import { ascending, boundsOf } from './sampling.js';
import { tracesOf } from './svca.js';

/** Options of `spatialStructure`. */
export interface SpatialOptions extends SvcaOptions {
  /** The part of the neurons, those with the largest loadings, that take part in a component. Default 0.05. */
  readonly participation?: number;
  /** At which to find the local homogeneity. Default: 25 equal steps, up to half the width of the sample. */
  readonly radii?: readonly number[];
}

/** The shape of one component. */
export interface ComponentShape {
  /** Of the sizes of the loadings: 0 if all are equal, 0.414 if they are Gaussian, and near 1 if one neuron has all. */
  readonly gini: number;
  /** The same by Hoyer's measure, which gives 0.202 for many Gaussian loadings. */
  readonly hoyer: number;
  /** The x and y that have half of its shared variance on each side. */
  readonly centre: readonly number[];
  /** The radius about the centre, in x and y, that holds half of its shared variance. */
  readonly extent: number;
  /** For each radius, the part of a participant's neighbours that take part too. Null where none has a neighbour. */
  readonly homogeneity: readonly (number | null)[];
  /** The extent and the homogeneity once the neurons have swapped places at random. */
  readonly control: Pick<ComponentShape, 'extent' | 'homogeneity'>;
  /** The positions of the neurons that take part. */
  readonly participants: readonly (readonly number[])[];
}

/** What `spatialStructure` returns. */
export interface SpatialResult extends SpectraHeader<'spatial'> {
  /** Of the homogeneity, in the units of the positions. */
  readonly radii: readonly number[];
  /** For each reliable component. */
  readonly components: readonly ComponentShape[];
}

type Positions = readonly (readonly number[])[];

const RADII = 25;
/** The homogeneity is averaged over no more participants than this. */
const MOST_CENTRES = 200;

export function gini(values: readonly number[]): number {
  const sizes = ascending(values.map(Math.abs));
  return sum(sizes.map((size, at) => size * (2 * at + 1 - sizes.length))) / (sizes.length * sum(sizes));
}

export function hoyer(values: readonly number[]): number {
  const root = Math.sqrt(values.length);
  return (root - sum(values.map(Math.abs)) / Math.sqrt(dot(values, values))) / (root - 1);
}

/** `centres` are the participants whose neighbours are counted. `radii` rise. */
export function homogeneity(
  positions: Positions,
  participants: ReadonlySet<number>,
  centres: readonly number[],
  radii: readonly number[],
): (number | null)[] {
  const shares: number[][] = radii.map(() => []);
  for (const centre of centres) {
    const [all, taking] = [new Float64Array(radii.length), new Float64Array(radii.length)];
    const [x, y, z = 0] = positions[centre];
    positions.forEach((place, neuron) => {
      const distance = Math.sqrt((place[0] - x) ** 2 + (place[1] - y) ** 2 + ((place[2] ?? 0) - z) ** 2);
      const count = Number(participants.has(neuron));
      for (let at = radii.length - 1; at >= 0 && radii[at] >= distance && neuron !== centre; at--) {
        all[at]++;
        taking[at] += count;
      }
    });
    all.forEach((count, at) => count > 0 && shares[at].push(taking[at] / count));
  }
  return shares.map((list) => (list.length > 0 ? mean(list) : null));
}

function weightedMedian(values: readonly number[], weights: readonly number[]): number {
  let left = sum(weights) / 2;
  const order = range(values.length).sort((a, b) => values[a] - values[b]);
  return values[order.find((at) => (left -= weights[at]) <= 0) ?? order[0]];
}

function extentOf(positions: Positions, weights: readonly number[]): Pick<ComponentShape, 'centre' | 'extent'> {
  const medianOf = (value: (place: readonly number[]) => number): number =>
    weightedMedian(positions.map(value), weights);
  const centre = [0, 1].map((axis) => medianOf((place) => place[axis]));
  return { centre, extent: medianOf(([x, y]) => Math.hypot(x - centre[0], y - centre[1])) };
}

/**
 * Each neuron's part of each component's shared variance: its loading, times its covariance with the other half on
 * the test frames. Unlike the square of the loading, this is zero on average for a neuron that only adds noise.
 */
function contributions(recording: Recording, { halves, loadings, courses, frames }: Sample): number[][] {
  const [first, second] = tracesOf(recording, halves).map((traces, half): Matrix => {
    const covariances = dots(centred(courses[1 - half], frames.test), centred(traces, frames.test));
    return covariances.map((row, k) => row.map((value, at) => value * loadings[half][k][at]));
  });
  return first.map((row, k) => [...row, ...second[k]]);
}

/** The sparsity, the extent and the local homogeneity of each reliable component. */
export function spatialStructure(given: Recording, givenOptions: SpatialOptions = {}): SpatialResult {
  const [recording, options] = prepareInputs(given, givenOptions);
  const { participation = 0.05, seed = 0 } = options;
  const places = positionsFor('the spatial analysis', recording);
  checkPositive('the participation', participation, 0.5);
  for (const radius of options.radii ?? []) checkPositive('a radius', radius);
  if (options.radii?.length === 0) throw new InputError('the list of radii is empty');
  const sample = reliableComponents(recording, options);
  const positions = sample.halves.flat().map((neuron) => places[neuron]);
  const width = Math.max(...boundsOf(positions).map(([low, high]) => high - low));
  const step = Number((width / 2 / RADII).toPrecision(2));
  const radii = ascending(options.radii ?? range(RADII, 1).map((steps) => Number((steps * step).toPrecision(6))));
  const uniform = randomStream(seed, 'places');
  const components = contributions(recording, sample).map((weights, k): ComponentShape => {
    progressOf(options, 'shapes')(k / sample.reliable);
    const loadings = sample.loadings.flatMap((half) => [...half[k]]);
    const order = range(loadings.length).sort((a, b) => Math.abs(loadings[b]) - Math.abs(loadings[a]));
    const participants = order.slice(0, Math.max(2, Math.round(participation * order.length)));
    const centres = shuffled(participants, uniform).slice(0, MOST_CENTRES);
    const among = (some: Positions): (number | null)[] => homogeneity(some, new Set(participants), centres, radii);
    const swapped = shuffled(positions, uniform);
    return {
      gini: gini(loadings),
      hoyer: hoyer(loadings),
      ...extentOf(positions, weights),
      homogeneity: among(positions),
      control: { extent: extentOf(swapped, weights).extent, homogeneity: among(swapped) },
      participants: participants.map((neuron) => positions[neuron]),
    };
  });
  return { ...headerOf('spatial', recording, positions.length, sample.warnings), radii, components };
}
