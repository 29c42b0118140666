import { differentiate } from '../../numeric/formula/differentiate.js';
import { computedColumn, titleOf, type Column } from '../table/table.js';
import { compact, DEVIATION_NAMES, ERROR_NAMES, ERROR_PREFIXES, keyOf, measuredBy, parentOf } from './vocabulary.js';
import type { FormulaColumn, Lookup } from './lookup.js';

/** A column that says how uncertain another is: its standard error, or the standard deviation of its samples. */
export interface Spread {
  readonly column: Column;
  readonly isDeviation: boolean;
}

const MEAN = /^(?:mean|avg|average)(?=.)|(?<=.)(?:mean|avg|average|value)$/;

/** For each column that has one, the column whose name says that it is its error: `m_err`, `err(m)`, `dm`, `m_std`. */
export function namedSpreads(columns: readonly Column[]): Map<Column, Spread> {
  const byName = new Map(
    columns.flatMap((column) => [keyOf(column.name), compact(column.name)].map((key) => [key, column])),
  );
  // These only look like compounds: `sem` is not the se of m.
  for (const word of [...ERROR_NAMES, ...DEVIATION_NAMES]) byName.delete(word);
  const spreads = new Map<Column, Spread>();
  for (const column of columns.filter(({ name }) => keyOf(name) !== '')) {
    const stems = measuredBy(column.name)
      ? [compact(parentOf(column.name))]
      : [compact(column.name), keyOf(column.name), keyOf(column.name).replace(MEAN, '')];
    const find = (words: readonly string[], prefixes: readonly string[]): Column | undefined =>
      stems
        .flatMap((stem) => [...words.map((word) => stem + word), ...[...words, ...prefixes].map((word) => word + stem)])
        .map((name) => byName.get(name))
        .find(Boolean);
    const error = find(ERROR_NAMES, ERROR_PREFIXES);
    const found = error ?? find(DEVIATION_NAMES, []);
    if (found) spreads.set(column, { column: found, isDeviation: !error });
  }
  return spreads;
}

/** A column that is called an error, whether or not of some other column: `err`, `sigma`, `yerr`, `mag_err`, `dU`. */
export function asSpread(column: Column): Spread | null {
  const { name } = column;
  const words = name
    .toLowerCase()
    .replace(/[([].*/s, '')
    .split(/[^\p{L}\p{N}]+/u);
  const isOneOf = (names: readonly string[]): boolean =>
    names.includes(keyOf(name)) || (words.some((word) => names.includes(word)) && !/rate|prob/i.test(name));
  if (isOneOf(ERROR_NAMES) || /^(?:d_?[A-Z]\d?|d[ay]|[ay]err(?:or)?)$/.test(name) || keyOf(name) === 'da') {
    return { column, isDeviation: false };
  }
  return isOneOf(DEVIATION_NAMES) ? { column, isDeviation: true } : null;
}

export function standardError(deviation: Column, count: Column): Column {
  const values = deviation.values.map((value, row) => value / Math.sqrt(count.values[row]));
  return computedColumn(`${titleOf(deviation)}/sqrt(${titleOf(count)})`, [deviation, count], values);
}

/** The error of a formula in which only `name` is uncertain, to first order. */
export function propagatedError(lookup: Lookup, column: FormulaColumn, name: string, error: Column): Column {
  const slopes = lookup.evaluate(differentiate(column.formula, name), column.operands);
  const values = error.values.map((value, row) => (value === 0 ? 0 : value * Math.abs(slopes[row])));
  return computedColumn(`propagated from ${titleOf(error)}`, [error, column], values);
}
