// The ways from a start to the first fit. Each begins with Adam.
import { dot } from '../numeric/statistics.js';
import type { Model } from '../scaling/model.js';
import { Objective } from '../scaling/objective.js';
import type { Problem } from '../scaling/problem.js';
import { withInnerHeld } from './held.js';
import { assess, polish, type Fit } from './polish.js';

export interface Optimiser {
  /** What holds unless the user chooses. The rate is that of the network's weights. */
  readonly steps: number;
  readonly rate: number;
  readonly batchSize?: number;
  /** Whether some weights stay as Adam leaves them, so that it must run long and must not fail. */
  readonly isFinal: boolean;
  /** Where Adam begins, given the untrained weights, and the same with their best last layer. */
  begin(untrained: Float64Array, solved: Float64Array): Float64Array;
  /** The fit, from where Adam ended after so many steps. */
  finish(problem: Problem, model: Model, vector: Float64Array, steps: number): Fit;
}

export const USUAL_RATE = 1e-3;

export const ADAM_THEN_POLISH: Optimiser = {
  steps: 100,
  rate: USUAL_RATE,
  isFinal: false,
  begin: (_, solved) => solved,
  finish: (problem, model, vector) => polish(problem, model, vector),
};

export const ADAM_ALONE: Optimiser = {
  ...ADAM_THEN_POLISH,
  steps: 10_000,
  isFinal: true,
  finish(problem, model, vector, iterations) {
    const objective = new Objective(model);
    const residuals = objective.residuals(vector);
    const chi2 = dot(residuals, residuals);
    const fit = assess(problem, model, { vector, chi2, cost: chi2, iterations, converged: true }, objective);
    return { ...fit, stop: 'steps' };
  },
};

/** For a network too wide to polish: Adam shapes its inner layers, and sees each of so many points at least twice. */
export function adamOnBatches(points: number, batchSize = 128): Optimiser {
  return {
    steps: Math.max(8000, Math.ceil((2 * points) / batchSize)),
    rate: 5e-3,
    batchSize,
    isFinal: true,
    // The best last layer of untrained units has huge weights, which would amplify every step of Adam.
    begin: (untrained) => untrained,
    finish: (problem, model, vector) => polish(problem, withInnerHeld(model, vector), vector),
  };
}
