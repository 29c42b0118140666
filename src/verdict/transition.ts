// Checks that the data holds one transition, in reach of its points.
import { mapValues } from '../base/records.js';
import { rounded, withError } from '../base/rounding.js';
import { warnIf, warning, type Warning } from '../base/warning.js';
import type { Fit } from '../fitting/polish.js';
import { differentiate } from '../numeric/formula/differentiate.js';
import { binary, namesIn } from '../numeric/formula/expression.js';
import { distinct, dot, extent, median, standardDeviation, sum } from '../numeric/statistics.js';
import { columnOf, curvesOf, errorsOf } from '../scaling/columns.js';
import { parameterDefaults } from '../scaling/defaults.js';
import { evaluateAt, sizeRuns } from '../scaling/points.js';
import { isSurface, sizesOf, type Problem } from '../scaling/problem.js';
import { nearestTo, successiveCrossings, type Meeting } from '../sensitivity/crossings.js';
import type { Evidence } from './evidence.js';
import { pointToPointVariance } from './misfit.js';

/** The pulls about one constant for each size. */
function flatPulls(problem: Problem): Float64Array {
  const [allA, allErrors] = [columnOf(problem, 'A'), errorsOf(problem)];
  const pulls = curvesOf(problem).flatMap(({ from, to }) => {
    const [A, errors] = [allA.subarray(from, to), allErrors.subarray(from, to)];
    const weights = errors.map((error) => error ** -2);
    const level = dot(weights, A) / sum(weights);
    return Array.from(A, (value, i) => (value - level) / errors[i]);
  });
  return Float64Array.from(pulls);
}

/** How fast x changes with ln L, against the spread of x. For the usual forms it is about c1, or more. */
function sizeDependence({ problem, values }: Fit): number {
  const rates = problem.observables.map(({ variables: [x], points }) => {
    const [scaled, slopes] = evaluateAt(points, [x, binary('L', '*', differentiate(x, 'L'))], values);
    return Math.sqrt(dot(slopes, slopes) / points.count) / standardDeviation(scaled);
  });
  return Math.max(...rates);
}

export function noTransition({ fit, whole, estimates, crossings }: Evidence): Warning[] {
  const pulls = flatPulls(whole);
  const noise = Math.min(fit.chi2 / fit.dof, pointToPointVariance({ problem: whole, pulls }) || Infinity);
  if (dot(pulls, pulls) < noise * (pulls.length + 6 * Math.sqrt(2 * pulls.length) + 20)) {
    const message =
      'within each size the observable changes no more than its noise, so there is no transition to be seen; cover a wider range of T, or lower the noise';
    return [warning('no-transition', message)];
  }
  const { c1 } = estimates;
  const sizes = sizesOf(whole);
  const span = Math.log(sizes[sizes.length - 1] / sizes[0]);
  // The largest size is then under a tenth steeper than the smallest.
  if (c1 && !c1.fixed && Math.abs(c1.value) * span < 0.1 && Math.abs(c1.value) < 0.2) {
    const message = `the curves do not get steeper with size (c1 = ${withError(c1.value, c1.error)}), so there is no sign of a transition; check the columns and the range of T`;
    return [warning('no-transition', message)];
  }
  const isXFitted = namesIn(...whole.observables.map(({ variables: [x] }) => x)).some((name) => name in fit.values);
  if (!c1 && isXFitted && sizeDependence(fit) < 0.12) {
    const message =
      'the scaled x hardly depends on L, so the sizes may collapse for a trivial reason; give the parameters of x a range';
    return [warning('trivial-collapse', message)];
  }
  if (!whole.observables.some(({ isDimensionless }) => isDimensionless) || crossings.length > 0) return [];
  const message =
    'the curves of a dimensionless observable should cross near Tc, and no two successive sizes clearly do; cover both sides of Tc, or try --form xy';
  return [warning('no-crossing', message)];
}

export function criticalPointOutside({ whole, estimates }: Evidence): Warning[] {
  const name = whole.critical ?? whole.parameters.find(({ role }) => role === 'location')?.name;
  if (name === undefined) return [];
  const { value, error } = estimates[name];
  const located = name === whole.critical && estimates[name].fixed ? 'Tc' : name;
  const [low, high] = parameterDefaults(located, whole.observables).search;
  if (value - 2 * error >= low && value + 2 * error <= high) return [];
  const where = value < low || value > high ? 'outside' : 'at the edge of';
  const message = `${name} = ${withError(value, error)} is ${where} the data, ${rounded(low, 6)} to ${rounded(high, 6)}, so it rests on extrapolation; add points on both sides of it`;
  return [warning('tc-outside-data', message)];
}

/** Where the largest size makes the whole transition between two points, it says little of c1 and much of the grid. */
export function coarseGrid({ whole, estimates }: Evidence): Warning[] {
  if (whole.critical === null || isSurface(whole)) return [];
  const critical = estimates[whole.critical].value;
  return whole.observables
    .flatMap(({ points: { columns } }) => {
      const runs = sizeRuns(columns.L);
      const [first, last] = [runs[0], runs[runs.length - 1]].map(({ from, to }) => {
        const [T, A] = [columns.T.subarray(from, to), columns.A.subarray(from, to)];
        const [[low, high], after] = [extent(A), T.findIndex((value) => value > critical)];
        return { step: T[after] - T[after - 1], share: Math.abs(A[after] - A[after - 1]) / (high - low) };
      });
      const message = `at L = ${rounded(runs[runs.length - 1].size, 7)} the observable makes ${Math.round(100 * last.share)}% of its change in the one step of T that holds ${whole.critical}; add points closer than ${rounded(last.step / 3, 1)} there`;
      return warnIf(last.share > 0.8 && last.share > 1.3 * first.share, 'coarse-grid', message);
    })
    .slice(0, 1);
}

/** Crossings of successive sizes close in on Tc. No decaying correction describes those that run away from it. */
export function driftingCrossings({ whole, estimates, crossings }: Evidence): Warning[] {
  if (whole.critical === null) return [];
  const { value, error } = estimates[whole.critical];
  return [...new Set(crossings.map(({ observable }) => observable))].flatMap((name) => {
    const series = crossings.filter(({ observable }) => observable === name);
    const [first, last] = [series[0], series[series.length - 1]];
    // Between far-apart points a crossing is off by a part of the step, whatever their errors.
    const { L, T: temperatures } = whole.observables[0].points.columns;
    const grid = distinct(temperatures.filter((_, i) => L[i] === last.sizes[0]));

    const after = grid.findIndex((T) => T > last.T);
    const step = grid[after] - grid[after - 1] || 0;
    const middle = series[(series.length - 1) >> 1];
    const isClear = (distance: number, noise: number): boolean =>
      distance > Math.max(0.25 * step, 4 * Math.hypot(noise, last.error));
    const [late, stride] = [Math.abs(last.T - value), Math.abs(last.T - middle.T)];
    const isLeaving = series.length > 1 && late >= Math.abs(first.T - value) && isClear(late, error);
    const isSpeeding = series.length > 3 && stride > 2 * Math.abs(middle.T - first.T) && isClear(stride, middle.error);
    const message = `the crossings do not close in on ${whole.critical} = ${withError(value, error)}: they run from ${withError(first.T, first.error)} for L = ${first.sizes.join(' and ')} to ${withError(last.T, last.error)} for L = ${last.sizes.join(' and ')}; add larger sizes, or see what --min-size ${rounded(middle.sizes[0], 10)} gives`;
    return warnIf(isLeaving || isSpeeding, 'drifting-crossings', message);
  });
}

/** At a second transition the scaled curves cross again, at one T for all sizes, and again get steeper with size. */
export function secondTransition({ whole, fit, estimates }: Evidence): Warning[] {
  if (whole.critical === null || isSurface(whole)) return [];
  const critical = estimates[whole.critical].value;
  const values = { ...fit.values, ...mapValues(estimates, ({ value }) => value) };
  return whole.observables
    .flatMap((observable) => {
      const pairs = successiveCrossings(observable, values);
      const steepest = pairs.map(({ found }) => Math.max(...found.map(({ slopes }) => Math.abs(slopes[1]))));
      const [first, last] = [0, 1].map((side) =>
        pairs.flatMap(({ found }, k) => {
          const isOther = (one: Meeting): boolean =>
            one !== nearestTo(critical, found) && Math.sign(one.T - critical) === 2 * side - 1;
          const isCritical = ({ slopes: [small, large] }: Meeting): boolean =>
            large / small > 1 && Math.abs(large) > 0.15 * steepest[k];
          return found.filter((one) => isOther(one) && isCritical(one)).slice(0, 1);
        }),
      );
      const others = first.length > last.length ? first : last;
      const T = median(others.map((one) => one.T));
      const agreeing = others.filter((one) => Math.abs(one.T - T) < 0.15 * Math.abs(T - critical));
      const where = `--where 'T${T > critical ? '<' : '>'}${rounded((T + critical) / 2, 5)}'`;
      const message = `the sizes cross again near T = ${rounded(T, 4)}, and get steeper there too, so the range holds a second transition; fit each on its own, this one with ${where}`;
      return warnIf(agreeing.length >= Math.max(2, 0.6 * pairs.length), 'second-transition', message);
    })
    .slice(0, 1);
}
