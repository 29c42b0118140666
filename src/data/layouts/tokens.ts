// The one place where a name or a path is cut into words and numbers.
import { isNamed, NAMES } from '../roles/vocabulary.js';
import { groupBy, type Column } from '../table/table.js';

/** A number in a text, as in `L032`, `T=2.25` or `run_3`. The last token of a text has only what follows its numbers. */
export interface Token {
  /** All the text since the number before. */
  readonly before: string;
  /** The word that the number belongs to, or nothing. */
  readonly key: string;
  readonly digits: string;
  readonly value: number;
}

const KEY = String.raw`(?:\p{Lu}?\p{Ll}{1,40}|\p{Lu}{1,40})(?:\d{1,3}(?==))?`;
/** Names also write 2.25 as 2p25 or 2,25. But `5p0.1` and `5p0p1` are a 5 and a value of p. */
const NUMBER = String.raw`\d+(?:\.\d+|[p,]\d+(?!\d*[.p]\d))?(?:e[-+]?\d+)?`;
const TOKEN = new RegExp(`(?:(${KEY})(?: ?= ?|[_:])?)?(-?)(${NUMBER})`, 'gu');

export function numberOf(digits: string): number {
  return Number(digits.replace(/(?<=\d)[p,_-](?=\d)/, '.'));
}

export function tokenise(text: string): Token[] {
  const tokens: Token[] = [];
  let end = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [, key = '', hyphen, number] = match;
    // In L-32 or run-3 the hyphen is no sign, and L8p5 is a size and a value of p.
    const sign = hyphen && (isNamed(key, NAMES.anyControl) || match[0].includes('=')) ? hyphen : '';
    const digits = sign + (/[p,]/.test(number) && isNamed(key, NAMES.anySize) ? number.split(/[p,]/)[0] : number);
    const start = TOKEN.lastIndex - number.length - sign.length;
    tokens.push({ before: text.slice(end, start), key, digits, value: numberOf(digits) });
    end = TOKEN.lastIndex = start + digits.length;
  }
  return [...tokens, { before: text.slice(end), key: '', digits: '', value: NaN }];
}

/** The digits that may be the decimals of the token at this place. */
export function fractionAfter(tokens: readonly Token[], at: number): number | undefined {
  const [{ digits }, next] = [tokens[at], tokens[at + 1]];
  return /^-?\d+[_-]\d+$/.test(digits + next?.before + next?.digits) ? next.value : undefined;
}

/** A text without its numbers. */
export function shapeOf(tokens: readonly Token[]): string {
  return tokens.map(({ before }) => before).join('*');
}

/** Whether a number counts runs, as in `seed=7`. */
export function countsRuns({ key, value }: Token): boolean {
  return Number.isInteger(value) && isNamed(key, NAMES.bookkeeping);
}

export function withoutExtension(path: string): string {
  return path.replace(/(?:\.(?:[a-z]+|h5|hdf5|jld2))?(?:\.gz)?$/i, '');
}

/** Cuts texts into the words that `word` matches, and parts those that all start and end with from the rest. */
export function differingParts(texts: readonly string[], word: RegExp): [string[], string[][], string[]] {
  const lists = texts.map((text): string[] => text.match(word) ?? []);
  const allHave = (at: number): boolean =>
    lists.length > 0 && lists.every((list) => list.length > 1 && list.at(at) === lists[0].at(at));
  const [start, end] = [[] as string[], [] as string[]];
  while (allHave(0)) start.push(lists.flatMap((list) => list.splice(0, 1))[0]);
  while (allHave(-1)) end.unshift(lists.flatMap((list) => list.splice(-1))[0]);
  return [start, lists, end];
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
