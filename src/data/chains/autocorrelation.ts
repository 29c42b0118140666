import { dot } from '../../numeric/statistics.js';

/** Wolff's S: how many times slower than τ suggests the tail of ρ is taken to decay. */
const TAIL = 2;
/** A series is binned, by `BINNING`, if its window is still open at this lag or its 2τ is over `SMOOTH`. So the time is linear. */
const [MOST_LAG, SMOOTH] = [24, 2.5];
const BINNING = 4;
/** Fewer values say nothing of their correlation, and are taken as independent. */
export const FEWEST_VALUES = 20;

export function centred(values: Float64Array): Float64Array {
  // Equal values must give exactly zero, which their rounded mean would spoil.
  const [first, out] = [values[0], new Float64Array(values.length)];
  let total = 0;
  for (let i = 0; i < out.length; i++) total += values[i] - first;
  const shift = total / out.length;
  for (let i = 0; i < out.length; i++) out[i] = values[i] - first - shift;
  return out;
}

/** The sums of each `length` values in turn. The last may have fewer. */
export function binned(values: Float64Array, length: number): Float64Array {
  const sums = new Float64Array(Math.ceil(values.length / length));
  for (let bin = 0, i = 0; bin < sums.length; bin++) {
    let total = 0;
    for (const end = Math.min(values.length, i + length); i < end; i++) total += values[i];
    sums[bin] = total;
  }
  return sums;
}

const lagged = (series: Float64Array, lag: number): number => dot(series.subarray(lag), series);

/**
 * The variance of the sum of a centred series, Γ(0) + 2·Σ Γ(k) up to the window W at which the tail that is cut off,
 * exp(-W/τ), falls below the noise that is let in, τ/√(W·n). Null if the series is better binned first.
 */
function windowed(series: Float64Array, mostLag: number): { variance: number; noise: number } | null {
  const [n, first] = [series.length, lagged(series, 0)];
  let total = first;
  for (let W = 1; W <= mostLag; W++) {
    total += 2 * lagged(series, W);
    const decay = total > first ? TAIL / Math.log((total + first) / (total - first)) : 0;
    // Taking off the mean has lowered each Γ(k) by the variance of that mean.
    if (decay === 0 || Math.exp(-W / decay) < decay / Math.sqrt(W * n) || 2 * W >= n)
      return { variance: total * (1 + (2 * W + 1) / n), noise: Math.sqrt((4 * W + 2) / n) };
    if (mostLag < n / 2 && total > SMOOTH * first) break;
  }
  return null;
}

/**
 * The integrated autocorrelation time τ = ½ + Σρ(k), at least ½, and the variance of the sum of the values, by the
 * Γ-method (Wolff, hep-lat/0306017). A weak slow mode under fast noise closes the window too early, so the method is
 * repeated on ever longer bins, and their answer is taken where it is larger by three of its own errors.
 */
export function autocorrelation(values: Float64Array): { tau: number; variance: number } {
  let series = centred(values);
  const independent = (lagged(series, 0) * values.length) / Math.max(1, values.length - 1);
  let variance: number | null = null;
  for (; independent > 0 && series.length >= FEWEST_VALUES; series = binned(series, BINNING)) {
    const isLast = series.length < BINNING * FEWEST_VALUES;
    const found = windowed(series, isLast ? series.length : MOST_LAG);
    if (found && (variance === null || found.variance > variance * (1 + 3 * found.noise)))
      variance = Math.max(independent, found.variance);
  }
  return variance === null ? { tau: 0.5, variance: independent } : { tau: variance / independent / 2, variance };
}

/** By how many standard deviations neighbours are more alike than they would be among independent values. */
export function neighbourScore(values: Float64Array): number {
  const [series, n] = [centred(values), values.length];
  return (lagged(series, 1) / lagged(series, 0) + 1 / n) * Math.sqrt(n) || 0;
}
