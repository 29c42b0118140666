import { InputError } from '../../base/errors.js';
import { dot, mean, standardDeviation } from '../../numeric/statistics.js';
import type { ReadOptions } from '../options.js';
import { autocorrelation, centred, FEWEST_VALUES } from './autocorrelation.js';

/** A start is cut if its mean is off by this many standard deviations. About 20 lengths of it are tried. */
const OFF = 3.5;
const GROWTH = 1.5;
/** A trend counts as a drift from this many standard deviations. */
const DRIFT = 4.5;

/**
 * How many rows a series needs to forget its start: 0 unless the mean of its first t rows, for some t, differs from that
 * of its second half. From the t that differs most, the cut grows by half for as long as the next rows are still off to
 * the same side, and then once more, for what is left of the start below the noise. The rest is tested again,
 * since a few wild rows outweigh a slow transient behind them. At most half is cut.
 */
export function thermalisation(values: Float64Array): number {
  const half = values.length >> 1;
  if (half < FEWEST_VALUES) return 0;
  const late = values.subarray(half);
  const [level, spread, { tau }] = [mean(late), standardDeviation(late), autocorrelation(late)];
  // Rare events may leave the second half constant, and that is no sign of a start.
  const noise = spread > 1e-12 * Math.abs(level) ? spread : standardDeviation(values);
  const score = (from: number, to: number): number =>
    (mean(values.subarray(from, to)) - level) /
    noise /
    Math.sqrt(Math.min(1, (2 * tau) / (to - from)) + (2 * tau) / half);

  const cutFrom = (start: number): number => {
    const next = (row: number): number => Math.min(half, start + Math.ceil(GROWTH * (row - start)));
    let [cut, worst] = [start, 0];
    for (let row = start + 1, last = start; row > last && row <= half; last = row, row = next(row)) {
      const offset = score(start, row);
      if (Math.abs(offset) > Math.abs(worst)) [cut, worst] = [row, offset];
    }
    if (Math.abs(worst) < OFF) return start;
    while (cut < half && score(cut, next(cut)) * Math.sign(worst) > 1) cut = next(cut);
    return cutFrom(next(cut));
  };
  return values.every((value) => value === values[0]) ? 0 : cutFrom(0);
}

/** Whether a straight line through the series has a slope that its scatter about that line cannot explain. */
export function drifts(values: Float64Array): boolean {
  if (values.length < 2 * FEWEST_VALUES) return false;
  const [series, time] = [centred(values), values.map((_, i) => i - (values.length - 1) / 2)];
  const slope = dot(series, time) / dot(time, time);
  const { variance } = autocorrelation(series.map((value, i) => value - slope * time[i]));
  return slope ** 2 * dot(time, time) > (DRIFT ** 2 * variance) / values.length;
}

/** How many of a chain's rows the user wants left out, as a function of their number. Null for `auto`. */
export function discardRule(discard: ReadOptions['discard'] = 'auto'): ((rows: number) => number) | null {
  if (discard === 'auto') return null;
  const [text, number] = [String(discard), Number.parseFloat(String(discard))];
  if (/^\d+(?:\.\d+)?%$/.test(text) && number < 100) return (rows) => Math.floor((rows * number) / 100);
  if (/^\d+(?:e\d+)?$/.test(text)) return () => number;
  throw new InputError(`--discard expects auto, a number of rows, or a share below 100% such as 10%, not "${text}"`);
}
