import { platform } from '../base/platform.js';
import { Threads } from '../base/threads.js';
import type { CriticalData } from '../data/critical-data.js';
import { isWide } from '../fitting/held.js';
import { lossOf, minimiseLoss, type Loss, type Refitter } from '../fitting/loss.js';
import { forProblem, polish, type Fit } from '../fitting/polish.js';
import { train, type Lesson, type Trained } from '../fitting/train.js';
import { usualCorrections, withCorrections } from '../scaling/corrections.js';
import { isSurface } from '../scaling/problem.js';
import { withErrorsTimes, withSaturationEased } from '../scaling/weighting.js';
import { rawSamples, runBootstrap } from '../uncertainty/bootstrap.js';
import { combine } from '../uncertainty/combine.js';
import { integrate, type Integral } from '../uncertainty/integrate.js';
import { isSharp } from '../uncertainty/narrowing.js';
import { withReplicas } from './merge.js';
import type { AnalyzeOptions } from './options.js';
import { toSettings, type Settings } from './settings.js';
import { prepare, type Prepared } from './prepare.js';
import type { Result } from './result.js';
import { summarise, type Analysis } from './summarise.js';

/**
 * On the scale where the curve spans [-1, 1], a small network follows no curve more closely than this. Errors estimated
 * for exact data would be next to nothing, and there it stands for the orders of correction that the model lacks.
 */
const FINEST = { given: 1e-5, estimated: 1e-4, uniform: 1e-4, surface: 5e-4 };
/** About how many fits the integral takes, for the progress bar. */
const FITS = 4;

/** What the first fit is made on. Layers that stay as they are trained must not learn the corrections as part of F. */
function lessonOf({ weighted, windowed, isCondensed, corrections, start }: Prepared, settings: Settings): Lesson {
  const isOnBatches = isCondensed && isSurface(weighted) && isWide(settings.network);
  const own = isOnBatches && !settings.single ? usualCorrections(weighted, settings, start) : corrections;
  const [problem, read] = [weighted, windowed].map((one) => withCorrections(one, own, settings));
  return { problem, read, isOnBatches };
}

/** The first fit, taken on to the minimum of a loss that is not a sum of squares. */
function underLoss({ fit }: Trained, loss: Loss | null): Fit {
  const refit: Refitter = (problem, { model, vector }) => polish(problem, forProblem(model, problem), vector);
  return loss ? minimiseLoss(fit.problem, loss, fit, refit).fit : fit;
}

/** Errors that are too small widen what the points say, but not what a prior says. So the points are weighed anew. */
export function withPriorsKept(fit: Fit): Fit {
  if (fit.problem.penalties.length === 0 || fit.errorScale === 1) return fit;
  const problem = withErrorsTimes(
    fit.problem,
    fit.pulls.map(() => fit.errorScale),
  );
  return polish(problem, forProblem(fit.model, problem), fit.vector);
}

/** Integrates over the corrections to scaling, starting from the network and the parameters that were trained. */
function integrateFrom(
  { fit, network }: Trained,
  { weighted, start }: Prepared,
  loss: Loss | null,
  settings: Settings,
): Promise<Integral | null> {
  // On a very wide range of T, a plain fit can be further off than the rough collapse.
  const values = isSharp(fit) ? fit.values : start;
  let done = 0;
  const breathe = async (): Promise<void> => {
    settings.onProgress?.({ stage: 'variants', done: ++done, total: Math.max(FITS, done + 1) });
    await platform.pause();
    settings.signal?.throwIfAborted();
  };
  const problem = withSaturationEased(weighted, values, (errors) => FINEST[isSurface(weighted) ? 'surface' : errors]);
  return integrate({ problem, network, options: settings, loss, breathe }, { ...fit, values });
}

/** The method, from top to bottom. docs/method.md explains each step. */
export async function runStages(data: CriticalData, settings: Settings): Promise<Analysis> {
  const [prepared, loss] = [prepare(data, settings), lossOf(data, settings.loss)];
  const reported = withCorrections(prepared.weighted, prepared.corrections, settings);
  const trained = await train(lessonOf(prepared, settings), prepared.start, settings);
  const integral = settings.single ? null : await integrateFrom(trained, prepared, loss, settings);
  const stated = integral?.chosen.fit ?? underLoss(trained, loss);
  const combined = combine(
    integral ? reported : trained.fit.problem,
    integral?.nodes[0].fit ?? withPriorsKept(stated),
    integral?.nodes,
  );
  return { settings, prepared, trained, stated, integral, combined };
}

async function runAnalysis(data: CriticalData, settings: Settings, threads: Threads): Promise<Result> {
  const analysis = await runStages(data, settings);
  const [result, { prepared, trained, combined }] = [summarise(data, analysis), analysis];
  if (!settings.bootstrap) return result;

  const samples = rawSamples(data, prepared.isCondensed, Boolean(settings.covariance));
  const replicas = await runBootstrap(combined, samples, trained, settings, threads);
  return withReplicas(result, samples.some(Boolean) ? 'samples' : 'parametric', replicas, settings);
}

/**
 * Finds the critical parameters, with a neural network for the scaling function. No starting values are needed, and
 * the errors include corrections to scaling. Throws an InputError for bad data or options, and a FitError if there is
 * no fit at all; a fit that cannot be trusted says so in its `verdict` and `warnings`.
 */
export async function analyze(data: CriticalData, options: AnalyzeOptions = {}): Promise<Result> {
  const settings = toSettings(options);
  const threads = new Threads(settings.threads, settings.signal);
  try {
    // A replica takes a millisecond or more. Workers that it will need can start while this thread makes the first fit.
    threads.expect((settings.bootstrap ?? 0) / (settings.shard?.count ?? 1));
    return await runAnalysis(data, settings, threads);
  } finally {
    threads.close();
  }
}
