import { checkChoice, checkWhole } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { AnalysisProgress } from '../base/progress.js';
import type { Checkpoint } from '../fitting/training-settings.js';
import type { BackendChoice } from '../network/backends.js';
import type { LossFunction } from '../network/own-loss.js';
import { ACTIVATIONS, type ActivationName } from '../numeric/network-shape.js';
import { SCALING_OPTIONS, type CorrectionOptions, type PriorOptions, type ScalingOptions } from '../scaling/options.js';
import type { Result } from './result.js';

export const MODELS = ['mlp', 'rational'] as const;
export const LOSSES = ['nll', 'mse', 'student'] as const;
export const OPTIMIZERS = ['auto', 'adam'] as const;

/** Options of `analyze`. Each is the flag of `fss fit` with the same name. */
export interface AnalyzeOptions extends ScalingOptions, CorrectionOptions, PriorOptions {
  /** One plain fit, with statistical errors only. */
  readonly quick?: boolean;
  /** `mlp` (the default) has fixed activations; `rational` trains them. */
  readonly model?: (typeof MODELS)[number];
  /** The width of each layer, ending in 1. Default [10, 1], or [20, 1] for two scaling variables. */
  readonly features?: readonly number[];
  /** Of the `mlp` model. Default `tanh`. */
  readonly activation?: ActivationName;
  /** `nll` (the default) weights each point by its error, `mse` all alike, and `student` has heavy tails. Or your own. */
  readonly loss?: (typeof LOSSES)[number] | LossFunction;
  /** The covariance of the points' A, in the order of the rows as you gave them. It replaces their errors. */
  readonly covariance?: readonly (readonly number[])[];
  /** The dimension of the lattice. A continuous transition has c1 below it. */
  readonly dimension?: number;
  /** `auto` (the default) polishes after Adam. `adam` makes one fit by Adam alone, for exactly `steps` steps. */
  readonly optimizer?: (typeof OPTIMIZERS)[number];
  /** Steps of Adam. Default 100, or 10,000 for the optimizer `adam`. A wide network on a large surface takes more. */
  readonly steps?: number;
  /** Of Adam. Default 0.001. */
  readonly learningRate?: number;
  /** About how many points one step of Adam sees. Default: all, or 128 for a wide network on a large surface. */
  readonly batchSize?: number;
  /** How many networks, with different seeds, train side by side. The best is kept. Default 1. */
  readonly restarts?: number;
  /** An earlier result, whose parameters and network are the start. */
  readonly init?: Result;
  /** How many bootstrap replicas to fit. Default: none. */
  readonly bootstrap?: number;
  /** Fit only the `index`-th of `count` shares of the replicas, counting from 1. See `merge`. */
  readonly shard?: { readonly index: number; readonly count: number };
  /** Where Adam runs. Default `auto`. */
  readonly backend?: BackendChoice;
  /** The most threads to use. Results do not depend on it. Default: one for each core. */
  readonly threads?: number;
  /** Seeds every random draw. Default 0. */
  readonly seed?: number;
  /** Called as the work goes on. */
  readonly onProgress?: (progress: AnalysisProgress) => void;
  /** Stops the work; `analyze` then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called with the state of training every few seconds, and when `signal` aborts. The state is plain JSON. */
  readonly onCheckpoint?: (checkpoint: Checkpoint) => void | Promise<void>;
  /** A checkpoint of the same run, to go on from. */
  readonly resume?: Checkpoint;
}

export const ANALYZE_OPTIONS = {
  ...SCALING_OPTIONS,
  prior: 0,
  quick: 0,
  model: 0,
  features: 0,
  activation: 0,
  loss: 0,
  covariance: 0,
  dimension: 0,
  optimizer: 0,
  steps: 0,
  learningRate: 0,
  batchSize: 0,
  restarts: 0,
  init: 0,
  bootstrap: 0,
  shard: 0,
  backend: 0,
  threads: 0,
  seed: 0,
  onProgress: 0,
  signal: 0,
  onCheckpoint: 0,
  resume: 0,
} satisfies Record<keyof AnalyzeOptions, number>;

/** Refuses an option whose value cannot be right, whatever the data. */
export function checkAnalyzeOptions(options: AnalyzeOptions): void {
  const { bootstrap, shard } = options;
  if (typeof options.loss !== 'function') checkChoice('loss', options.loss ?? 'nll', LOSSES);
  if (!((options.dimension ?? 1) > 0)) throw new InputError(`the dimension must be positive, not ${options.dimension}`);
  checkWhole('the number of steps', options.steps ?? 0, 0, LIMITS.steps);
  if (bootstrap) checkWhole('the number of bootstrap replicas', bootstrap, 2, LIMITS.replicas);
  if (shard) {
    if (!bootstrap) throw new InputError('a shard is a share of a bootstrap; give the number of replicas too');
    checkWhole('the index of the shard', shard.index, 1, checkWhole('the number of shards', shard.count, 1, bootstrap));
  }
  checkWhole('the seed', options.seed ?? 0, 0, 2 ** 32 - 1);
  checkChoice('optimizer', options.optimizer ?? 'auto', OPTIMIZERS);
  checkChoice('model', options.model ?? 'mlp', MODELS);
  checkChoice('activation', options.activation ?? 'tanh', ACTIVATIONS);
  checkWhole('the number of restarts', options.restarts ?? 1, 1, 10_000);
  checkWhole('the number of threads', options.threads ?? 1, 1, 1024);
}
