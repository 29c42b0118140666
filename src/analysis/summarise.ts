import type { Warning } from '../base/warning.js';
import { correlationsOf } from '../fitting/estimates.js';
import { toFittedModel } from '../fitting/fitted-model.js';
import { assess, forProblem, onAllPoints, type Fit } from '../fitting/polish.js';
import { sum } from '../numeric/statistics.js';
import { withNoise } from '../scaling/columns.js';
import { isCondensed, type SeriesNoise } from '../scaling/noise/noise.js';
import { isSurface, pointCount } from '../scaling/problem.js';
import { applyCut } from '../uncertainty/cuts.js';
import { covarianceOf } from '../uncertainty/posterior.js';
import { COMMON_CHECKS } from '../verdict/checks.js';
import { verdictOf } from '../verdict/verdict.js';
import { gatherEvidence, withoutSetAside } from './evidence.js';
import type { Analysis } from './pipeline.js';
import { describeInput, type Result } from './result.js';
import { variantsOf } from './variants.js';

/** The posterior's fit at the chosen rows of the user's table, with their stated noise. */
function fitAtUserRows({ prepared, selection, posterior: { fit, expansions } }: Analysis): Fit {
  const read = applyCut(withoutSetAside(prepared.windowed, selection), selection.chosen.cut);
  const { noise } = fit.problem;
  // Errors that were only estimated are shown as the integral took them: those of exact data would be next to nothing.
  const isAsFitted = ({ source, userRows, weighedBy }: SeriesNoise): unknown =>
    source === 'estimated' && userRows && !weighedBy && !selection.study.loss && expansions[0].hypothesis;
  const series = noise.series.map((fitted, k) => (isAsFitted(fitted) ? fitted : read.noise.series[k]));
  const observables = fit.problem.observables.map((one, k) => ({ ...one, points: read.observables[k].points }));
  const problem = withNoise({ ...fit.problem, observables }, { ...read.noise, series });
  const shown =
    isCondensed(noise) && isSurface(problem)
      ? onAllPoints(problem, fit)
      : assess(problem, forProblem(fit.model, problem), fit);
  // A saved model holds no correlations. They multiply the variance of a mean by the mean sum of a row of their matrix.
  const shared = sum(noise.correlations.map(({ matrix, rows }) => sum(matrix) - rows.length));
  const inflation = Math.sqrt(1 + Math.max(0, shared) / pointCount(fit.problem));
  return { ...shown, errorScale: Math.max(shown.errorScale, inflation) };
}

/** Judges an analysis, and gives it as a result. `ofOptions` are the warnings about the options that it was given. */
export function summarise(analysis: Analysis, ofOptions: readonly Warning[] = []): Result {
  const { data, plan, prepared, trained, inference, selection, posterior } = analysis;
  const [evidence, shown] = [gatherEvidence(analysis), fitAtUserRows(analysis)];
  const found = [...COMMON_CHECKS, ...inference.checks, ...plan.checks].flatMap((check) => check(evidence));
  const warnings = [...data.warnings, ...ofOptions, ...trained.record.warnings, ...prepared.warnings, ...found];
  const { forms, points } = describeInput(data, shown.problem);
  return {
    format: 1,
    method: 'network',
    forms,
    parameters: evidence.estimates,
    correlations: correlationsOf(posterior.problem, covarianceOf(posterior)),
    chi2PerDof: shown.chi2 / shown.dof,
    quality: null,
    points,
    verdict: verdictOf(warnings),
    warnings,
    stop: { reason: posterior.fit.stop, iterations: posterior.fit.iterations },
    variants: variantsOf(selection, posterior),
    crossings: evidence.crossings,
    bootstrap: null,
    shard: null,
    backend: trained.record.backend,
    seed: plan.options.seed,
    model: toFittedModel(data, shown, trained.record.history),
  };
}
