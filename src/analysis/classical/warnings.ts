import { FitError } from '../../base/errors.js';
import { rounded, withError } from '../../base/rounding.js';
import type { Warning } from '../../base/warning.js';
import { overlapAt } from '../../collapse/objective.js';
import { formulaScaler } from '../../collapse/scaler.js';
import { knotCount } from '../../collapse/single-spline.js';
import { distinct, indicesWhere } from '../../numeric/statistics.js';
import { admitsField, withCorrections } from '../../scaling/corrections.js';
import type { Values } from '../../scaling/parameters.js';
import { isDetermined, pointCount, restrict, type Problem } from '../../scaling/problem.js';
import { buildModel } from '../curves.js';
import type { Matrix } from '../estimates.js';
import { polish, type Fit } from '../polish.js';
import { subjectOf, type Located } from './locate.js';

/** Every classical result carries this. It does not change the verdict. */
export const STATISTICAL_ONLY: Warning = {
  code: 'statistical-only',
  message:
    'the errors of a classical collapse are statistical only, and on real data corrections to scaling often move ' +
    'the answer by many times more; fss fit includes them',
};

/** How many errors apart two estimates must be to count as different. */
const APART = { minima: 6, fits: 2.5 };

function secondMinimum({ minima, problem }: Located, covariance: Matrix): Warning[] {
  const [best] = minima;
  // For a χ², 9/n of it is about three standard deviations of a parameter.
  const asGood = best.value + Math.abs(best.value) * Math.max(0.1, 9 / pointCount(problem));
  const isApart = (value: number, j: number): boolean =>
    Math.abs(value - best.point[j]) > APART.minima * Math.sqrt(covariance[j][j]);
  const rival = minima.find(({ point, value }) => value <= asGood && point.some(isApart));
  if (!rival) return [];
  const place = problem.parameters.map(({ name }, j) => `${name} = ${rounded(rival.point[j], 6)}`).join(', ');
  const message = `a second minimum, at ${place}, has the quality ${rounded(rival.value)} against ${rounded(best.value)}; look at both collapses, and give a range or a start`;
  return [{ code: 'second-minimum', message }];
}

function onBound({ problem, best }: Located, covariance: Matrix): Warning[] {
  return problem.parameters.flatMap(({ name, bounds, search, ranged }, j) => {
    const margin = Math.max(
      1e-6 * (search[1] - search[0]),
      Math.min(0.1 * Math.sqrt(covariance[j][j]), 1e-3 * (search[1] - search[0])),
    );
    const bound = bounds.find((end) => Math.abs(best.point[j] - end) <= margin);
    if (bound === undefined) return [];
    const remedy = ranged ? 'widen its range' : 'fix it, or give it a range';
    return [
      {
        code: 'on-bound',
        message: `the minimum has ${name} on its bound, ${rounded(bound, 6)}, so its value and error mean little; ${remedy}`,
      },
    ];
  });
}

function searchWarnings(located: Located): Warning[] {
  const warnings: Warning[] = [];
  if (overlapAt(subjectOf(located), located.method, located.best.point) < 1.2 * located.leastOverlap) {
    const message =
      'the quality improves as the curves slide apart, and only a limit on that stopped it; try another form or quality';
    warnings.push({ code: 'sliding-apart', message });
  }
  if (!located.settled) {
    const message = 'the window did not settle on one set of points; widen it, or give a start';
    warnings.push({ code: 'unsettled-window', message });
  }
  return warnings;
}

function fitSpline(problem: Problem, knots: number, values: Values): Fit | null {
  try {
    const { model, start } = buildModel(problem, { kind: 'spline', knots }, values);
    return polish(problem, model, start, 30);
  } catch (error) {
    if (error instanceof FitError) return null;
    throw error;
  }
}

/**
 * A good χ² does not show that corrections to scaling are small, as the parameters absorb them. So a spline is fitted
 * with and without them, and without the smallest size. One fit is nested in the other, so the variance of the shift
 * between them is the difference of their variances.
 */
function correctionsMatter({ problem, method }: Located, values: Values): Warning[] {
  if (method.scaler !== formulaScaler) return [];
  const knots = Math.min(20, ...problem.observables.map(({ points }) => knotCount(points.count, null)));
  const base = fitSpline(problem, knots, values);
  const withoutSmallest = restrict(problem, ({ points }) =>
    indicesWhere(points.count, (i) => points.columns.L[i] > points.columns.L[0]),
  );
  const omega =
    problem.observables.every(({ mix, points }) => !mix && distinct(points.columns.L).length > 2) &&
    !problem.quantities.has('omega')
      ? 1
      : null;
  const trials: [string, Problem][] = [['without the smallest size', withoutSmallest]];
  if (omega)
    trials.unshift([
      'with corrections to scaling',
      withCorrections(problem, { field: admitsField(problem), omega }, {}),
    ]);

  for (const [how, trial] of trials) {
    const fit = base && isDetermined(trial) && fitSpline(trial, knots, { field: 0, ...base.values });
    if (!fit) continue;
    const moved = problem.parameters.find(({ name }, j) => {
      const [before, after] = [base.covariance[j][j] * (fit.errorScale / base.errorScale) ** 2, fit.covariance[j][j]];
      const shift = Math.abs(fit.values[name] - base.values[name]);
      return shift > Math.sqrt(before) && shift > APART.fits * Math.sqrt(Math.max(0, after - before));
    });
    if (!moved) continue;
    const j = problem.parameters.indexOf(moved);
    const [from, to] = [base, fit].map((one) => withError(one.values[moved.name], Math.sqrt(one.covariance[j][j])));
    const message = `${how}, a spline fit moves ${moved.name} from ${from} to ${to}, so these errors are too small; use fss fit, or raise --min-size`;
    return [{ code: 'corrections-matter', message }];
  }
  return [];
}

/** What only a classical collapse can get wrong. */
export function collapseWarnings(located: Located, curve: Fit, covariance: Matrix): Warning[] {
  return [
    ...onBound(located, covariance),
    ...secondMinimum(located, covariance),
    ...searchWarnings(located),
    ...correctionsMatter(located, curve.values),
  ];
}
