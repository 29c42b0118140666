// One chain, reduced to the little that is kept of it.
import { InputError } from '../../base/errors.js';
import type { Expression } from '../../numeric/formula/expression.js';
import { mean, sum } from '../../numeric/statistics.js';
import type { ReadOptions } from '../options.js';
import { autocorrelation, binned } from './autocorrelation.js';
import { combination, linearise, momentsOf, type Constants, type Means } from './means.js';
import { histogramOf, twoPeaks, type Histogram } from './peaks.js';
import { discardRule, drifts, thermalisation } from './thermalisation.js';

/** The columns of a chain that are used. */
export interface ChainRows {
  readonly operands: readonly Float64Array[];
  /** Whether it is measured or not, an energy shows the start and a coexistence of phases best. */
  readonly energy: { readonly name: string; readonly values: Float64Array } | null;
  /** Minus the logarithm of a sample's weight: a formula of `T` and of these columns. */
  readonly weight: { readonly formula: Expression; readonly columns: ReadonlyMap<string, Float64Array> } | null;
}

/** Changes every column. One that serves twice, as the energy may, stays one array. */
export function mapRows(rows: ChainRows, change: (values: Float64Array) => Float64Array): ChainRows {
  const { operands, energy, weight } = rows;
  const changed = new Map<Float64Array, Float64Array>();
  const once = (values: Float64Array): Float64Array =>
    changed.get(values) ?? (changed.set(values, change(values)).get(values) as Float64Array);
  return {
    operands: operands.map(once),
    energy: energy && { ...energy, values: once(energy.values) },
    weight: weight && { ...weight, columns: new Map([...weight.columns].map(([name, one]) => [name, once(one)])) },
  };
}

/** The rows of one run at one L and T, in the order of their file. */
export interface RawChain extends ChainRows, Pick<ChainReport, 'source' | 'L' | 'T'> {
  /** The place of its first row among all that were given. */
  readonly place: number;
  /** The values of the names outside the means. */
  readonly constants: Constants;
  /** The values of the columns that may tell one system from another. */
  readonly settings: Readonly<Record<string, number | string>>;
}

/** One whose repeated rows have been taken out. */
export type FreshChain = RawChain & Pick<Chain, 'digest' | 'repeated'>;

/** One column of a chain, for plots. */
export interface ChainColumn {
  /** Its header or formula. */
  readonly name: string;
  /** Whether it was taken for the energy. */
  readonly isEnergy: boolean;
  /** Its means over equal stretches of the whole chain, the discarded start included. */
  readonly trace: readonly number[];
  /** Of the rows that were kept. */
  readonly histogram: Histogram;
  /** If that has two peaks, the lower one's height over that of the valley between them. Otherwise 1. */
  readonly depth: number;
}

/** What was found out about one chain. */
export interface ChainReport {
  /** Its file. */
  readonly source: string;
  /** The system size. */
  readonly L: number;
  /** The temperature that it was run at. */
  readonly T: number;
  /** The rows that were kept. */
  readonly samples: number;
  /** The rows before those. */
  readonly discarded: number;
  /** The longest autocorrelation time of its observables, ½ + Σρ(k), in rows. */
  readonly tau: number;
  /**
   * It `hops` between two states only a few times, still `drifts`, or is `short` for its τ; or a formula `cancels` so
   * many digits of its means that rounding shows. Null if it is sound.
   */
  readonly flaw: 'hops' | 'drifts' | 'short' | 'cancels' | null;
  /** What stands inside the means, and the energy. */
  readonly columns: readonly ChainColumn[];
}

export interface Chain extends Omit<RawChain, keyof ChainRows>, ChainReport {
  /** A byte for each row, by which copies are known. */
  readonly digest: Uint8Array;
  /** How many rows were left out as copies. */
  readonly repeated: number;
  /** The mean of each operand, which its central moments are taken about. */
  readonly shifts: number[];
  /** The whole chain is cut into blocks of this many rows, so that blocks match whatever is discarded. */
  readonly blockLength: number;
  /** How many rows of each block are kept, and each moment's sum over those. */
  readonly counts: Float64Array;
  readonly sums: readonly Float64Array[];
  /** Each observable from this chain alone, with its squared error. */
  readonly estimates: readonly { readonly value: number; readonly variance: number; readonly tau: number }[];
  /** The rows themselves, only for reweighting. */
  readonly kept: ChainRows | null;
}

const BLOCKS = 512;
const TRACE_POINTS = 250;
/** In a chain of fewer τ than this, the error is itself uncertain by a third, and is more often too small. */
export const FEWEST_TAUS = 50;
export const FEWEST_HOPS = 10;

/** The sums of a chain's kept rows over each of its blocks. */
export function blockSums(kept: Float64Array, discarded: number, blockLength: number): Float64Array {
  const sums = new Float64Array(Math.ceil((discarded + kept.length) / blockLength));
  const whole = Math.ceil(discarded / blockLength);
  const head = whole * blockLength - discarded;
  if (head > 0) sums.set(binned(kept.subarray(0, head), head), whole - 1);
  sums.set(binned(kept.subarray(head), blockLength), whole);
  return sums;
}

function stretchMeans(values: Float64Array, most: number): Float64Array {
  const count = Math.min(most, values.length);
  const edge = (at: number): number => Math.round((at * values.length) / count);
  return new Float64Array(count).map((_, at) => mean(values.subarray(edge(at), edge(at + 1))));
}

function columnOf(name: string, isEnergy: boolean, values: Float64Array, discarded: number): ChainColumn {
  const [kept, trace] = [values.subarray(discarded), [...stretchMeans(values, TRACE_POINTS)]];
  const histogram = histogramOf(kept);
  return { name, isEnergy, trace, histogram, depth: twoPeaks(kept, histogram)?.depth ?? 1 };
}

function flawOf(watched: readonly Float64Array[], tau: number): ChainReport['flaw'] {
  const samples = watched[0].length;
  const hopsRarely = (values: Float64Array): boolean =>
    (twoPeaks(values)?.hops ?? Infinity) < Math.min(FEWEST_HOPS, samples / FEWEST_TAUS);
  // So few hops make τ long, which is far quicker to test.
  if (samples < 1000 * tau && watched.some(hopsRarely)) return 'hops';
  if (watched.some((values) => drifts(stretchMeans(values, BLOCKS)))) return 'drifts';
  // A few dozen independent samples can show a τ of 1 or 2 by chance.
  return samples < FEWEST_TAUS * (tau > 2 ? tau : 0.5) ? 'short' : null;
}

/** Whether a value is a small difference of terms of this `size`, whose rounding over many rows reaches its error. */
function cancels({ value, variance, size }: { value: number; variance: number; size: number }): boolean {
  const error = Math.sqrt(variance);
  return error > 0 && size > 1000 * Math.abs(value) && 30 * Number.EPSILON * size > error;
}

/** Cuts a chain's start, finds its autocorrelation times and flaws, and sums it over blocks. */
export function summariseChain(raw: FreshChain, means: Means, discard: ReadOptions['discard']): Chain {
  const { operands, energy, weight, ...origin } = raw;
  const { length } = operands[0];
  // The sign of m may never flip, and that does no harm where only m² is used. A fourth power adds only noise.
  const lowPowers = means.moments.filter(({ power }) => power < 4);
  const watched = [...new Set([...momentsOf(lowPowers, operands), ...(energy ? [energy.values] : [])])];
  const discarded = discardRule(discard)?.(length) ?? Math.max(...watched.map(thermalisation));
  if (discarded >= length)
    throw new InputError(
      `${raw.source}: --discard ${discard} leaves none of the ${length} rows at L = ${raw.L}, T = ${raw.T}`,
    );
  const cut = (values: Float64Array): Float64Array => values.subarray(discarded);

  const kept = mapRows(raw, cut);
  const samples = length - discarded;
  const shifts = kept.operands.map(mean);
  const moments = momentsOf(means.moments, kept.operands, shifts);
  const centres = moments.map(mean);
  const estimates = means.observables.map(({ formula }) => {
    const { value, slopes } = linearise(formula, centres, raw.constants);
    const { tau, variance } = autocorrelation(combination(moments, slopes));
    const size = sum(slopes.map((slope, j) => Math.abs(slope * centres[j])));
    return { value, tau, variance: variance / samples ** 2, size };
  });
  const energyTau = weight && kept.energy ? autocorrelation(kept.energy.values).tau : 0;
  const tau = Math.max(energyTau, ...estimates.map((one) => one.tau));
  const blockLength = Math.ceil(length / BLOCKS);
  const named = operands.map((values, at) => ({ name: means.operands[at], values }));
  if (energy && !operands.includes(energy.values)) named.push(energy);
  return {
    ...origin,
    discarded,
    blockLength,
    samples,
    tau,
    shifts,
    flaw: estimates.some(cancels) ? 'cancels' : flawOf(watched.map(cut), tau),
    columns: named.map(({ name, values }) => columnOf(name, values === energy?.values, values, discarded)),
    counts: blockSums(new Float64Array(samples).fill(1), discarded, blockLength),
    sums: moments.map((values) => blockSums(values, discarded, blockLength)),
    estimates,
    kept: weight && kept,
  };
}

export function reportOf({ source, L, T, samples, discarded, tau, flaw, columns }: Chain): ChainReport {
  return { source, L, T, samples, discarded, tau, flaw, columns };
}
