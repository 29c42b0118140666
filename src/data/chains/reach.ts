// How far from its own T the samples of a run can be reweighted.
import { InputError } from '../../base/errors.js';
import { compileFormulas } from '../../numeric/formula/evaluate.js';
import { dot, standardDeviation, sum } from '../../numeric/statistics.js';
import { concatenate } from '../table/table.js';
import type { Chain } from './chain.js';
import { thinned } from './peaks.js';

export interface Reach {
  readonly low: number;
  readonly high: number;
  /** The change of T that shifts the energy by one standard deviation. */
  readonly unit: number;
}

/** A run reaches as far as this share of its samples still counts. For a Gaussian energy that is 0.83 units. */
const LEAST_SHARE = 0.5;
/**
 * An error rests on the squares of the weights, and comes out too small where a few samples carry those. So this many
 * independent samples must count for the squares too, or half of those of a very short run.
 */
const FEWEST_SAMPLES = 100;
const [STEP, MOST_STEPS] = [0.1, 20];
const SAMPLE = 10_000;

/** u(T) for the samples of some chains, end to end, or for `most` of them. Each call overwrites the last one's array. */
export function energiesOf(chains: readonly Chain[], most = Infinity): (T: number) => Float64Array {
  const weights = chains.flatMap(({ kept }) => kept?.weight ?? []);
  const [{ formula, columns }] = weights;
  const joined = [...columns.keys()].map(
    (name) => [name, thinned(concatenate(weights.flatMap((one) => one.columns.get(name) ?? [])), most)] as const,
  );
  const evaluate = compileFormulas([formula], Object.fromEntries(joined), joined[0][1].length, ['T']);
  return (T) => evaluate([T])[0];
}

/** exp(offset - u), normalised to add up to 1. */
export function weightsOf(offsets: Float64Array, u: Float64Array): Float64Array {
  const w = new Float64Array(u.length);
  let most = -Infinity;
  let total = 0;
  for (let n = 0; n < w.length; n++) if (offsets[n] - u[n] > most) most = offsets[n] - u[n];
  for (let n = 0; n < w.length; n++) total += w[n] = Math.exp(offsets[n] - u[n] - most);
  for (let n = 0; n < w.length; n++) w[n] /= total;
  return w;
}

/** Of samples with weights w, (Σw)²/Σw² count. */
const countingShare = (w: Float64Array): number => sum(w) ** 2 / dot(w, w) / w.length;

/** The reach of the chains of one L and T. */
export function reachOf(chains: readonly Chain[]): Reach {
  const { T, source } = chains[0];
  const energies = energiesOf(chains, SAMPLE);
  const atT = energies(T).slice();
  const nudge = 1e-6 * (Math.abs(T) || 1);
  const unit = nudge / standardDeviation(energies(T + nudge).map((u, n) => u - atT[n]));
  if (!atT.every(Number.isFinite))
    throw new InputError(`${source}: the formula of --reweight is not finite at T = ${T}`);
  // A frozen run says nothing of any other T.
  if (!(unit < 1e6 * (Math.abs(T) || 1))) return { low: T, high: T, unit: Infinity };

  const independent = sum(chains.map(({ samples, tau }) => samples / (2 * tau)));
  const leastOfSquares = Math.min(FEWEST_SAMPLES / independent, LEAST_SHARE);
  const hasPole = !energies(0).every(Number.isFinite);
  const isWithin = (other: number): boolean => {
    if (hasPole && !(other / T > 0.5 && other / T < 2)) return false;
    const weights = weightsOf(atT, energies(other));
    return countingShare(weights) >= LEAST_SHARE && countingShare(weights.map((w) => w * w)) >= leastOfSquares;
  };
  const [low, high] = [-STEP * unit, STEP * unit].map((step) => {
    let count = 0;
    while (count < MOST_STEPS && isWithin(T + (count + 1) * step)) count++;
    return T + count * step;
  });
  return { low, high, unit };
}
