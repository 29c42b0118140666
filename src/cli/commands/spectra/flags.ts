import type { InferredOptionTypes } from 'yargs';
import { checkWhole } from '../../../base/check.js';
import { InputError } from '../../../base/errors.js';
import { choiceFlag, grouped, numberFlag, parseNumber, textFlag, valueFlag } from '../../args/flags.js';
import { plotFlags } from '../../args/plot-flags.js';

export const ANALYSES = ['scaling', 'svca', 'pca', 'behaviour', 'timescales', 'spatial', 'evoked'] as const;
export type Analysis = (typeof ANALYSES)[number];

const LONGEST_RANGE = 1000;

const namesFlag = (describe: string): ReturnType<typeof valueFlag<string[]>> =>
  valueFlag(describe, (text) => text.split(','));

/** A flag that takes numbers separated by commas. LOW:HIGH stands for the whole numbers from one to the other. */
function listFlag(flag: string, describe: string): ReturnType<typeof valueFlag<number[]>> {
  const expand = (item: string): number[] => {
    const [low, high, ...rest] = item.split(':').map((part) => parseNumber(flag, part));
    if (rest.length > 0) throw new InputError(`--${flag} expects numbers or LOW:HIGH, not "${item}"`);
    if (high === undefined) return [low];
    const length = checkWhole(`the count of the numbers in --${flag} ${item}`, high - low + 1, 1, LONGEST_RANGE);
    return Array.from({ length }, (_, at) => low + at);
  };
  return valueFlag(describe, (text) => text.split(',').flatMap(expand));
}

function parseHistory(text: string): [before: number, after: number] {
  const [before, after = 0, ...rest] = text.split(/[:,]/).map((part) => parseNumber('history', part));
  if (rest.length > 0) throw new InputError(`--history expects BEFORE or BEFORE:AFTER, not "${text}"`);
  return [before, after];
}

function parsePlot(text: string): { kind: string | undefined; path: string } {
  const [, kind, path = text] = /^([a-z-]+)=(.*)$/.exec(text) ?? [];
  return { kind, path };
}

const splitFlags = grouped('Halves and controls (not pca):', {
  checkerboard: numberFlag('checkerboard', 'Split the neurons by squares of this side (default: at random)'),
  chunk: numberFlag('chunk', 'Frames in each chunk of training or test time (default: 1/40 of all, at most 400)'),
  'train-fraction': numberFlag('train-fraction', 'The part of the chunks that is for training (default 0.5)'),
  control: textFlag('shift (default), shuffle, or the FILE of another recording: what sets the noise floor'),
});

/** The flags that only one analysis has. */
const ownFlags = {
  scaling: grouped('--analysis scaling:', {
    sizes: listFlag('sizes', 'The numbers of neurons, each even (default: all, and its halves down to 32)'),
    repeats: numberFlag('repeats', 'Samples of each size (default 10, and fewer of large sizes)'),
    'min-rank': numberFlag('min-rank', 'The first component that alpha and z are fitted to (default 1)'),
  }),
  behaviour: grouped('--analysis behaviour:', {
    behaviour: namesFlag('NAME,...: the arrays or files with behaviour (default motion)'),
    lags: listFlag(
      'lags',
      'Frames by which behaviour comes first; the best is taken (default -10:10, or 0 with --history)',
    ),
    history: valueFlag('BEFORE:AFTER: also use this many frames of behaviour around the lagged one', parseHistory),
    'history-bin': numberFlag('history-bin', 'Average the history in bins of this many frames'),
    ranks: listFlag('ranks', 'The ranks of the regression to try (default 1,2,4,...)'),
    penalties: listFlag('penalties', 'Its ridge penalties to try (default 0.001,0.01,0.1,1,10)'),
    mlp: listFlag('mlp', 'Also train an MLP with hidden layers of these widths, such as 32'),
  }),
  timescales: grouped('--analysis timescales:', {
    rate: numberFlag('rate', 'Frames in a second (default: from the arrays fhz or t)'),
  }),
  spatial: grouped('--analysis spatial:', {
    participation: numberFlag('participation', 'The part of the neurons that take part in a component (default 0.05)'),
    radii: listFlag('radii', 'Of the local homogeneity (default: 25 steps, up to half the width)'),
  }),
  evoked: grouped('--analysis evoked:', {
    stimuli: textFlag('FILE: a table with the columns frame (from 0) and stimulus (a number)'),
    'stimulus-frames': numberFlag('stimulus-frames', 'The frames of a response (default 6)'),
    gap: numberFlag('gap', 'Frames between a response and spontaneous activity (default 100)'),
  }),
};

/** `--plot` has other kinds here, and no plot shows parameters. */
const styleFlags = Object.fromEntries(
  Object.entries(plotFlags).filter(([name]) => name !== 'plot' && name !== 'plot-parameters'),
) as Omit<typeof plotFlags, 'plot' | 'plot-parameters'>;

export const spectraFlags = {
  ...grouped('Analysis:', {
    analysis: choiceFlag('analysis', ANALYSES, 'what to find (default scaling)'),
    components: numberFlag('components', 'The most to find (default 64)'),
    seed: numberFlag('seed', 'Of the random draws (default 0)'),
  }),
  ...grouped('Recording:', {
    array: textFlag('The name of the activity (default T_all, or the largest matrix)'),
    'time-first': { type: 'boolean', describe: 'It is [frames, neurons] (default: only T_all is)' },
    positions: namesFlag('NAME,...: the arrays or files with x, y and perhaps z (default nx,ny,nz or centers)'),
    zscore: { type: 'boolean', describe: 'Give every neuron a variance of 1' },
    duration: numberFlag('duration', 'Use only this first part of it, from 0 to 1'),
    bin: numberFlag('bin', 'Average this many frames into one'),
    every: numberFlag('every', 'Keep one frame of this many'),
  }),
  ...grouped('Sampling:', {
    neurons: numberFlag('neurons', 'How many to sample (default all; scaling takes --sizes)'),
    fov: valueFlag('expand: take those nearest the centre. A number: those in a random square of that side', (text) =>
      text === 'expand' ? ('expand' as const) : parseNumber('fov', text),
    ),
  }),
  ...splitFlags,
  ...ownFlags.scaling,
  ...ownFlags.behaviour,
  ...ownFlags.timescales,
  ...ownFlags.spatial,
  ...ownFlags.evoked,
  ...grouped('Output:', {
    json: { type: 'boolean', describe: 'Print the result as JSON' },
    save: textFlag('FILE.h5: the components of svca or pca, with their loadings and courses'),
  }),
  ...grouped('Plots:', {
    plot: {
      type: 'string',
      describe: '[KIND=]FILE.svg or .png (repeatable). docs/spectra.md lists the kinds of each analysis',
      coerce: (value: unknown) => [value].flat().map(String).map(parsePlot),
    },
  }),
  ...styleFlags,
} as const;

export type SpectraFlags = InferredOptionTypes<typeof spectraFlags>;

/** Refuses a flag that would have no effect. */
export function checkFlags(analysis: Analysis, flags: SpectraFlags): void {
  const allBut = (one: Analysis): Analysis[] => ANALYSES.filter((other) => other !== one);
  const given = (names: object): string | undefined =>
    Object.keys(names).find((name) => flags[name as keyof SpectraFlags] !== undefined);
  const owners: [names: object, analyses: readonly string[]][] = [
    ...Object.entries(ownFlags).map(([owner, names]): [object, string[]] => [names, [owner]]),
    [splitFlags, allBut('pca')],
    [{ neurons: true }, allBut('scaling')],
    [{ save: true }, ['svca', 'pca']],
  ];
  for (const [names, analyses] of owners) {
    if (given(names) === undefined || analyses.includes(analysis)) continue;
    throw new InputError(`--${given(names)} has no effect on ${analysis}; it is for --analysis ${analyses.join(', ')}`);
  }
  if (given(styleFlags) && !flags.plot)
    throw new InputError(`--${given(styleFlags)} has no effect without --plot FILE.svg`);
  if (flags['history-bin'] !== undefined && !flags.history) {
    throw new InputError('--history-bin has no effect without --history');
  }
}
