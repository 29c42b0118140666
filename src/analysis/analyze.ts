import type { CriticalData } from '../data/critical-data.js';
import type { CorrectionOptions, ScalingOptions } from '../scaling/options.js';
import { buildProblem, insideWindow } from '../scaling/problem.js';
import { findStarts } from '../scaling/start.js';
import { buildModel } from './curves.js';
import { correlationsOf, describeInput, estimatesOf } from './estimates.js';
import { toFittedModel } from './fitted-model.js';
import { polish } from './polish.js';
import type { Result } from './result.js';

/** Options of `analyze`. */
export interface AnalyzeOptions extends ScalingOptions, CorrectionOptions {
  /** One plain fit, with statistical errors only. */
  readonly quick?: boolean;
  /** Seeds every random draw. Default 0. */
  readonly seed?: number;
}

/** Finds the critical parameters with a neural scaling function. No starting values are needed. */
export async function analyze(data: CriticalData, options: AnalyzeOptions = {}): Promise<Result> {
  const seed = options.seed ?? 0;
  const whole = buildProblem(data, options);
  const [{ values }] = findStarts(whole);
  const problem = insideWindow(whole, values);
  const { model, start } = buildModel(problem, { kind: 'network', hidden: [10], activation: 'tanh', seed }, values);
  const fit = polish(problem, model, start);
  return {
    format: 1,
    method: 'network',
    ...describeInput(data, problem),
    parameters: estimatesOf(problem, fit.values, fit.covariance),
    correlations: correlationsOf(problem, fit.covariance),
    chi2PerDof: fit.chi2 / fit.dof,
    quality: null,
    verdict: fit.converged ? 'reliable' : 'doubtful',
    warnings: data.warnings,
    stop: { reason: fit.converged ? 'converged' : 'iteration-limit', iterations: fit.iterations },
    variants: [],
    crossings: [],
    bootstrap: null,
    backend: 'cpu',
    seed,
    model: toFittedModel(data, fit),
  };
}
