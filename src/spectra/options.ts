import { checkPositive, checkWhole } from '../base/check.js';
import { InputError } from '../base/errors.js';
import type { ReportProgress } from './krylov.js';
import type { Preprocessing, Recording } from './recording.js';

/** What `onProgress` is told. */
export interface SpectraProgress {
  /** What is being worked on, in a word or two. */
  readonly stage: string;
  /** The part of that stage that is done, from 0 to 1. */
  readonly done: number;
}

/** Options of `pca`, which every analysis takes. */
export interface SampleOptions extends Preprocessing {
  /** How many neurons to sample. Default: all. */
  readonly neurons?: number;
  /** Sample the neurons nearest the centre, or those in a square of this side at a random place. Default: anywhere. */
  readonly fov?: 'expand' | number;
  /** The most components to find. Default 64. Shared ones are no more than a quarter of the neurons. */
  readonly components?: number;
  /** Of all random draws. Default 0. */
  readonly seed?: number;
  /** Called often during long work. */
  readonly onProgress?: (progress: SpectraProgress) => void;
}

/** Options of `svca`, and of the analyses that start from its components. */
export interface SvcaOptions extends SampleOptions {
  /** Split the neurons by the colour of squares of this side. Default: at random. */
  readonly checkerboard?: number;
  /** Frames in each chunk of training or test time. Default: a fortieth of the recording, and at most 400. */
  readonly chunk?: number;
  /** The part of the chunks that is for training. Default 0.5. */
  readonly trainFraction?: number;
  /**
   * What replaces the second half of the neurons, to find the noise floor: itself rotated in time (`shift`, the
   * default), itself with its chunks in random order (`shuffle`), or neurons of another recording.
   */
  readonly control?: 'shift' | 'shuffle' | Recording;
}

export const DEFAULT_COMPONENTS = 64;

export function checkOptions(options: SvcaOptions): void {
  const { fov = 'expand', control = 'shift' } = options;
  checkWhole('the number of neurons', options.neurons ?? 4, 4);
  checkWhole('the number of components', options.components ?? DEFAULT_COMPONENTS, 1, 1024);
  checkWhole('the frames in a chunk', options.chunk ?? 1, 1);
  checkWhole('the seed', options.seed ?? 0, 0);
  checkPositive('the training fraction', options.trainFraction ?? 0.5, 0.9);
  checkPositive('the side of the checkerboard', options.checkerboard ?? 1);
  if (fov !== 'expand') checkPositive('the field of view, unless it is "expand",', fov);
  if (typeof control !== 'object' && control !== 'shift' && control !== 'shuffle') {
    throw new InputError(`the control must be shift, shuffle or another recording, not "${control}"`);
  }
}

/** Reports on step `step` of the `steps` that make a stage. */
export function progressOf({ onProgress }: SampleOptions, stage: string, step = 0, steps = 1): ReportProgress {
  return (part) => onProgress?.({ stage, done: (step + part) / steps });
}
