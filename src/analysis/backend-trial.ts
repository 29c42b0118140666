import { CriticalData } from '../data/critical-data.js';
import { buildModel } from '../fitting/curves.js';
import type { Backend } from '../network/backends.js';
import { trainJointly } from '../network/joint/train.js';
import { linspace } from '../numeric/statistics.js';
import { buildProblem } from '../scaling/build-problem.js';
import type { Model } from '../scaling/model.js';
import type { Problem } from '../scaling/problem.js';
import { resample } from '../uncertainty/resample.js';

/** One backend's speed on one amount of work. */
export interface Trial {
  readonly backend: Backend;
  readonly replicas: number;
  readonly points: number;
  readonly millisecondsPerStep: number;
  /** The largest difference from the CPU's result, in any critical parameter of any replica. */
  readonly difference: number;
}

const REPLICAS = [1, 16, 256];
const [WARM_UP_STEPS, TIMED_STEPS] = [4, 40];
/** A backend that took longer than this is not given the next amount of work. */
const PATIENCE_MILLISECONDS = 10_000;

/** 1,000 points that scale exactly, with the largest network in common use, started a little way off. */
function trialModel(): { problem: Problem; model: Model; start: Float64Array } {
  const rows = [8, 16, 32, 64].flatMap((L) => linspace(-3, 3, 250).map((x) => [L, 2 + x / L, 2 - Math.tanh(x), 0.01]));
  const [L, T, A, dA] = [0, 1, 2, 3].map((column) => rows.map((row) => row[column]));
  const problem = buildProblem(CriticalData.fromArrays({ L, T, A, dA }), {});
  const network = { kind: 'network', hidden: [20, 20], activation: 'rational', seed: 0 } as const;
  return { problem, ...buildModel(problem, network, { Tc: 2.001, c1: 0.95, c2: 0.02 }) };
}

/** Times the same training on the CPU and on each of `gpus`, for more and more replicas. */
export async function* tryBackends(gpus: readonly Backend[]): AsyncGenerator<Trial> {
  const { problem, model, start } = trialModel();
  const { points } = model.blocks[0];
  const running = new Set<Backend>(gpus);
  for (const count of REPLICAS) {
    const replicas = Array.from({ length: count }, (_, i) => ({
      start,
      A: [resample(problem, 1, [0, i]).observables[0].points.columns.A],
    }));
    let reference: number[] | undefined;
    for (const backend of ['cpu', ...running] as const) {
      await trainJointly(model, replicas, { steps: WARM_UP_STEPS, backend, onCpu: 'kernel' });
      const began = performance.now();
      const { vectors } = await trainJointly(model, replicas, { steps: TIMED_STEPS, backend, onCpu: 'kernel' });
      const taken = performance.now() - began;
      const found = vectors.flatMap((vector) => [...vector.subarray(0, model.parameters.length)]);
      const difference = Math.max(...(reference ??= found).map((value, i) => Math.abs(value - found[i])));
      if (taken > PATIENCE_MILLISECONDS) running.delete(backend);
      yield { backend, replicas: count, points: points.count, millisecondsPerStep: taken / TIMED_STEPS, difference };
    }
    if (running.size === 0) return;
  }
}
