import type { CriticalData } from '../data/critical-data.js';
import { withCorrections } from '../scaling/corrections.js';
import { rawSamples, runBootstrap } from './bootstrap.js';
import { combine, type Combined } from './combine.js';
import { sizesOf } from './cuts.js';
import { withReplicas } from './merge.js';
import { toSettings, type AnalyzeOptions, type Settings } from './options.js';
import { prepare, type Prepared } from './prepare.js';
import type { Result } from './result.js';
import { summarise } from './summarise.js';
import { runTasks } from './threads.js';
import { train, type Trained } from './train.js';
import { informative, planCuts, studyOf, type VariantFit } from './variants.js';

/** Refits over windows, smallest sizes, corrections and network seeds. */
async function fitVariants({ weighted, start }: Prepared, settings: Settings): Promise<VariantFit[]> {
  const study = studyOf(weighted, settings);
  const cuts = planCuts(study, start);
  const onProgress = (done: number, total: number): void => settings.onProgress?.({ stage: 'variants', done, total });
  return informative((await runTasks('cut', { study, cuts }, cuts.length, { ...settings, onProgress })).flat());
}

/** The variants' weighted mean, or the first fit alone if there are none. */
function combineFits(
  { weighted, corrections }: Prepared,
  { fit }: Trained,
  variants: VariantFit[],
  settings: Settings,
): Combined {
  const cut = {
    share: 1,
    reach: weighted.observables.map(() => Infinity),
    centre: fit.values,
    minSize: sizesOf(weighted)[0],
  };
  if (variants.length === 0) return combine(fit.problem, [{ cut, corrections, seed: settings.seed, fit }]);
  const shared =
    settings.correction === 'scan' && corrections.omega === 'fitted' ? { ...corrections, omega: null } : corrections;
  return combine(withCorrections(weighted, shared, settings), variants);
}

/**
 * Finds the critical parameters, with a neural network for the scaling function. No starting values are needed, and
 * the errors include corrections to scaling. Throws an InputError for bad data or options, and a FitError if there is
 * no fit at all; a fit that cannot be trusted says so in its `verdict` and `warnings`.
 */
export async function analyze(data: CriticalData, options: AnalyzeOptions = {}): Promise<Result> {
  const settings = toSettings(options);
  const prepared = prepare(data, settings);
  const trained = await train(
    withCorrections(prepared.weighted, prepared.corrections, settings),
    prepared.start,
    settings,
  );
  const variants = settings.single ? [] : await fitVariants(prepared, settings);
  const combined = combineFits(prepared, trained, variants, settings);
  const result = summarise(data, { settings, prepared, trained, combined, isVaried: variants.length > 0 });
  if (!settings.bootstrap) return result;

  const samples = rawSamples(data, prepared.isCondensed);
  const replicas = await runBootstrap(combined, samples, trained, settings);
  return withReplicas(result, samples.some(Boolean) ? 'samples' : 'parametric', replicas, settings);
}
