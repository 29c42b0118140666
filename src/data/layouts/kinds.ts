import { groupBy, type Column } from '../table/table.js';
import { countsRuns, shapeOf, tokenise } from './tokens.js';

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
  const tokens = texts.map(tokenise);
  const kinds = texts.map(() => '');
  for (const rows of groupBy(texts.keys(), (row) => shapeOf(tokens[row])).values()) {
    const axes = [L, T].map((values) => rows.map((row) => values[row]));
    tokens[rows[0]].forEach((token, at) => {
      const numbers = rows.map((row) => tokens[row][at]?.digits ?? '');
      const isIdle = countsRuns(token) || axes.some((axis) => areOneToOne(numbers, axis));
      rows.forEach((row, place) => (kinds[row] += token.before + (isIdle ? '*' : numbers[place])));
    });
  }
  return kinds;
}

export function holdsNumberedTexts({ texts }: Column): boolean {
  return [...texts.values()].some((text) => /\d/.test(text));
}

/** A column with the kind of each text in its place. */
export function asKinds(column: Column, L: Float64Array, T: Float64Array): Column {
  if (!holdsNumberedTexts(column)) return column;
  const rows = [...column.texts.keys()];
  const [sizes, temperatures] = [L, T].map((values) => rows.map((row) => values[row]));
  const kinds = kindsOf([...column.texts.values()], sizes, temperatures);
  return { ...column, texts: new Map(rows.map((row, at) => [row, kinds[at]])) };
}
