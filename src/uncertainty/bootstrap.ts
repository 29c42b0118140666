import type { Threads } from '../base/threads.js';
import type { CriticalData } from '../data/critical-data.js';
import type { Trained } from '../fitting/train.js';
import { adamOptions, type TrainingSettings } from '../fitting/training-settings.js';
import { trainJointly } from '../network/joint/train.js';
import { indicesWhere } from '../numeric/statistics.js';
import type { Values } from '../scaling/parameters.js';
import type { Combined } from './combine.js';
import { REPLICA_TASK, replicaProblem, type ReplicaPlan } from './replica.js';
import { samplesOf, type Samples } from './resample.js';

interface BootstrapSettings extends TrainingSettings {
  readonly bootstrap?: number;
  readonly shard?: { readonly index: number; readonly count: number };
}

/** The user's own covariance replaces what the blocks of chains say. */
export function rawSamples({ series }: CriticalData, isCondensed: boolean, hasCovariance = false): Samples[] {
  if (isCondensed) return series.map(() => null);
  return hasCovariance ? series.map(({ samples }) => samples) : samplesOf(series);
}

/** Where Adam works alone, each replica repeats the training that the data had, all as one batch. */
async function trainReplicas(
  plan: ReplicaPlan,
  { origin }: Trained,
  settings: BootstrapSettings,
): Promise<Float64Array[]> {
  const replicas = plan.numbers.map((number) => ({
    start: origin,
    A: replicaProblem(plan, number).observables.map(({ points }) => points.columns.A),
  }));
  const { vectors, stoppedAt } = await trainJointly(plan.fit.model, replicas, {
    ...adamOptions(settings),
    onProgress: ({ step, steps }) => settings.onProgress?.({ stage: 'bootstrap', done: step, total: steps }),
  });
  return vectors.map((vector, index) => (stoppedAt[index] === null ? vector : vector.fill(NaN)));
}

/** The quantities of each replica that this run is to fit. The variants keep their cut and weights. */
export async function runBootstrap(
  { problem, values, slopes, fit }: Combined,
  samples: readonly Samples[],
  trained: Trained,
  settings: BootstrapSettings,
  threads: Threads,
): Promise<(Values | null)[]> {
  const [{ bootstrap = 0, shard, seed }, { model, vector, errorScale }] = [settings, fit];
  const numbers = indicesWhere(bootstrap, (number) => !shard || number % shard.count === shard.index - 1);
  const plan = { problem, values, slopes, fit: { model, vector, errorScale }, samples, seed, numbers, trained: null };
  // A polish from the solution is far quicker than any training, on any device.
  const input = settings.onlyAdam ? { ...plan, trained: await trainReplicas(plan, trained, settings) } : plan;
  return threads.run(REPLICA_TASK, input, numbers.length, (done, total) =>
    settings.onProgress?.({ stage: 'bootstrap', done, total }),
  );
}
