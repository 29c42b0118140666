import type { Column } from './table.js';
import { BOOKKEEPING_NAMES, isNamed } from '../roles/vocabulary.js';

const NUMBER = /(\d+(?:\.\d+)?(?:e[-+]\d+)?)/;

/** The words and the numbers of a text in turn, so that the numbers are at the odd places. */
export function splitAtNumbers(text: string): string[] {
  return text.split(NUMBER);
}

/** Whether the number at this place counts runs, as in `seed=7`. */
export function countsRuns(parts: readonly string[], at: number): boolean {
  const word = /([a-z]+)[=_-]?$/i.exec(parts[at - 1].slice(-40))?.[1] ?? '';
  return isNamed(word, BOOKKEEPING_NAMES) && !parts[at].includes('.');
}

/** Whether each of two lists varies, and tells the other. */
export function areOneToOne(first: readonly unknown[], second: readonly unknown[]): boolean {
  const partners = new Map(first.map((value, at) => [value, second[at]]));
  const { size } = partners;
  return size > 1 && new Set(second).size === size && first.every((value, at) => partners.get(value) === second[at]);
}

/**
 * What texts say apart from the point that they belong to: each has a `*` for the numbers that go with L or with T, or
 * count runs. `X/d5p0.01.stim` is of the kind `X/d*p*.stim`.
 */
export function kindsOf(texts: readonly string[], L: ArrayLike<number>, T: ArrayLike<number>): string[] {
  const parts = texts.map(splitAtNumbers);
  const alike = new Map<string, number[]>();
  parts.forEach((own, row) => {
    const words = own.filter((_, at) => at % 2 === 0).join('*');
    alike
      .set(words, alike.get(words) ?? [])
      .get(words)
      ?.push(row);
  });
  for (const rows of alike.values()) {
    const axes = [L, T].map((values) => rows.map((row) => values[row]));
    for (let at = 1; at < parts[rows[0]].length; at += 2) {
      const numbers = rows.map((row) => parts[row][at]);
      const isIdle = axes.some((axis) => areOneToOne(numbers, axis)) || countsRuns(parts[rows[0]], at);
      if (isIdle) for (const row of rows) if (at < parts[row].length) parts[row][at] = '*';
    }
  }
  return parts.map((own) => own.join(''));
}

export function holdsNumberedTexts({ texts }: Column): boolean {
  for (const text of texts.values()) if (/\d/.test(text)) return true;
  return false;
}

/** A column with the kind of each text in its place. */
export function asKinds(column: Column, L: Float64Array, T: Float64Array): Column {
  if (!holdsNumberedTexts(column)) return column;
  const rows = [...column.texts.keys()];
  const [sizes, temperatures] = [L, T].map((values) => rows.map((row) => values[row]));
  const kinds = kindsOf([...column.texts.values()], sizes, temperatures);
  return { ...column, texts: new Map(rows.map((row, at) => [row, kinds[at]])) };
}
