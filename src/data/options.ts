import { InputError } from '../base/errors.js';
import { choiceOption, grouped, numberOption, splitList } from '../base/options.js';
import { switchOption, textOption, valueOption, type Option, type OptionTable } from '../base/options.js';

/** A header, a position from 1, or a formula over headers and positions, such as `m4/m2^2` or `1/$2`. */
export type ColumnChoice = string | number;

/** Which column plays which role. A role that is left out is found by its usual names. */
export interface ColumnChoices {
  /** The system size. */
  readonly L?: ColumnChoice;
  /** The temperature, or whatever drives the transition. */
  readonly T?: ColumnChoice;
  /** The observable, or several. In files, `mean`, `var` and `binder` run over the rows of one L and T. */
  readonly A?: ColumnChoice | readonly ColumnChoice[];
  /** The standard error of each observable, or `'none'`. */
  readonly dA?: ColumnChoice | readonly ColumnChoice[];
  /** In place of `dA`: the standard deviation of the samples. */
  readonly sd?: ColumnChoice | readonly ColumnChoice[];
  /** The number of samples, for `sd`. */
  readonly n?: ColumnChoice;
  /** In place of `A`: how many of the `shots` failed. */
  readonly failures?: ColumnChoice;
  /** The number of trials, for `failures`. */
  readonly shots?: ColumnChoice;
  /** How many of the `shots` do not count. */
  readonly discards?: ColumnChoice;
  /** Says which observable each row belongs to. */
  readonly observable?: ColumnChoice;
  /** With `per`: how many rounds a shot has. It can be a formula of L. */
  readonly rounds?: ColumnChoice;
  /** Any other key names a column, for use in formulas. */
  readonly [name: string]: ColumnChoice | readonly ColumnChoice[] | undefined;
}

export const ROLES = ['L', 'T', 'A', 'dA', 'sd', 'n', 'failures', 'shots', 'discards', 'observable'];

export const PERIODS = ['shot', 'round', 'd-rounds'] as const;

/** How to take data from a table. */
export interface TableOptions {
  /** Which column plays which role. */
  readonly columns?: ColumnChoices;
  /** Keeps only the rows for which this formula holds, such as `L >= 16 && decoder == "pymatching"`. */
  readonly where?: string;
  /** The columns that your own scaling form uses. Rows that differ in one of them stay separate points. */
  readonly controls?: readonly string[];
  /** Takes all files as one observable, and rows that differ only in unused columns as runs of one system. */
  readonly pool?: boolean;
  /** What a failure rate is counted over: a `shot` (the default), a `round`, or `d-rounds`, as many as the distance L. */
  readonly per?: (typeof PERIODS)[number];
}

/** How to take data from files. */
export interface ReadOptions extends TableOptions {
  /** Finds L in each file's path: a pattern such as `run*_{L}.dat`, or a regular expression with one group. */
  readonly sizeFrom?: string;
  /**
   * Each `{name}` in this pattern makes that part of a file's path a column, as in `{L}_*_{T}.npy`. `{column}` says
   * which column the file holds.
   */
  readonly fromName?: string;
  /** The sheet of a workbook, by name or by position from 1. */
  readonly sheet?: string | number;
  /** What each axis of a matrix runs over, such as `['L', 'T']`. Needed only if two axes are equally long. */
  readonly axes?: readonly string[];
  /** The start of each Markov chain to leave out: a number of rows, or a share such as `'10%'`. Default `'auto'`. */
  readonly discard?: number | string;
  /**
   * Joins the chains of each size by the multiple-histogram method. The formula, such as `L^2*e/T`, is minus the
   * logarithm of a sample's weight.
   */
  readonly reweight?: string;
  /** With `reweight`: the number of temperatures for each size. Default: about 9 for each run that stands alone. */
  readonly reweightPoints?: number;
  /** The most threads that read chains. Results do not depend on it. Default: one for each core. */
  readonly threads?: number;
  /** Called as files of chains are read. */
  readonly onProgress?: (progress: {
    readonly stage: 'reading';
    readonly done: number;
    readonly total: number;
  }) => void;
}

/** `L=size,T=1/beta,A=max(a,b)`: only a comma before a name and `=` starts a new choice. A role may be repeated. */
function parseColumns(texts: readonly string[]): ColumnChoices {
  const choices = new Map<string, string[]>();
  for (const text of texts.flatMap((one) => one.split(/,(?=\s*[\p{L}\p{N}_]+\s*=(?!=))/u))) {
    const [, name, choice] = /^\s*(\p{L}[\p{L}\p{N}_]*)\s*=\s*(\S.*?)\s*$/u.exec(text) ?? [];
    if (!name) throw new InputError(`--columns expects ROLE=COLUMN, as in L=size,T=2,A=m4/m2^2, not "${text}"`);
    choices.set(name, [...(choices.get(name) ?? []), choice]);
  }
  return Object.fromEntries([...choices].map(([name, all]) => [name, all.length > 1 ? all : all[0]]));
}

const columns: Option<ColumnChoices> = {
  describe:
    'ROLE=COLUMN,...: a header, a position from 1 or a formula for L, T, A, dA; sd, n; failures, shots, discards, rounds; observable. Repeat A for several observables. A may use mean, var and binder, which run over a chain',
  kind: 'additions',
  read: parseColumns,
};

const where: Option<string> = {
  describe: 'Use only the rows where this holds, as in \'L>=16 && decoder=="pymatching"\' (repeatable)',
  kind: 'additions',
  read: (texts) => (texts.length > 1 ? texts.map((text) => `(${text})`).join(' && ') : texts[0]),
};

/** How to read the files. The other options of reading follow from those of the fit. */
export const READ_OPTIONS: OptionTable<Omit<ReadOptions, 'controls' | 'threads' | 'onProgress'>> = grouped('Input:', {
  columns,
  where,
  sizeFrom: textOption("Where L stands in each file's name, as in 'run*_{L}.dat'"),
  fromName: textOption(
    "Columns from each file's path, as in '{L}_*_{T}.npy'. {column} says which column the file holds",
  ),
  per: choiceOption(PERIODS, 'what a failure rate is counted over', { default: 'shot' }),
  pool: switchOption('Take all files and rows as one observable of one system'),
  sheet: textOption('The sheet of a workbook, by name or position'),
  axes: valueOption('L,T or T,L: the axes of a square matrix', splitList),
  discard: textOption('auto, N or P%: the start of each chain to leave out', { default: 'auto' }),
  reweight: textOption("Join the chains of each size. Minus the logarithm of a sample's weight, as in 'L^2*e/T'"),
  reweightPoints: numberOption('Temperatures for each size, with --reweight'),
});
