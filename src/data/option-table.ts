import { InputError } from '../base/errors.js';
import {
  choiceOption,
  grouped,
  numberOption,
  splitList,
  switchOption,
  textOption,
  valueOption,
  type Option,
  type OptionTable,
} from '../base/options.js';
import { PERIODS, type ColumnChoices, type ReadOptions } from './options.js';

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
