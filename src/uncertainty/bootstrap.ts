import type { AnalysisProgress } from '../base/progress.js';
import type { Threads } from '../base/threads.js';
import { forProblem, minimiseChi2, type Fit } from '../fitting/polish.js';
import type { Retrainer } from '../fitting/train.js';
import { indicesWhere } from '../numeric/statistics.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import { freeQuantities } from './bootstrap-summary.js';
import type { Posterior } from './posterior.js';
import { firstOrderShifts, resample } from './resample.js';

/** All that a bootstrap replica depends on, but for its number. Plain data. */
interface Replicas extends Pick<Posterior, 'problem' | 'values' | 'slopes'> {
  readonly fit: Pick<Fit, 'model' | 'vector' | 'errorScale'>;
  readonly seed: number;
  /** The replicas to run. */
  readonly numbers: readonly number[];
  /** For each replica, where Adam alone has taken it. Null if it is to be polished. */
  readonly trained: readonly Float64Array[] | null;
}

interface BootstrapOptions {
  readonly seed: number;
  readonly bootstrap?: number;
  readonly shard?: { readonly index: number; readonly count: number };
  readonly onProgress?: (progress: AnalysisProgress) => void;
}

export const REPLICA_ITERATIONS = 30;
/** A replica starts next to its minimum, and adds to a spread: what its last small steps would change is not seen. */
const REPLICA_TOLERANCE = 0.2;

/**
 * The quantities that the `index`-th replica gives, or null if it gives none. The posterior's fit is made again, and
 * how its mean differs from that follows to first order.
 */
function fitReplica({ problem, values, slopes, fit, seed, numbers, trained }: Replicas, index: number): Values | null {
  const replica = resample(problem, fit.errorScale, [seed, numbers[index]]);
  const objective = new Objective({ ...forProblem(fit.model, replica), penalties: fit.model.penalties });
  const vector = trained?.[index] ?? minimiseChi2(objective, fit.vector, REPLICA_ITERATIONS, REPLICA_TOLERANCE).vector;
  if (!objective.residuals(vector).every(Number.isFinite)) return null;
  const [ofMean, ofFit] = [slopes.mean, slopes.fit].map((rows) => firstOrderShifts(rows, problem, replica));
  const estimate = problem.parameters.map(({ name }, j) => {
    const place = fit.model.parameters.findIndex((parameter) => parameter.name === name);
    return values[j] + vector[place] - fit.vector[place] + ofMean[j] - ofFit[j];
  });
  const quantities = freeQuantities(problem, estimate);
  return Object.values(quantities).every(Number.isFinite) ? quantities : null;
}

export const REPLICA_TASK = { name: 'replica', run: fitReplica };

/** The quantities of each replica that this run is to fit. The cut and the probabilities of the hypotheses stay. */
export async function runBootstrap(
  { problem, values, slopes, fit: { model, vector, errorScale, stop } }: Posterior,
  retrain: Retrainer,
  { bootstrap = 0, shard, seed, onProgress }: BootstrapOptions,
  threads: Threads,
): Promise<(Values | null)[]> {
  const numbers = indicesWhere(bootstrap, (number) => !shard || number % shard.count === shard.index - 1);
  const report = (done: number, total: number): void => onProgress?.({ stage: 'bootstrap', done, total });
  const tableOf = (number: number): Float64Array[] =>
    resample(problem, errorScale, [seed, number]).observables.map(({ points }) => points.columns.A);
  // A replica is fitted as the data was. But a polish from the solution needs no training, on any device.
  const trained =
    stop === 'steps' ? await retrain(numbers.map(tableOf), ({ step, steps }) => report(step, steps)) : null;
  const replicas = { problem, values, slopes, fit: { model, vector, errorScale }, seed, numbers, trained };
  return threads.run(REPLICA_TASK, replicas, numbers.length, report);
}
