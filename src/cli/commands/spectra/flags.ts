import { checkWhole } from '../../../base/check.js';
import { InputError } from '../../../base/errors.js';
import {
  choiceOption,
  grouped,
  numberOption,
  parseNumber,
  switchOption,
  textOption,
  valueOption,
  without,
  type Option,
} from '../../../base/options.js';
import { range } from '../../../numeric/statistics.js';
import { refuseIdle, type FlagValues } from '../../args/command.js';
import { plotFlags } from '../../args/plot-flags.js';

export const ANALYSES = ['scaling', 'svca', 'pca', 'behaviour', 'timescales', 'spatial', 'evoked'] as const;
export type Analysis = (typeof ANALYSES)[number];

const LONGEST_RANGE = 1000;

const namesOption = (describe: string): Option<string[]> => valueOption(describe, (text) => text.split(','));

/** Numbers separated by commas. LOW:HIGH stands for the whole numbers from one to the other. */
function numbersOption(describe: string): Option<number[]> {
  const expand = (item: string, flag: string): number[] => {
    const [low, high, ...rest] = item.split(':').map((part) => parseNumber(part, flag));
    if (rest.length > 0) throw new InputError(`--${flag} expects numbers or LOW:HIGH, not "${item}"`);
    if (high === undefined) return [low];
    const length = checkWhole(`the count of the numbers in --${flag} ${item}`, high - low + 1, 1, LONGEST_RANGE);
    return range(length, low);
  };
  return valueOption(describe, (text, flag) => text.split(',').flatMap((item) => expand(item, flag)));
}

function parseHistory(text: string): [before: number, after: number] {
  const [before, after = 0, ...rest] = text.split(/[:,]/).map((part) => parseNumber(part, 'history'));
  if (rest.length > 0) throw new InputError(`--history expects BEFORE or BEFORE:AFTER, not "${text}"`);
  return [before, after];
}

function parsePlot(text: string): { kind: string | undefined; path: string } {
  const [, kind, path = text] = /^([a-z-]+)=(.*)$/.exec(text) ?? [];
  return { kind, path };
}

const splitFlags = grouped('Halves and controls (not pca):', {
  checkerboard: numberOption('Split the neurons by squares of this side (default: at random)'),
  chunk: numberOption('Frames in each chunk of training or test time (default: 1/40 of all, at most 400)'),
  'train-fraction': numberOption('The part of the chunks that is for training (default 0.5)'),
  control: textOption('shift (default), shuffle, or the FILE of another recording: what sets the noise floor'),
});

/** The flags that only one analysis has. */
const flagsOfOne = {
  scaling: grouped('--analysis scaling:', {
    sizes: numbersOption('The numbers of neurons, each even (default: all, and its halves down to 32)'),
    repeats: numberOption('Samples of each size (default 10, and fewer of large sizes)'),
    'min-rank': numberOption('The first component that alpha and z are fitted to (default 1)'),
  }),
  behaviour: grouped('--analysis behaviour:', {
    behaviour: namesOption('NAME,...: the arrays or files with behaviour (default motion)'),
    lags: numbersOption(
      'Frames by which behaviour comes first; the best is taken (default -10:10, or 0 with --history)',
    ),
    history: valueOption('BEFORE:AFTER: also use this many frames of behaviour around the lagged one', parseHistory),
    'history-bin': numberOption('Average the history in bins of this many frames'),
    ranks: numbersOption('The ranks of the regression to try (default 1,2,4,...)'),
    penalties: numbersOption('Its ridge penalties to try (default 0.001,0.01,0.1,1,10)'),
    mlp: numbersOption('Also train an MLP with hidden layers of these widths, such as 32'),
  }),
  timescales: grouped('--analysis timescales:', {
    rate: numberOption('Frames in a second (default: from the arrays fhz or t)'),
  }),
  spatial: grouped('--analysis spatial:', {
    participation: numberOption('The part of the neurons that take part in a component (default 0.05)'),
    radii: numbersOption('Of the local homogeneity (default: 25 steps, up to half the width)'),
  }),
  evoked: grouped('--analysis evoked:', {
    stimuli: textOption('FILE: a table with the columns frame (from 0) and stimulus (a number)'),
    'stimulus-frames': numberOption('The frames of a response (default 6)'),
    gap: numberOption('Frames between a response and spontaneous activity (default 100)'),
  }),
};

export const spectraFlags = {
  ...grouped('Analysis:', {
    analysis: choiceOption(ANALYSES, 'what to find (default scaling)'),
    components: numberOption('The most to find (default 64)'),
    seed: numberOption('Of the random draws (default 0)'),
  }),
  ...grouped('Recording:', {
    array: textOption('The name of the activity (default T_all, or the largest matrix)'),
    'time-first': switchOption('It is [frames, neurons] (default: only T_all is)'),
    positions: namesOption('NAME,...: the arrays or files with x, y and perhaps z (default nx,ny,nz or centers)'),
    zscore: switchOption('Give every neuron a variance of 1'),
    duration: numberOption('Use only this first part of it, from 0 to 1'),
    bin: numberOption('Average this many frames into one'),
    every: numberOption('Keep one frame of this many'),
  }),
  ...grouped('Sampling:', {
    neurons: numberOption('How many to sample (default all; scaling takes --sizes)'),
    fov: valueOption(
      'expand: take those nearest the centre. A number: those in a random square of that side',
      (text) => (text === 'expand' ? ('expand' as const) : parseNumber(text, 'fov')),
    ),
  }),
  ...splitFlags,
  ...flagsOfOne.scaling,
  ...flagsOfOne.behaviour,
  ...flagsOfOne.timescales,
  ...flagsOfOne.spatial,
  ...flagsOfOne.evoked,
  ...grouped('Output:', {
    json: switchOption('Print the result as JSON'),
    save: textOption('FILE.h5: the components of svca or pca, with their loadings and courses'),
  }),
  ...grouped('Plots:', {
    plot: {
      kind: 'additions',
      describe: '[KIND=]FILE.pdf, .svg or .png (repeatable). docs/spectra.md lists the kinds of each analysis',
      read: (texts: readonly string[]) => texts.map(parsePlot),
    },
  }),
  ...without(plotFlags, 'plot', 'plot-parameters'),
} as const;

export type SpectraFlags = FlagValues<typeof spectraFlags>;

/** Refuses a flag that would have no effect. */
export function checkFlags(analysis: Analysis, flags: SpectraFlags): void {
  const allBut = (one: Analysis): Analysis[] => ANALYSES.filter((other) => other !== one);
  const onlyFor = (analyses: readonly string[], names: string[]): void => {
    if (!analyses.includes(analysis))
      refuseIdle(flags, names, `on ${analysis}; it is for --analysis ${analyses.join(', ')}`);
  };
  for (const [owner, names] of Object.entries(flagsOfOne)) onlyFor([owner], Object.keys(names));
  onlyFor(allBut('pca'), Object.keys(splitFlags));
  onlyFor(allBut('scaling'), ['neurons']);
  onlyFor(['svca', 'pca'], ['save']);
  if (!flags.history) refuseIdle(flags, ['history-bin'], 'without --history');
}
