import { mean } from '../support/statistics.js';

/** A value and its standard error. */
export interface Measurement {
  readonly value: number;
  readonly error: number;
}

/** The length of a run. A bin must be much longer than the autocorrelation time, or the errors come out too small. */
export interface RunLength {
  readonly bins: number;
  readonly samplesPerBin: number;
}

/** Calls `sample`, which returns several quantities, and averages each of them within each bin: one row a bin. */
export function collectBins(sample: () => readonly number[], { bins, samplesPerBin }: RunLength): number[][] {
  return Array.from({ length: bins }, () => {
    const sums = [...sample()];
    for (let count = 1; count < samplesPerBin; count++) sample().forEach((value, index) => (sums[index] += value));
    return sums.map((sum) => sum / samplesPerBin);
  });
}

/** A function of the quantities' means, with its error from leaving out one bin at a time. */
export function jackknife(bins: readonly number[][], estimator: (means: number[]) => number): Measurement {
  const others = bins.length - 1;
  const means = bins[0].map((_, index) => mean(bins.map((bin) => bin[index])));
  const replicas = bins.map((bin) => estimator(means.map((all, index) => all + (all - bin[index]) / others)));
  const center = mean(replicas);
  return { value: estimator(means), error: Math.sqrt(others * mean(replicas.map((value) => (value - center) ** 2))) };
}
