// The one place where a name or a path is cut into words and numbers.
import { isNamed, NAMES } from '../roles/vocabulary.js';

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
