import type { Warning } from '../base/warning.js';
import type { ChainReport } from '../data/chains/chain.js';
import { CriticalData } from '../data/critical-data.js';
import type { ReadOptions } from '../data/options.js';

/** One observable at one L and T. */
export interface MeasuredPoint {
  /** `A` if there is only one, and otherwise its formula as a name, such as `binder_m`. */
  readonly observable: string;
  /** The system size. */
  readonly L: number;
  /** The temperature. */
  readonly T: number;
  /** The function of the means, less its bias. */
  readonly value: number;
  /** Its standard error. */
  readonly error: number;
  /** Its autocorrelation time ½ + Σρ(k), in rows: 0.5 for independent samples. */
  readonly tau: number;
  /** The rows that it was made from. */
  readonly samples: number;
  /** The rows that were left out at the start of its chains. */
  readonly discarded: number;
}

/** What `measure` returns. Plain data; `fss measure --json` prints all of it but each chain's `columns`. */
export interface Measurement {
  /** The version of this layout. */
  readonly format: 1;
  /** Observable by observable, in order of L and then of T. */
  readonly points: readonly MeasuredPoint[];
  /** In order of L and then of T. */
  readonly chains: readonly ChainReport[];
  /** How the files were read, in words. */
  readonly notes: readonly string[];
  /** The chains that cannot be trusted, and what reading had to skip. */
  readonly warnings: readonly Warning[];
}

/**
 * Turns Markov chains into a table of observables with errors. `CriticalData.fromFile` takes the same options, and also
 * keeps the correlations of the points, for a fit.
 */
export async function measure(paths: string | readonly string[], options: ReadOptions = {}): Promise<Measurement> {
  const data = await CriticalData.fromFile(paths, { ...options, discard: options.discard ?? 'auto' });
  const points = data.series.flatMap(({ name, columns: { L, T, A, dA }, sampling = [] }) =>
    sampling.map(({ tau, samples, discarded }, i) => ({
      observable: name,
      L: L[i],
      T: T[i],
      value: A[i],
      error: dA[i],
      tau,
      samples,
      discarded,
    })),
  );
  return { format: 1, points, chains: data.chains, notes: data.notes, warnings: data.warnings };
}
