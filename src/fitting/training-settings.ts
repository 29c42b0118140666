import type { AnalysisProgress } from '../base/progress.js';
import type { JointOptions, JointState } from '../network/joint/train.js';
import type { NetworkChoice } from './curves.js';
import type { Earlier } from './init.js';

/** The state of an unfinished training, optimiser included. */
export interface Checkpoint {
  /** The version of this layout. */
  readonly format: 1;
  /** A hash of the data and of the options that shape the training. */
  readonly fingerprint: string;
  readonly state: JointState;
}

/** What training needs of the options of `analyze`, which describe each. */
export interface TrainingSettings extends Pick<JointOptions, 'batchSize' | 'backend' | 'signal'> {
  readonly network: NetworkChoice;
  readonly onlyAdam: boolean;
  readonly single: boolean;
  readonly restarts: number;
  readonly seed: number;
  readonly steps?: number;
  readonly learningRate?: number;
  readonly loss?: unknown;
  readonly init?: Earlier;
  readonly resume?: Checkpoint;
  readonly onCheckpoint?: (checkpoint: Checkpoint) => void | Promise<void>;
  readonly onProgress?: (progress: AnalysisProgress) => void;
}

const USUAL = { steps: 100, stepsAlone: 10_000, rate: 1e-3 };
/** Where training alone shapes the hidden layers: it sees each point `passes` times, in at least `steps` steps. */
const ON_BATCHES = { size: 128, passes: 2, steps: 8000, rate: 5e-3 };

/** The user's choices, or the usual ones. `points` is the size of a table that is to be trained on in batches. */
export function adamOptions(settings: TrainingSettings, points?: number): JointOptions {
  const { onlyAdam, learningRate, backend, seed, signal } = settings;
  const batchSize = settings.batchSize ?? (points && ON_BATCHES.size);
  const needed = points && batchSize && Math.max(ON_BATCHES.steps, Math.ceil((ON_BATCHES.passes * points) / batchSize));
  return {
    steps: settings.steps ?? needed ?? (onlyAdam ? USUAL.stepsAlone : USUAL.steps),
    learningRate: {
      network: learningRate ?? (points ? ON_BATCHES.rate : USUAL.rate),
      critical: learningRate ?? USUAL.rate,
    },
    batchSize,
    backend,
    seed,
    signal,
  };
}
