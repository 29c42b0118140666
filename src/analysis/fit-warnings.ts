import { rounded, withError } from '../base/rounding.js';
import type { Warning } from '../base/warning.js';
import { dot, mean } from '../numeric/statistics.js';
import { parameterDefaults } from '../scaling/defaults.js';
import { CORRECTION_PARAMETERS, pointCount, type Problem } from '../scaling/problem.js';
import { sizeRuns } from '../scaling/points.js';
import { isTreatedAsCorrelated, looksCorrelated, trueErrors } from '../scaling/weighting.js';
import { chi2Excess } from './combine.js';
import { isDimensionless } from './crossings.js';
import { LEAST_OVERLAP, overlapOf, sizeCount } from './cuts.js';
import type { Fit } from './polish.js';
import type { Crossing, Estimate } from './result.js';

/** What the checks that are common to all methods look at. */
export interface Evidence {
  /** The fit whose curve is shown. */
  readonly fit: Fit;
  /** All the points that could have been used. */
  readonly whole: Problem;
  readonly estimates: Readonly<Record<string, Estimate>>;
  readonly crossings: readonly Crossing[];
}

/** The variance of the pulls from one point to the next within a size. A smooth misfit does not add to it. */
function pointToPointVariance({ problem, pulls }: Fit): number {
  const L = problem.observables.flatMap(({ points }) => [...points.columns.L]);
  return mean(L.flatMap((size, i) => (size === L[i - 1] ? [(pulls[i] - pulls[i - 1]) ** 2 / 2] : [])));
}

function goodnessOfFit({ fit, whole }: Evidence): Warning[] {
  const ratio = fit.chi2 / fit.dof;
  const seen = `χ²/dof is ${rounded(ratio)}`;
  const count = pointCount(fit.problem);
  const areGiven = whole.observables.every(({ errors }) => errors === 'given');
  const isSmooth =
    pointToPointVariance(fit) < (fit.chi2 / count) * (1 - 2.5 / Math.sqrt(count)) &&
    pointToPointVariance(fit) < (0.7 * fit.chi2) / count;
  const isUnitless = whole.observables.every(({ errors }) => errors === 'uniform');
  const isHigh = ratio > (areGiven ? 1.5 : 3) && chi2Excess(fit) > 3;
  if (isUnitless ? isSmooth : isHigh && (isSmooth || ratio > 25)) {
    const message = `${isUnitless ? 'the misses are more than noise' : seen}: the form does not describe these points${isSmooth ? '' : ', or their errors are far too small'}; try a narrower --window, a larger --min-size or another --form`;
    return [{ code: 'poor-fit', message }];
  }
  if (isHigh && areGiven) {
    const message = `${seen}, with misses that look like noise: the error bars seem about ${rounded(Math.sqrt(ratio), 2)} times too small, and the result's errors were widened to match; check for autocorrelation`;
    return [{ code: 'errors-too-small', message }];
  }
  if (areGiven && ratio < 0.4 && chi2Excess(fit) < -3 && !whole.observables.some(looksCorrelated)) {
    const message = `${seen}: the error bars seem too large, and the result's errors with them; check that they are errors of the mean, not standard deviations`;
    return [{ code: 'errors-too-large', message }];
  }
  return [];
}

function errorSources({ fit, whole }: Evidence): Warning[] {
  const warnings: Warning[] = [];
  if (whole.observables.some(({ errors }) => errors !== 'given')) {
    const message =
      'the data has no errors, so they were estimated from its scatter; give a column of errors if you have one';
    warnings.push({ code: 'estimated-errors', message });
  }
  if (whole.observables.some(looksCorrelated)) {
    const seen = 'the points of each size are far smoother than their errors, as when they share their runs';
    warnings.push(
      fit.problem.observables.some(({ points }) => isTreatedAsCorrelated(points))
        ? {
            code: 'correlated-points',
            message: `${seen}; the errors allow for that roughly, and a jackknife over the runs would do so exactly`,
          }
        : {
            code: 'unmodelled-correlation',
            message: `${seen}, but this fit takes them as independent, so its errors are too small; the full fss fit allows for it`,
          },
    );
  }
  return warnings;
}

/** χ² about one constant for each size. */
function flatChi2(problem: Problem): number {
  let chi2 = 0;
  for (const { points } of problem.observables) {
    for (const { from, to } of sizeRuns(points.columns.L)) {
      const A = points.columns.A.subarray(from, to);
      const weights = trueErrors(points)
        .slice(from, to)
        .map((error) => error ** -2);
      const level = dot(weights, A) / (mean(weights) * A.length);
      chi2 += dot(
        weights,
        A.map((value) => (value - level) ** 2),
      );
    }
  }
  return chi2;
}

function transition({ fit, whole, estimates, crossings }: Evidence): Warning[] {
  const count = pointCount(fit.problem);
  const noise = Math.min(fit.chi2 / fit.dof, pointToPointVariance(fit) * (count / fit.dof) || Infinity);
  if (flatChi2(whole) < noise * (pointCount(whole) + 6 * Math.sqrt(2 * pointCount(whole)) + 20)) {
    const message =
      'within each size the observable changes no more than its noise, so there is no transition to be seen; cover a wider range of T, or lower the noise';
    return [{ code: 'no-transition', message }];
  }
  const { c1 } = estimates;
  if (c1 && !c1.fixed && Math.abs(c1.value) < 0.05) {
    const message = `the curves do not get steeper with size (c1 = ${withError(c1.value, c1.error)}), so there is no sign of a transition; check the columns and the range of T`;
    return [{ code: 'no-transition', message }];
  }
  const pairs = sizeCount(whole) - 1;
  if (whole.observables.some(isDimensionless) && crossings.length < pairs / 2) {
    const message = `the curves of a dimensionless observable should cross near Tc, but only ${crossings.length} of ${pairs} pairs of successive sizes clearly do; cover both sides of Tc, or try --form xy`;
    return crossings.length === 0 || fit.chi2 > 2 * fit.dof ? [{ code: 'no-crossing', message }] : [];
  }
  return [];
}

function location({ whole, estimates }: Evidence): Warning[] {
  const name = 'Tc' in estimates ? 'Tc' : whole.parameters.find(({ role }) => role === 'location')?.name;
  if (name === undefined) return [];
  const { value, error } = estimates[name];
  const [low, high] = parameterDefaults(name, whole.observables).search;
  if (value - 2 * error >= low && value + 2 * error <= high) return [];
  const where = value < low || value > high ? 'outside' : 'at the edge of';
  const message = `${name} = ${withError(value, error)} is ${where} the data, ${rounded(low, 6)} to ${rounded(high, 6)}, so it rests on extrapolation; add points on both sides of it`;
  return [{ code: 'tc-outside-data', message }];
}

function determination({ fit, estimates }: Evidence): Warning[] {
  return fit.problem.parameters.flatMap(({ name, role, search, bounds, ranged }): Warning[] => {
    if (!(name in estimates) || (CORRECTION_PARAMETERS.includes(name) && !ranged)) return [];
    const { value, error } = estimates[name];
    const width = search[1] - search[0];
    const bound = bounds.find(
      (end) => Math.abs(value - end) <= Math.max(1e-6 * width, Math.min(0.1 * error, 1e-3 * width)),
    );
    if (bound !== undefined) {
      const remedy = ranged ? 'widen its range' : 'fix it, or give it a range';
      return [
        {
          code: 'on-bound',
          message: `${name} ended on its bound, ${rounded(bound, 6)}, so its value and error mean little; ${remedy}`,
        },
      ];
    }
    const natural = name === 'c1' || name === 'nu' ? Math.abs(value) : Math.max(1, Math.abs(value));
    const tolerable =
      role === 'exponent'
        ? 0.15 * natural
        : role === 'location' && !ranged
          ? 0.1 * width
          : Math.max(width, Math.abs(value));
    if (error <= tolerable) return [];
    const message = `the data does not pin down ${name} = ${withError(value, error)}; add larger sizes or more precise points, or fix a parameter that is known`;
    return [{ code: 'undetermined-parameter', message }];
  });
}

function overlap({ fit }: Evidence): Warning[] {
  const share = overlapOf(fit.problem, fit.values);
  const message = `only ${Math.round(100 * share)}% of the scaled points overlap another size, so little tests the collapse; sample each size over a similar range of x`;
  return share >= LEAST_OVERLAP ? [] : [{ code: 'little-overlap', message }];
}

/** What can be wrong with a fit by any method. */
export function fitWarnings(evidence: Evidence): Warning[] {
  return [transition, goodnessOfFit, location, overlap, determination, errorSources].flatMap((check) =>
    check(evidence),
  );
}
