// The runs of one size, joined into curves.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { warning, type Warning } from '../../base/warning.js';
import { clamp, dot, extent, linspace, mean, sum } from '../../numeric/statistics.js';
import { concatenate } from '../table/table.js';
import { autocorrelation, binned } from './autocorrelation.js';
import { blockSums, type Chain } from './chain.js';
import { excess, samplingOf, type Estimate, type Point } from './estimate.js';
import { mix } from './free-energies.js';
import { biasOf, combination, linearise, momentsOf, type Means } from './means.js';
import { energiesOf, reachOf, weightsOf, type Reach } from './reach.js';

/** The spacing of the grid, in units of the reach, and the most points that a stretch gets unasked. */
const [SPACING, MOST_POINTS] = [0.3, 40];
/** Runs whose own means miss the joined curve by more errors than this, in the root mean square, contradict the weights. */
const WORST_MISS = 3;

type Run = Point & Reach;

/** Σ v(n)·p(n, k) over the samples n, for each run k but the first, whose free energy is held. */
function byRun(values: Float64Array, shares: Float64Array, K: number): Float64Array {
  const totals = new Float64Array(K);
  for (let k = 1; k < K; k++) {
    let total = 0;
    for (let n = 0; n < values.length; n++) total += values[n] * shares[n * K + k];
    totals[k] = total;
  }
  return totals;
}

/**
 * The observables at any T, from runs that overlap. A sample has the weight w ∝ c·exp(-u(T))/density, and c = 1/2τ.
 * To first order it moves an observable by w·φ + c·p·H⁻¹·Σ(w·φ·p), where φ is its own deviation. The second term is what
 * it does through the free energies. The error is that of the sum of those, by the Γ-method within each run.
 */
function curveOf(runs: readonly Run[], means: Means): (T: number, position: number) => Estimate[] {
  const chains = runs.flatMap((run) => run.chains);
  const { L, constants, shifts } = chains[0];
  const starts = runs.reduce((all, run) => [...all, all[all.length - 1] + run.estimates[0].sampling.samples], [0]);
  const N = starts[runs.length];
  if (N * runs.length > LIMITS.cells) {
    throw new InputError(
      `L = ${L} has too much to reweight: ${N} samples times ${runs.length} temperatures, and the limit is ${LIMITS.cells}. Keep fewer with --where`,
    );
  }
  const worths = runs.map((run) => 0.5 / mean(run.chains.map(({ tau }) => tau)));
  const energies = energiesOf(chains);
  const mixture = mix({ starts, worths, energies: (k) => energies(runs[k].T) });
  if (!mixture) throw new InputError(`the runs of L = ${L} cannot be joined; check the formula of --reweight`);
  const c = concatenate(worths.map((worth, k) => new Float64Array(starts[k + 1] - starts[k]).fill(worth)));
  const offsets = c.map((worth, n) => Math.log(worth) - mixture.logDensity[n]);
  const operands = means.operands.map((_, at) => concatenate(chains.flatMap(({ kept }) => kept?.operands[at] ?? [])));
  const moments = momentsOf(means.moments, operands, shifts);

  const counts = runs.map((run) => concatenate(run.chains.map((chain) => chain.counts)));
  /** The sums over each block, less their run's average. */
  const overBlocks = (values: Float64Array): Float64Array => {
    let end = 0;
    const sumsOf = (one: Chain): Float64Array =>
      blockSums(values.subarray(end, (end += one.samples)), one.discarded, one.blockLength);
    return concatenate(runs.map((run, k) => excess(concatenate(run.chains.map(sumsOf)), counts[k])));
  };
  const scratch = new Float64Array(N);
  const pulls = runs.map((_, k) => {
    for (let n = 0; n < N; n++) scratch[n] = c[n] * mixture.shares[n * runs.length + k];
    return overBlocks(scratch);
  });
  const samplings = means.observables.map((_, observable) => samplingOf(chains, observable));

  return (T, position) => {
    const w = weightsOf(offsets, energies(T));
    const [deviations, pushes] = [[] as Float64Array[], [] as Float64Array[]];
    const centres = moments.map((values) => {
      const centre = dot(w, values);
      for (let n = 0; n < N; n++) scratch[n] = w[n] * (values[n] - centre);
      deviations.push(overBlocks(scratch));
      pushes.push(mixture.solve(byRun(scratch, mixture.shares, runs.length)));
      return centre;
    });
    const [weights, here] = [overBlocks(w), { ...constants, T }];
    return means.observables.map(({ formula }, observable) => {
      const { value, slopes } = linearise(formula, centres, here);
      const shares = combination([...deviations, ...pulls], [...slopes, ...combination(pushes, slopes)]);
      let end = 0;
      const variances = counts.map(({ length }) => autocorrelation(shares.subarray(end, (end += length))).variance);
      const { span } = samplings[observable];
      const lost = binned(weights, span);
      const shifted = deviations.map((blocks, j) =>
        binned(blocks, span).map((part, b) => centres[j] - part / (1 - lost[b])),
      );
      const sampling = { ...samplings[observable], shares, position };
      return { value: value - biasOf(formula, value, shifted, here), error: Math.sqrt(sum(variances)), sampling };
    });
  };
}

/** Runs in order of T, cut wherever the reach of those below ends before that of the next begins. */
function stretchesOf(runs: readonly Run[]): Run[][] {
  const stretches: Run[][] = [];
  for (const run of runs) {
    const last = stretches.at(-1);
    if (last?.some(({ high }) => high >= run.low)) last.push(run);
    else stretches.push([run]);
  }
  return stretches;
}

/** A right formula makes the joined curve pass through each run's own means. */
function contradicts(runs: readonly Run[], curve: ReturnType<typeof curveOf>): boolean {
  const miss = (joined: Estimate, alone: Estimate): number =>
    (joined.value - alone.value) / Math.max(joined.error, alone.error) || 0;
  const misses = runs.flatMap(({ T, estimates }) => curve(T, 0).map((joined, at) => miss(joined, estimates[at])));
  return dot(misses, misses) > WORST_MISS ** 2 * misses.length;
}

/**
 * Reweights the runs of one size, which are in order of T, to an even grid over their reach. Runs that do not overlap
 * are not joined, and the grid has a gap there. `count` is the number of points, if the user chose it.
 */
function gridOf(runs: readonly Run[], means: Means, count: number | undefined, warnings: Warning[]): Point[] {
  const [{ L }] = runs;
  const stretches = stretchesOf(runs).map((joined) => {
    const [low, high] = extent(joined.flatMap((run) => [run.low, run.high]));
    return { joined, low, high, length: (high - low) * mean(joined.map(({ unit }) => 1 / unit)) };
  });
  if (stretches.length > 1) {
    const gaps = stretches.slice(1).map(({ joined }, at) => `${stretches[at].joined.at(-1)?.T} and ${joined[0].T}`);
    const message = `the runs of L = ${L} do not overlap between T = ${gaps.join(', ')}, so the grid has a gap there; add runs in between`;
    warnings.push(warning('no-overlap', message));
  }
  const whole = sum(stretches.map(({ length }) => length));
  return stretches.flatMap(({ joined, low, high, length }): Point[] => {
    if (!(length > 0)) return joined;
    const curve = curveOf(joined, means);
    if (joined.length > 1 && contradicts(joined, curve)) {
      const message = `reweighted, the runs of L = ${L} contradict one another. The formula of --reweight must be minus the logarithm of the whole system's weight, such as L^2*e/T for an energy e per site`;
      warnings.push(warning('wrong-weights', message));
    }
    const wanted = count ? (count * length) / whole : clamp(1 + length / SPACING, 3, MOST_POINTS);
    const places = linspace(low, high, Math.max(1, Math.round(wanted)));
    // Short numbers, rounded towards the middle.
    const scale = 10 ** Math.ceil(Math.log10((100 * places.length) / (high - low)));
    const chains = joined.flatMap((run) => run.chains);
    return places
      .map((T) => (T < (low + high) / 2 ? Math.ceil(T * scale) : Math.floor(T * scale)) / scale)
      .map((T) => ({ ...joined[0], T, chains, estimates: curve(T, (length * (T - low)) / (high - low)) }));
  });
}

/** Reweights each size of each system. Its points are numbered afresh, in order of L and then of T. */
export function reweight(
  sizes: readonly Point[][],
  means: Means,
  count?: number,
): { points: Point[]; warnings: Warning[] } {
  const reaching = sizes.map((points) => points.map((point): Run => ({ ...point, ...reachOf(point.chains) })));
  const warnings: Warning[] = [];
  const grid = reaching.flatMap((runs) => gridOf(runs, means, count, warnings)).sort((a, b) => a.L - b.L || a.T - b.T);
  // The energy of a larger system fluctuates more, so its runs reach less far. With one per site, they would seem to reach further.
  const [smallest, largest] = [reaching[0], reaching[sizes.length - 1]];
  const unitOf = (runs: readonly Run[]): number => Math.min(...runs.map(({ unit }) => unit));
  if (largest[0].L > smallest[0].L && unitOf(largest) > unitOf(smallest)) {
    const message = `the formula of --reweight fluctuates less at L = ${largest[0].L} than at L = ${smallest[0].L}. It needs the energy of the whole system, such as L^2*e/T for an energy e per site`;
    warnings.push(warning('wrong-weights', message));
  }
  return { points: grid.map((point, place) => ({ ...point, place })), warnings };
}
