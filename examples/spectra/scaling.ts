// From the spectra at each N to their exponent, and to the growth of the reliable dimension.
import { analyze, CriticalData, FitError, type Result } from 'tfjs-fss';
import type { Measurement } from '../simulators/jackknife.js';
import { mean, standardDeviation } from '../support/statistics.js';
import type { Spectrum } from './svca.js';
import type { Level } from './sweep.js';

/** The noise floor lies this many standard deviations above the shuffled controls. */
const SIGNIFICANCE = 4;
/** What a collapse needs above the floor. */
const FEWEST = { sizes: 3, components: 4 };

/** One number for each component of a spectrum. */
export type Quantity = (spectrum: Spectrum) => readonly number[];

export const sharedVariance: Quantity = ({ shared }) => shared;
/** The part of each component's variance that is shared. */
export const reliability: Quantity = ({ shared, total }) => shared.map((value, rank) => value / (total[rank] || 1));

function meanWithError(values: readonly number[]): Measurement {
  return { value: mean(values), error: standardDeviation(values) / Math.sqrt(values.length) };
}

/** For each component, the mean over the samples. */
export function averaged({ spectra }: Level, quantity: Quantity): Measurement[] {
  const samples = spectra.map(quantity);
  return samples[0].map((_, rank) => meanWithError(samples.map((sample) => sample[rank])));
}

/** The reliability that chance does not reach. */
export function noiseFloor(levels: readonly Level[]): number {
  const chance = levels.flatMap(({ control }) => reliability(control));
  return mean(chance) + SIGNIFICANCE * standardDeviation(chance);
}

/** How many components come before the first that sinks to the floor. */
export function countAbove(level: Level, floor: number): number {
  const components = averaged(level, reliability);
  const first = components.findIndex(({ value }) => !(value > floor));
  return first < 0 ? components.length : first;
}

/** How many components have more shared variance than not. */
export function reliableDimension({ spectra }: Level): Measurement {
  return meanWithError(spectra.map((spectrum) => reliability(spectrum).filter((share) => share > 0.5).length));
}

/** L is the number of neurons N, and T the rank k. The library averages the samples, and finds their errors. */
function toData(levels: readonly Level[], floor: number, name: string, quantity: Quantity): CriticalData {
  const values = levels.flatMap((level) => {
    const count = countAbove(level, floor);
    const samples = level.spectra.map((spectrum) => quantity(spectrum).slice(0, count));
    return samples.flatMap((sample) => sample.map((value, index) => [level.size, index + 1, value]));
  });
  const columns = { L: 'N', T: 'k', A: name, dA: 'none' };
  return CriticalData.fromDataFrame({ columns: ['N', 'k', name], values }, { columns });
}

/**
 * Two collapses of the components above the floor. The reliability is R = F(k/N^z), so the number of components above
 * any given reliability grows as N^z. The shared variance is S = N k^-alpha G(k/N^z).
 * S alone would hardly fix z, as a pure power law collapses at every z; so the second takes z from the first.
 */
export async function collapseSpectra(
  levels: readonly Level[],
  floor: number,
  seed: number,
): Promise<{ growth: Result; spectrum: Result }> {
  const usable = levels.filter((level) => countAbove(level, floor) >= FEWEST.components);
  if (usable.length < FEWEST.sizes) {
    throw new FitError(
      `No collapse: it needs ${FEWEST.sizes} sizes with ${FEWEST.components} components above the floor.`,
    );
  }
  const common = { x: 'log(k/N^z)', seed } as const;
  const growth = await analyze(toData(usable, floor, 'R', reliability), { ...common, y: 'A' });
  const fix = { z: growth.parameters.z.value };
  const spectrum = await analyze(toData(usable, floor, 'S', sharedVariance), { ...common, y: 'A*k^alpha/N', fix });
  return { growth, spectrum };
}
