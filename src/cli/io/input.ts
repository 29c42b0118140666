import type { InferredOptionTypes } from 'yargs';
import { InputError } from '../../base/errors.js';
import type { CriticalData, DataGroup } from '../../data/critical-data.js';
import { PERIODS, type ColumnChoices, type ReadOptions } from '../../data/options.js';
import { controlsOf } from '../../scaling/forms.js';
import type { ScalingOptions } from '../../scaling/options.js';
import { choiceFlag, grouped, numberFlag, textFlag, valueFlag } from '../args/flags.js';
import { progressBar } from './progress.js';

/** `L=size,T=1/beta,A=max(a,b)`: only a comma before a name and `=` starts a new choice. A role may be repeated. */
function parseColumns(value: unknown): ColumnChoices {
  const choices = new Map<string, string[]>();
  for (const text of [value].flat().flatMap((one) => String(one).split(/,(?=\s*[\p{L}\p{N}_]+\s*=(?!=))/u))) {
    const [, name, choice] = /^\s*(\p{L}[\p{L}\p{N}_]*)\s*=\s*(\S.*?)\s*$/u.exec(text) ?? [];
    if (!name) throw new InputError(`--columns expects ROLE=COLUMN, as in L=size,T=2,A=m4/m2^2, not "${text}"`);
    choices.set(name, [...(choices.get(name) ?? []), choice]);
  }
  return Object.fromEntries([...choices].map(([name, all]) => [name, all.length > 1 ? all : all[0]]));
}

function parseWhere(value: unknown): string {
  return Array.isArray(value) ? value.map((one) => `(${one})`).join(' && ') : String(value);
}

export const TABLES = { name: 'FILE...', describe: 'Tables of L, T, A and dA. - is standard input' };

/** The flags that say how to read the files. */
export const inputFlags = grouped('Input:', {
  columns: {
    type: 'string',
    coerce: parseColumns,
    describe:
      'ROLE=COLUMN,...: a header, a position from 1 or a formula for L, T, A, dA; sd, n; failures, shots, discards, rounds; observable. Repeat A for several observables. A may use mean, var and binder, which run over a chain',
  },
  where: {
    type: 'string',
    coerce: parseWhere,
    describe: 'Use only the rows where this holds, as in \'L>=16 && decoder=="pymatching"\' (repeatable)',
  },
  'size-from': textFlag("Where L stands in each file's name, as in 'run*_{L}.dat'"),
  'from-name': textFlag(
    "Columns from each file's path, as in '{L}_*_{T}.npy'. {column} says which column the file holds",
  ),
  per: choiceFlag('per', PERIODS, 'what a failure rate is counted over (default shot)'),
  pool: { type: 'boolean', describe: 'Take all files and rows as one observable of one system' },
  sheet: textFlag('The sheet of a workbook, by name or position'),
  axes: valueFlag('L,T or T,L: the axes of a square matrix', (text) => text.split(',').map((name) => name.trim())),
  discard: textFlag('auto (default), N or P%: the start of each chain to leave out'),
  reweight: textFlag("Join the chains of each size. Minus the logarithm of a sample's weight, as in 'L^2*e/T'"),
  'reweight-points': numberFlag('reweight-points', 'Temperatures for each size, with --reweight'),
});

/** `x` and `y` are the user's own form, which may use further columns. */
type InputFlags = Partial<InferredOptionTypes<typeof inputFlags>> &
  Pick<ScalingOptions, 'form' | 'x' | 'y' | 'x2'> &
  Pick<ReadOptions, 'threads'>;

function readOptions(flags: InputFlags): ReadOptions {
  const { columns, where, pool, per, sheet, axes, discard, reweight, threads } = flags;
  const controls = controlsOf(flags);
  return {
    columns,
    where,
    controls,
    pool,
    per,
    sheet,
    axes,
    discard,
    reweight,
    reweightPoints: flags['reweight-points'],
    threads,
    sizeFrom: flags['size-from'],
    fromName: flags['from-name'],
  };
}

/** Runs a reader with the options that the flags give, under a progress bar. */
export function withInput<Value>(flags: InputFlags, read: (options: ReadOptions) => Promise<Value>): Promise<Value> {
  const bar = progressBar();
  return read({ ...readOptions(flags), onProgress: bar.update }).finally(bar.clear);
}

export function tell(notes: readonly string[]): void {
  for (const note of notes) process.stderr.write(`fss: ${note}\n`);
}

/** Reads the files, and says on stderr how. */
export async function readInput(files: readonly string[], flags: InputFlags): Promise<CriticalData> {
  const { CriticalData } = await import('../../data/critical-data.js');
  const data = await withInput(flags, (options) => CriticalData.fromFile(files, options));
  tell(data.notes);
  return data;
}

/** The same, with one data set for each value of the columns `by`. */
export async function readGroups(
  files: readonly string[],
  by: readonly string[],
  flags: InputFlags,
): Promise<DataGroup[]> {
  const { CriticalData } = await import('../../data/critical-data.js');
  const groups = await withInput(flags, (options) => CriticalData.groupsFromFile(files, by, options));
  tell([...new Set(groups.flatMap(({ data }) => data?.notes ?? []))]);
  return groups;
}
