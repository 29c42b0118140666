// How long each reliable component remembers its past.
import { warnIf } from '../base/warning.js';
import { goldenSectionMinimum } from '../numeric/golden-section.js';
import { range, sum } from '../numeric/statistics.js';
import { headerOf, prepareInputs, reliableComponents, type Sample, type SpectraHeader } from './components.js';
import { Jackknife, type Measured, type Resampled } from './jackknife.js';
import type { SvcaOptions } from './options.js';
import { framesIn, type Recording } from './recording.js';
import { chunkOf } from './sampling.js';

/** The memory of one component. */
export interface ComponentTimescale {
  /** τ of the fit exp(-t/τ), or why there is none: it is over within a frame, or lasts an eighth of the recording. */
  readonly timescale: Measured | 'too fast' | 'too slow';
  /** At the lags of 0, 1, 2, … frames that were fitted. */
  readonly autocorrelation: readonly number[];
}

/** What `timescales` returns. */
export interface TimescalesResult extends SpectraHeader<'timescales'> {
  /** Of the timescales: seconds if the recording has a rate. */
  readonly unit: 's' | 'frames';
  /** The length of a frame, in that unit. */
  readonly frameTime: number;
  /** For each reliable component. */
  readonly components: readonly ComponentTimescale[];
}

/** The fit runs to the first lag at which the autocorrelation is below this. */
const LOWEST = 0.2;

/** Least squares of ρ(lag) = exp(-lag/τ). */
function decayTime(autocorrelation: readonly number[]): number {
  const misfit = (tau: number): number => sum(autocorrelation.map((rho, lag) => (rho - Math.exp(-lag / tau)) ** 2));
  // The search is in exp(-last lag/τ), which lies between 0 and 1 however slow the decay.
  const tauOf = (end: number): number => -(autocorrelation.length - 1) / Math.log(end);
  return tauOf(goldenSectionMinimum((end) => misfit(tauOf(end)), 0, 1));
}

/**
 * One half at a test frame is set against the other half before and after it. Noise that is a neuron's own then adds
 * nothing, however slow it is.
 */
function timescaleOf({ courses, frames: { test } }: Sample, k: number, jackknife: Jackknife): ComponentTimescale {
  const [a, b] = courses.map((half) => half[k]);
  const covarianceAt = (lag: number): Resampled => {
    const frames = test.filter((frame) => frame >= lag && frame + lag < a.length);
    return jackknife.means(frames, 1, (_, at) => {
      const t = frames[at];
      return (a[t] * (b[t - lag] + b[t + lag]) + b[t] * (a[t - lag] + a[t + lag])) / 4;
    });
  };
  const covariances = [covarianceAt(0)];
  const [variance] = covariances[0]({});
  const autocorrelation = [1];
  while (autocorrelation[autocorrelation.length - 1] >= LOWEST) {
    if (covariances.length > a.length / 8) return { timescale: 'too slow', autocorrelation };
    covariances.push(covarianceAt(covariances.length));
    autocorrelation.push(covariances[covariances.length - 1]({})[0] / variance);
  }
  if (autocorrelation.length === 2) return { timescale: 'too fast', autocorrelation };
  const [timescale] = jackknife.measure((omission) => {
    const values = covariances.map((covariance) => covariance(omission)[0]);
    return [decayTime(values.map((value) => value / values[0]))];
  });
  return { timescale, autocorrelation };
}

/** The autocorrelation time of each reliable component. */
export function timescales(given: Recording, givenOptions: SvcaOptions = {}): TimescalesResult {
  const [recording, options] = prepareInputs(given, givenOptions);
  const sample = reliableComponents(recording, options);
  const jackknife = new Jackknife(recording, options);
  const found = range(sample.reliable).map((k) => timescaleOf(sample, k, jackknife));
  const chunk = chunkOf(framesIn(recording), options);
  const slow = found.flatMap(({ timescale }, k) =>
    timescale === 'too slow' || (timescale !== 'too fast' && timescale.value > chunk / 2) ? [k + 1] : [],
  );
  const message = `the timescales of components ${slow.join(', ')} are not short beside a chunk of ${chunk} frames, so their errors are too small; raise --chunk if the recording allows`;
  const warnings = [...sample.warnings, ...warnIf(slow.length > 0, 'slow-components', message)];
  const frameTime = 1 / (recording.rate ?? 1);
  const inUnit = (time: ComponentTimescale['timescale']): typeof time =>
    typeof time === 'string' ? time : { value: time.value * frameTime, error: time.error * frameTime };
  return {
    ...headerOf('timescales', recording, 2 * sample.halves[0].length, warnings),
    unit: recording.rate ? 's' : 'frames',
    frameTime,
    components: found.map((component) => ({ ...component, timescale: inUnit(component.timescale) })),
  };
}
