import type { CriticalData } from '../data/critical-data.js';
import { correlationsOf, estimatesOf } from '../fitting/estimates.js';
import { toFittedModel } from '../fitting/fitted-model.js';
import { assess, forProblem, onAllPoints, polish, unlessFailed, type Fit } from '../fitting/polish.js';
import type { Trained } from '../fitting/train.js';
import { sum } from '../numeric/statistics.js';
import { condense } from '../scaling/condense.js';
import { withCorrections } from '../scaling/corrections.js';
import { isSurface, pointCount, toValues, type Observable, type Problem } from '../scaling/problem.js';
import { outerProducts, type Combined } from '../uncertainty/combine.js';
import { applyCut, wholeCut } from '../uncertainty/cuts.js';
import type { Integral } from '../uncertainty/integrate.js';
import { without } from '../uncertainty/misses.js';
import { withoutSizes } from '../uncertainty/odd-sizes.js';
import { runChecks } from '../verdict/checks.js';
import { findCrossings } from '../verdict/crossings.js';
import { checkingSpline } from '../verdict/spline-checks.js';
import { verdictOf } from '../verdict/verdict.js';
import type { Settings } from './settings.js';
import type { Prepared } from './prepare.js';
import { describeInput, type Result } from './result.js';
import { variantsOf } from './variants.js';

/** All the stages of a finished analysis. */
export interface Analysis {
  readonly settings: Settings;
  readonly prepared: Prepared;
  readonly trained: Trained;
  /** The fit of the chosen points with their errors as they were stated. */
  readonly stated: Fit;
  /** Null if the first fit stands alone. */
  readonly integral: Integral | null;
  readonly combined: Combined;
}

/** The leading fit, on the user's own points and errors in place of condensed or reweighted ones. */
function shownFit({ settings, prepared, integral, combined: { fit } }: Analysis): Fit {
  const cut = integral?.chosen.cut ?? wholeCut(prepared.windowed, fit.values);
  const inCut = applyCut(withoutSizes(prepared.windowed, integral?.odd?.sizes ?? []), cut);
  const own = prepared.isCondensed ? inCut : without(inCut, integral?.chosen.outliers ?? []);
  // Errors that were only estimated are shown as the fit took them: those of exact data would be next to nothing.
  const isAsFitted = ({ errors }: Observable): boolean =>
    errors === 'estimated' &&
    !prepared.isCondensed &&
    integral !== null &&
    !settings.pointLoss &&
    settings.loss !== 'mse';
  const observables = fit.problem.observables.map((one, k) =>
    isAsFitted(one) ? one : { ...one, points: own.observables[k].points },
  );
  const problem = { ...fit.problem, observables, correlations: own.correlations };
  const shown =
    prepared.isCondensed && isSurface(problem)
      ? onAllPoints(problem, fit)
      : assess(problem, forProblem(fit.model, problem), fit);
  // A saved model holds no correlations. They multiply the variance of a mean by the mean sum of a row of their matrix.
  const shared = sum(fit.problem.correlations.map(({ matrix, rows }) => sum(matrix) - rows.length));
  return {
    ...shown,
    errorScale: Math.max(shown.errorScale, Math.sqrt(1 + Math.max(0, shared) / pointCount(fit.problem))),
  };
}

/** What a fit with no correction term is tested on, by a spline. That knows only least squares, so a loss becomes weights. */
function checkedPoints({ settings, prepared, integral, stated }: Analysis): Problem {
  if (settings.pointLoss) return condense(stated.problem);
  const points = integral ? applyCut(prepared.windowed, integral.chosen.cut) : prepared.windowed;
  return withCorrections(condense(points), prepared.corrections, settings);
}

/** How far a few steps of the polish would move the parameters from where Adam alone left them. */
function distanceFromMinimum({ problem, model, vector }: Fit): number[] {
  const polished = unlessFailed(() => polish(problem, model, vector, 4));
  return problem.parameters.map((_, j) => (polished ? polished.vector[j] - vector[j] : 0));
}

export function summarise(data: CriticalData, analysis: Analysis): Result {
  const { settings, prepared, trained, integral, combined } = analysis;
  const { problem, statistical, fit } = combined;
  const [{ whole }, values] = [prepared, toValues(problem, combined.values)];
  const distance = settings.onlyAdam ? distanceFromMinimum(fit) : [];
  const systematic = settings.onlyAdam ? outerProducts(distance.map((part) => [part])) : combined.systematic;
  const estimates = estimatesOf(problem, values, statistical, systematic);
  const crossings = findCrossings(
    data,
    without(
      withoutSizes(whole, integral?.odd?.sizes ?? []),
      prepared.isCondensed ? [] : (integral?.chosen.outliers ?? []),
    ),
    values,
  );
  const shown = shownFit(analysis);
  const spline =
    settings.single || settings.correction === 'off'
      ? checkingSpline(checkedPoints(analysis), { ...analysis.stated.values, ...values })
      : null;
  const network = { ...settings, stated: analysis.stated, integral, isCondensed: prepared.isCondensed };
  const warnings = [
    ...data.warnings,
    ...settings.warnings,
    ...trained.warnings,
    ...prepared.warnings,
    ...runChecks({ data, whole, fit, estimates, crossings, spline, network }),
  ];
  const { forms, points } = describeInput(data, shown.problem);
  const reason = settings.onlyAdam ? 'steps' : fit.converged ? 'converged' : 'iteration-limit';
  return {
    format: 1,
    method: 'network',
    forms,
    parameters: estimates,
    correlations: correlationsOf(
      problem,
      statistical.map((row, a) => row.map((value, b) => value + systematic[a][b])),
    ),
    chi2PerDof: shown.chi2 / shown.dof,
    quality: null,
    points,
    verdict: verdictOf(warnings),
    warnings,
    stop: { reason, iterations: fit.iterations },
    variants: integral ? variantsOf(integral, problem) : [],
    crossings,
    bootstrap: null,
    shard: null,
    backend: trained.backend,
    seed: settings.seed,
    model: toFittedModel(data, shown, trained.history),
  };
}
