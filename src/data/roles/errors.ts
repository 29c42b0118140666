import { median } from '../../numeric/statistics.js';
import type { Column } from '../table/table.js';
import { compact, keyOf, lastPart, measuredBy, NAMES, parentOf } from './vocabulary.js';

/** A column that says how uncertain another is: its standard error, or the standard deviation of its samples. */
export interface Spread {
  readonly column: Column;
  readonly isDeviation: boolean;
}

const MEAN = /^(?:mean|avg|average)(?=.)|(?<=.)(?:mean|avg|average|value)s?$/;
/** These mark an error only in front of a name: dm, delta_m. */
const ERROR_PREFIXES = ['d', 'delta', 'δ'];

/** What a column could be called that one of `marks` ties to `name`, in the manner of `compact`. */
function markedNames(name: string, marks: readonly string[], prefixes: readonly string[] = []): string[] {
  const key = keyOf(name);
  const stems = new Set(measuredBy(name) ? [compact(parentOf(name))] : [compact(name), key, key.replace(MEAN, '')]);
  const before = [...marks, ...prefixes];
  return [...stems].flatMap((stem) => [...marks.map((mark) => stem + mark), ...before.map((mark) => mark + stem)]);
}

/** Whether a name could be that of the uncertainty of `observable`: `m_var`, `dm` or a plain `err`, but not `chi_err`. */
export function mayBeErrorOf(name: string, observable: string): boolean {
  const marks = [...NAMES.error, ...NAMES.deviation, ...NAMES.variance];
  const tied = observable === '' ? [] : markedNames(lastPart(observable), marks, ERROR_PREFIXES);
  return [...marks, ...tied].includes(compact(lastPart(name)));
}

/** For each column that has one, the column whose name says that it is its error: `m_err`, `err(m)`, `dm`, `m_std`. */
export function namedSpreads(columns: readonly Column[]): Map<Column, Spread> {
  const byName = new Map<string, Column>();
  for (const column of columns) byName.set(keyOf(column.name), column).set(compact(column.name), column);
  // These only look like compounds: `sem` is not the se of m.
  for (const word of [...NAMES.error, ...NAMES.deviation]) byName.delete(word);
  const find = (names: readonly string[]): Column | undefined => names.map((name) => byName.get(name)).find(Boolean);
  const spreads = new Map<Column, Spread>();
  for (const column of columns.filter(({ name }) => keyOf(name) !== '')) {
    const error = find(markedNames(column.name, NAMES.error, ERROR_PREFIXES));
    const found = error ?? find(markedNames(column.name, NAMES.deviation));
    if (found) spreads.set(column, { column: found, isDeviation: !error });
  }
  return spreads;
}

/** A column that is called an error, whether or not of some other column: `err`, `sigma`, `yerr`, `mag_err`, `dU`. */
export function asSpread(column: Column): Spread | null {
  const { name } = column;
  const withoutUnit = name.replace(/[([].*/s, '');
  const words = withoutUnit.toLowerCase().split(/[^\p{L}\p{N}]+/u);
  const isOneOf = (names: readonly string[]): boolean =>
    names.includes(keyOf(name)) || (words.some((word) => names.includes(word)) && !/rate|prob/i.test(name));
  const isError = isOneOf(NAMES.error) || /^(?:d_?[A-Z]\d?|d[ay]|[ay]err(?:or)?)$/.test(name) || keyOf(name) === 'da';
  return isError || isOneOf(NAMES.deviation) ? { column, isDeviation: !isError } : null;
}

/** Whether a column with no header could be the errors of these values: it is far smaller, and never negative. */
export function mayBeErrors({ values }: Column, A: Float64Array): boolean {
  return values.every((value) => value >= 0) && values.some(Boolean) && median(values) < median(A.map(Math.abs)) / 10;
}
