import { InputError } from '../base/errors.js';
import { rounded } from '../base/rounding.js';
import type { Warning } from '../base/warning.js';
import type { CriticalData } from '../data/critical-data.js';
import { chooseForm } from '../fitting/choose-form.js';
import { buildModel } from '../fitting/curves.js';
import { savedStart } from '../fitting/init.js';
import { condenseAround, withRunCorrelations } from '../fitting/pilot.js';
import { polish, unlessFailed, type Fit } from '../fitting/polish.js';
import { findStarts, type Start } from '../fitting/start.js';
import { condense } from '../scaling/condense.js';
import { chosenCorrections, NO_CORRECTIONS, withCorrections, type Corrections } from '../scaling/corrections.js';
import { withCovariance, withPriors } from '../scaling/knowledge.js';
import { LEAST_OVERLAP } from '../scaling/overlap.js';
import type { Values } from '../scaling/parameters.js';
import {
  completeValues,
  CORRECTION_PARAMETERS,
  insideWindow,
  isDetermined,
  isSurface,
  overlapOf,
  pointCount,
  sizeCount,
  type Problem,
} from '../scaling/problem.js';
import { withSharedRuns } from '../scaling/shared-runs.js';
import {
  withCorrelations,
  withEqualWeights,
  withSaturationEased,
  withUniformErrorsScaled,
} from '../scaling/weighting.js';
import type { Settings } from './settings.js';

/** The problem at each stage of its preparation, none with corrections, and where to start. */
export interface Prepared {
  /** All the points from the user's smallest size up. */
  readonly whole: Problem;
  /** Those within the user's window. */
  readonly windowed: Problem;
  /** Those again, condensed if very many, and weighted as the loss and their correlations demand. */
  readonly weighted: Problem;
  readonly isCondensed: boolean;
  /** The corrections that the user has switched on. */
  readonly corrections: Corrections;
  readonly start: Values;
  readonly warnings: readonly Warning[];
}

const WINDOW_ROUNDS = 6;

/** A short fit with a small network, for choices that must be made before the real one. */
function trialFit(problem: Problem, corrections: Corrections, settings: Settings, values: Values): Fit | null {
  const corrected = withCorrections(condense(problem), corrections, settings);
  const { model, start } = buildModel(
    corrected,
    { kind: 'network', hidden: [isSurface(problem) ? 20 : 10], activation: 'tanh', seed: 0 },
    completeValues(corrected, values),
  );
  return unlessFailed(() => polish(corrected, model, start, 25));
}

/** The scan's best start. Where other, distant ones score nearly as well, a fit from each decides. */
function chooseStart(
  whole: Problem,
  starts: readonly Start[],
  settings: Settings,
): { rough: Values; warnings: Warning[] } {
  const [best, ...others] = starts;
  const areApart = (a: Values, b: Values): boolean =>
    whole.parameters.some(({ name, search }) => Math.abs(a[name] - b[name]) > 0.05 * (search[1] - search[0]));
  const rivals = others.filter(({ score, values }) => score < 3 * best.score && areApart(values, best.values));
  if (rivals.length === 0) return { rough: best.values, warnings: [] };
  const [first, ...rest] = [best, ...rivals]
    .flatMap(({ values }) => trialFit(whole, NO_CORRECTIONS, settings, values) ?? [])
    .filter((fit) => overlapOf(fit.problem, fit.values) > LEAST_OVERLAP)
    .sort((a, b) => a.chi2 - b.chi2);
  if (!first) return { rough: best.values, warnings: [] };
  const isDistinct = ({ vector }: Fit): boolean =>
    first.covariance.some((row, j) => (vector[j] - first.vector[j]) ** 2 > 36 * row[j]);
  const second = rest.find(
    (fit) => fit.chi2 < first.chi2 + 9 * first.errorScale ** 2 && areApart(fit.values, first.values) && isDistinct(fit),
  );
  const place = Object.entries(second?.values ?? {}).map(([name, value]) => `${name} = ${rounded(value, 6)}`);
  const message = `a second collapse, at ${place.join(', ')}, fits about as well; look at both, and give a range or a start`;
  return { rough: first.values, warnings: second ? [{ code: 'second-minimum', message }] : [] };
}

function windowAt(whole: Problem, values: Values): Problem {
  const windowed = insideWindow(whole, values);
  if (isDetermined(windowed)) return windowed;
  throw new InputError(
    `the window ${whole.window?.join(':')} holds ${pointCount(windowed)} points of ${sizeCount(windowed)} sizes, too few for a fit; widen it`,
  );
}

/** Fits the points in the window and selects them again, until they stay the same. */
function settleWindow(
  whole: Problem,
  corrections: Corrections,
  settings: Settings,
  first: Values,
): { windowed: Problem; start: Values } {
  const rowsOf = (problem: Problem): string => problem.observables.map(({ points }) => points.rows.join()).join(';');
  let [windowed, start] = [windowAt(whole, first), first];
  for (let round = 0; whole.window && round < WINDOW_ROUNDS; round++) {
    const values = trialFit(windowed, corrections, settings, start)?.values;
    const next = values && insideWindow(whole, values);
    if (!next || !isDetermined(next)) break;
    const isSettled = rowsOf(next) === rowsOf(windowed);
    [windowed, start] = [next, values];
    if (isSettled) break;
  }
  return { windowed, start };
}

/** Checks the data against the options, finds a start, and decides which points count and by how much. */
export function prepare(data: CriticalData, settings: Settings): Prepared {
  const priors = Object.entries(settings.prior ?? {});
  const { problem, starts } = chooseForm(data, settings);
  const own = priors.filter(([name]) => problem.quantities.has(name) || !CORRECTION_PARAMETERS.includes(name));
  const stated = settings.covariance
    ? withCovariance(problem, data, settings.covariance)
    : withSharedRuns(problem, data);
  const whole = withPriors(stated, Object.fromEntries(own));
  // The scan over omega is part of the integral.
  const isScanned = settings.correction === 'scan' && !settings.single;
  const corrections = chosenCorrections(whole, isScanned ? { ...settings, correction: 'auto' } : settings);
  if ((isScanned || corrections.omega !== null) && sizeCount(whole) < 3)
    throw new InputError('the correction term needs at least three sizes');

  const saved = settings.init && savedStart(whole, settings.init);
  const { rough, warnings } = saved
    ? { rough: saved, warnings: [] }
    : chooseStart(whole, starts ?? findStarts(whole), settings);
  const { windowed, start } = settleWindow(whole, corrections, settings, rough);
  const condensed =
    settings.onlyAdam || settings.pointLoss ? windowed : condenseAround(windowed, start, settings.onProgress);
  let weighted = condensed;
  if (weighted.observables.some(({ errors }) => errors === 'uniform')) {
    weighted = withUniformErrorsScaled(
      weighted,
      Math.max(1e-4, trialFit(weighted, corrections, settings, start)?.errorScale ?? 1),
    );
  }
  if (!settings.onlyAdam) weighted = withRunCorrelations(weighted, start);
  if (settings.loss === 'mse') weighted = withEqualWeights(weighted);
  if (!settings.single) weighted = withSaturationEased(withCorrelations(weighted, start), start);
  return { whole, windowed, weighted, isCondensed: condensed !== windowed, corrections, start, warnings };
}
