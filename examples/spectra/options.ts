import { InputError } from 'tfjs-fss';
import { checkPositive, commandLine } from '../support/command.js';
import type { RecordingOptions } from './recording.js';
import type { SweepOptions } from './sweep.js';
import type { Population } from './synthetic.js';

export interface Options extends RecordingOptions, SweepOptions, Pick<Population, 'alpha' | 'noise'> {
  readonly file?: string;
  readonly zscore: boolean;
  /** The exponent that the spectrum is known to have, if any. */
  readonly expected?: number;
  readonly out: string;
}

const NUMBER = { type: 'number', requiresArg: true } as const;
const TEXT = { type: 'string', requiresArg: true } as const;
const [FILE, SYNTHETIC] = ['Reading a recording:', 'The synthetic recording:'];

const FLAGS = {
  sizes: { ...TEXT, default: '32,64,128,256', describe: 'The numbers of neurons to sample, each even' },
  repeats: { ...NUMBER, default: 10, describe: 'Samples of each size' },
  components: { ...NUMBER, default: 24, describe: 'The most to measure, and no more than a quarter of the size' },
  chunk: { ...NUMBER, default: 25, describe: 'Frames in each chunk of training or test time' },
  checkerboard: { ...NUMBER, describe: 'Split the neurons by squares of this side [at random]' },
  zscore: { type: 'boolean', default: false, describe: 'Give every neuron a variance of 1 first' },
  expect: { ...NUMBER, describe: 'Exit 1 unless the spectrum has this exponent [--alpha, with no file]' },
  array: { ...TEXT, group: FILE, describe: 'The name of the activity [the largest matrix]' },
  'time-first': { type: 'boolean', group: FILE, describe: 'Its shape is [times, neurons], not [neurons, times]' },
  positions: { ...TEXT, group: FILE, describe: "An array in the file, or another file, with each neuron's x and y" },
  alpha: { ...NUMBER, default: 1.3, group: SYNTHETIC, describe: 'Signal k has the variance k^-alpha' },
  noise: { ...NUMBER, default: 3, group: SYNTHETIC, describe: "The variance of each neuron's own noise" },
} as const;

export function readOptions(): Options {
  const flags = commandLine('npm run example:spectra -- [NPY or HDF5] [options]')
    .options(FLAGS)
    .strict(false)
    .strictOptions()
    .demandCommand(0, 1)
    .parseSync();
  const { repeats, components, chunk, checkerboard, expect, alpha, noise } = flags;
  checkPositive({ checkerboard, expect, alpha, noise });
  for (const [flag, value, least] of [
    ['repeats', repeats, 3],
    ['components', components, 4],
    ['chunk', chunk, 1],
  ] as const) {
    if (!(Number.isInteger(value) && value >= least)) {
      throw new InputError(`--${flag} must be a whole number of at least ${least}, not ${value}`);
    }
  }
  const sizes = [...new Set(String(flags.sizes).split(',').map(Number))];
  if (sizes.length < 3 || !sizes.every((size) => size >= 16 && size % 2 === 0)) {
    throw new InputError(`--sizes must list three or more even numbers of at least 16, not ${flags.sizes}`);
  }
  const file = flags._.map(String).at(0);
  return { ...flags, file, sizes, expected: expect ?? (file === undefined ? alpha : undefined) };
}
