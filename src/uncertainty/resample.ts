import { seededRandom, type Random } from '../numeric/random.js';
import { dot, mean, standardDeviation } from '../numeric/statistics.js';
import { columnOf, overPoints, withColumn } from '../scaling/columns.js';
import { correlationsAmong } from '../scaling/noise/correlation.js';
import type { ChainBlocks } from '../scaling/noise/noise.js';
import type { Problem } from '../scaling/problem.js';
import type { Bootstrap } from './bootstrap-summary.js';

/** The mean of redrawn samples, less their own mean, over the standard deviation that this has. */
function redrawn(samples: Float64Array, random: Random): number {
  const [centre, n] = [mean(samples), samples.length];
  let total = 0;
  for (let draw = 0; draw < n; draw++) total += samples[random.index(n)] - centre;
  return total / (standardDeviation(samples) * Math.sqrt(n - 1)) || 0;
}

/**
 * A bootstrap replica of a problem: A plus noise of `errorScale` times its error, with the points' correlations. The
 * noise is that of redrawn raw samples where there are any, and otherwise Gaussian. Chains are redrawn in blocks, alike
 * for all points that come from them, which gives those their correlations. It depends only on the key.
 */
export function resample(problem: Problem, errorScale: number, key: readonly [seed: number, replica: number]): Problem {
  const { series } = problem.noise;
  const independent = problem.observables.flatMap(({ points }, index) => {
    const random = seededRandom(key[0], 'replica', key[1], index);
    return Array.from(points.rows, (row) => {
      const samples = series[index].samples?.[row];
      return samples instanceof Float64Array && samples.length > 1 ? redrawn(samples, random) : random.normal();
    });
  });
  const noise = correlationsAmong(problem).colour(Float64Array.from(independent));
  const draws = new Map<string, Float64Array>();
  const fromBlocks = ({ runs, noise: blocks }: ChainBlocks): number => {
    let counts = draws.get(runs);
    if (!counts) {
      const random = seededRandom(key[0], 'blocks', key[1], runs);
      draws.set(runs, (counts = new Float64Array(blocks.length)));
      for (let draw = 0; draw < counts.length; draw++) counts[random.index(counts.length)]++;
    }
    return dot(counts, blocks);
  };
  let at = 0;
  const A = overPoints(problem, ({ columns, rows }, index) =>
    columns.A.map((value, i) => {
      const [samples, drawn] = [series[index].samples?.[rows[i]], noise[at++]];
      const pull = samples && 'runs' in samples ? fromBlocks(samples) : drawn;
      return value + errorScale * series[index].errors[rows[i]] * pull;
    }),
  );
  return withColumn(problem, 'A', A);
}

/** What the replicas of a problem are drawn from. */
export function replicaKind({ noise }: Problem): Bootstrap['kind'] {
  return noise.series.some(({ samples }) => samples) ? 'samples' : 'parametric';
}

/** How far some estimates move from a problem to its replica, to first order, given their slopes by each A. */
export function firstOrderShifts(slopes: readonly Float64Array[], problem: Problem, replica: Problem): number[] {
  const original = columnOf(problem, 'A');
  const changes = columnOf(replica, 'A').map((value, i) => value - original[i]);
  return slopes.map((row) => dot(row, changes));
}
