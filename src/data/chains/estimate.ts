// From sums over blocks to a value and its error.

import { dot, extent, sum } from '../../numeric/statistics.js';
import { concatenate } from '../table/table.js';
import { autocorrelation, binned } from './autocorrelation.js';
import type { Sampling } from './blocks.js';
import type { Chain } from './chain.js';
import { withoutCopies } from './copies.js';
import { biasOf, combination, linearise, type Means } from './means.js';

/** One observable at one L and T. */
export interface Estimate {
  readonly value: number;
  readonly error: number;
  readonly sampling: Sampling;
}

/** All the observables at one L and T, and the chains that they come from. */
export interface Point extends Pick<Chain, 'L' | 'T' | 'place'> {
  readonly chains: readonly Chain[];
  /** Those that repeated some rows, and the copies that are not among `chains`. */
  readonly repeating: readonly Chain[];
  readonly estimates: readonly Estimate[];
}

/** Blocks of this many τ are nearly independent. But there must be enough of them, and more than enough only cost time. */
const BLOCK_TAUS = 10;
const [FEWEST_BLOCKS, MOST_BLOCKS] = [16, 256];
/** A shorter chain does not know its own error. */
const SHORTEST_CHAIN = 100;
/** From this many chains, their scatter is a good error, whatever happens within each. */
export const MANY_CHAINS = 20;

/** What all observables from these chains have in common, and the τ of one of them. */
export function samplingOf(chains: readonly Chain[], observable: number): Omit<Sampling, 'shares' | 'position'> {
  const total = (term: (chain: Chain) => number): number => sum(chains.map(term));
  const [samples, blocks] = [total((one) => one.samples), total((one) => one.samples / one.blockLength)];
  const wanted = (BLOCK_TAUS * total((one) => one.tau - 0.5)) / total((one) => one.blockLength);
  return {
    tau: total((one) => one.samples * one.estimates[observable].tau) / samples,
    samples,
    discarded: total((one) => one.discarded),
    runs: JSON.stringify(chains.map((one) => [one.L, one.T, one.settings, one.samples + one.discarded])),
    span: Math.ceil(Math.min(blocks / FEWEST_BLOCKS, Math.max(wanted, blocks / MOST_BLOCKS / chains.length))),
  };
}

/** Each block's sum, less what its number of rows would have on average. */
export function excess(sums: Float64Array, counts: Float64Array): Float64Array {
  const average = sum(sums) / sum(counts);
  return sums.map((value, block) => value - average * counts[block]);
}

/** Whether chains that know their own errors differ by more than those allow, once in 10,000 times. */
export function disagree(chains: readonly Chain[], observable: number): boolean {
  const long = chains.filter(({ samples }) => samples >= SHORTEST_CHAIN).map(({ estimates }) => estimates[observable]);
  if (long.length < 2) return false;
  const values = long.map(({ value }) => value);
  const weights = long.map(({ value, variance }) => 1 / (variance + (1e-12 * value) ** 2));
  const centre = dot(weights, values) / sum(weights);
  const ratio = sum(values.map((value, at) => weights[at] * (value - centre) ** 2)) / (long.length - 1);
  // The cube root of χ²/dof is nearly Gaussian.
  const spread = 2 / (9 * (long.length - 1));
  return Math.cbrt(ratio) > 1 - spread + 3.7 * Math.sqrt(spread);
}

/** A chain's sums of moment j about other shifts. Over n rows, Σ(x + d) = Σx + nd, and Σ(x + d)² = Σx² + 2dΣx + nd². */
function sumsAbout(shifts: Chain['shifts'], chain: Chain, { moments }: Means, j: number): Float64Array {
  const [{ operand, power, about }, { sums, counts }] = [moments[j], chain];
  const d = about === 'shift' ? chain.shifts[operand] - shifts[operand] : 0;
  return sums[j].map(
    (total, block) => total + counts[block] * d ** power + (d && power === 2 ? 2 * d * sums[j - 1][block] : 0),
  );
}

/** The observables from the chains of one L and T, whose rows all count alike. */
export function pointOf(given: readonly Chain[], means: Means): Point {
  const trimmed = withoutCopies(given);
  const chains = trimmed.filter((chain) => chain.samples > 0);
  const { L, T, constants, shifts } = chains[0];
  const counts = concatenate(chains.map((chain) => chain.counts));
  const sums = means.moments.map((_, j) => concatenate(chains.map((chain) => sumsAbout(shifts, chain, means, j))));
  const samples = sum(counts);
  const centres = sums.map((blocks) => sum(blocks) / samples);
  const deviations = sums.map((blocks) => excess(blocks, counts).map((value) => value / samples));

  const estimates = means.observables.map(({ formula }, observable): Estimate => {
    const { value, slopes } = linearise(formula, centres, constants);
    const [shares, sampling] = [combination(deviations, slopes), samplingOf(chains, observable)];
    const within = chains.every((chain) => chain.samples >= SHORTEST_CHAIN)
      ? sum(chains.map((chain) => chain.estimates[observable].variance * (chain.samples / samples) ** 2))
      : autocorrelation(shares).variance;
    let end = 0;
    const byChain = chains.map((chain) => sum(shares.subarray(end, (end += chain.counts.length))));
    const between = (dot(byChain, byChain) * chains.length) / (chains.length - 1);
    const isApart = disagree(chains, observable);
    const variance = isApart || chains.length >= MANY_CHAINS ? Math.max(within, between) : within;
    const span = isApart && chains.length >= MANY_CHAINS ? chains[0].counts.length : sampling.span;
    const shifted = deviations.map((blocks, j) => binned(blocks, span).map((deviation) => centres[j] - deviation));
    const unbiased = value - biasOf(formula, value, shifted, constants);
    const error = variance < (1e-14 * value) ** 2 ? 0 : Math.sqrt(variance);
    return { value: unbiased, error, sampling: { ...sampling, shares, span, position: 0 } };
  });
  const [place] = extent(given.map((chain) => chain.place));
  return { L, T, place, chains, repeating: trimmed.filter(({ repeated }) => repeated > 0), estimates };
}
