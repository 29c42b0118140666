import { InputError } from '../../base/errors.js';
import { printable } from '../../base/wording.js';
import { extent } from '../../numeric/statistics.js';
import { isCounter, isNamed, NAMES } from '../roles/vocabulary.js';
import { parseCell } from '../table/cells.js';
import type { Label } from '../table/table.js';
import { areOneToOne, countsRuns, fractionAfter, numberOf, shapeOf, tokenise } from './tokens.js';

/** `{T}_{T}` is one number, with `_` or `-` for its decimal point. */
const FIELD = /\{(\p{L}[\p{L}\p{N}_]*)\}(?:([_-])\{\1\})?/u;
/** Each `*` and field multiplies the ways to try a path. */
const MOST_WILDCARDS = 12;

const escaped = (text: string, anything: string): string =>
  text.replace(/[$()+.?[\\\]^{|}]/g, '\\$&').replace(/\*+/g, anything);

function stated(name: string, value: Label['value']): Label {
  return { name, value, title: `${name} in the file name`, hint: 'stated' };
}

export function sizeByPattern(path: string, pattern: string): Label {
  const parts = pattern.split('{L}').map((part) => escaped(part, '.*?'));
  let expression: RegExp;
  try {
    expression = new RegExp(parts.length > 1 ? parts.join(String.raw`(?<!\d)(\d+(?:\.\d+)?)(?!\d)`) : pattern);
  } catch (error) {
    throw new InputError(`--size-from: ${(error as Error).message}`);
  }
  const match = expression.exec(path.split(/[\\/]/).at(-1) ?? '') ?? expression.exec(path);
  if (match && Number(match[1]) > 0) return stated('L', Number(match[1]));
  throw new InputError(
    `--size-from "${pattern}" finds no size in ${path}; write {L} where the size stands, as in "run*_{L}.dat"`,
  );
}

function fieldPattern(name: string, mark = name === 'L' ? '.p' : '.p,'): string {
  const number = String.raw`(?<!\d|\d\.)-?(?:\d+(?:[${mark}]\d+)?|\.\d+)(?:[eE][-+]?\d+)?(?!\d)`;
  return name === 'L' || name === 'T' ? `(${number})` : `(${number}|[^/]+?)`;
}

function valueOf(name: string, text: string, mark?: string): string | number {
  const cell = mark || /^-?\d+[p,]\d+$/.test(text) ? numberOf(text) : parseCell(text);
  return name !== 'column' && typeof cell === 'number' && !Number.isNaN(cell) ? cell : text;
}

/** The fields of each path, or null where it does not fit. A pattern covers whole parts of a path, but for the extension. */
export function fieldsOf(paths: readonly string[], pattern: string): (Label[] | null)[] {
  const parts = pattern.replaceAll('\\', '/').replace(/^\.\//, '').split(FIELD);
  const [texts, names, marks] = [0, 1, 2].map((place) => parts.filter((_, at) => at % 3 === place));
  if (names.length === 0)
    throw new InputError(
      `--from-name "${printable(pattern)}" names nothing; write {L} or {T} where the value stands, as in '{L}_*_{T}.npy'`,
    );
  if (names.length + pattern.split(/\*+/).length - 1 > MOST_WILDCARDS)
    throw new InputError(`--from-name takes at most ${MOST_WILDCARDS} names and stars`);
  const body = texts.map((text, at) => escaped(text, '[^/]*?') + (names[at] ? fieldPattern(names[at], marks[at]) : ''));
  const expressions = [String.raw`(?:\.[A-Za-z]\w*)*$`, '/'].map((end) => new RegExp(`(?:^|/)${body.join('')}${end}`));
  return paths.map((path) => {
    const match = expressions.map((expression) => expression.exec(path.replaceAll('\\', '/'))).find(Boolean);
    if (!match) return null;
    const fields = new Map(names.map((name, at) => [name, stated(name, valueOf(name, match[at + 1], marks[at]))]));
    return [...fields.values()];
  });
}

/**
 * A pattern for paths that differ only in numbers: `{L}` for those that go with the sizes among the `labels` or else could be
 * sizes, and `{T}` for those that may have decimals after a `_`, or else are fractions that vary within a size.
 */
export function likelyPattern(paths: readonly string[], labels: readonly Label[][]): string | undefined {
  const sizes = labels.map((ofPath) => ofPath.find(({ name }) => isNamed(name, NAMES.anySize))?.value);
  const doubtful = labels[0].find(({ name, hint }) => hint === 'doubtful' && isNamed(name, NAMES.anyControl))?.name;
  const tokens = paths.map((path) => tokenise(path.replaceAll('\\', '/')));
  const [first] = tokens;
  if (new Set(tokens.map(shapeOf)).size > 1) return undefined;
  const numbers = first.map((_, at) => tokens.map((ofPath) => ofPath[at].value));
  const varying = [...first.keys()].filter((at) => tokens.some((ofPath) => ofPath[at].digits !== first[at].digits));
  const split = first.findLastIndex(({ key }, at) => key === doubtful && fractionAfter(first, at) !== undefined);
  const others = varying.filter((at) => split < 0 || (at !== split && at !== split + 1));
  const isPositiveWhole = (size: number): boolean => Number.isInteger(size) && size > 0;
  const couldBeSize = (at: number): boolean =>
    numbers[at].every(isPositiveWhole) && !isCounter(numbers[at]) && !countsRuns(first[at]);
  // Counts of sweeps and seeds are larger than sizes.
  const [smallest] = others.filter(couldBeSize).sort((a, b) => extent(numbers[a])[1] - extent(numbers[b])[1]);
  const L = sizes[0] === undefined ? smallest : others.find((at) => numbers[at].join() === sizes.join());
  const fractional = others.filter((at) => !numbers[at].every(Number.isInteger));
  const swept = fractional.find((at) => !areOneToOne(numbers[at], numbers[L ?? -1] ?? []));
  const T = split < 0 ? [swept] : [split, split + 1];
  if (L === undefined && T[0] === undefined) return undefined;
  const field = (at: number): string =>
    at === L ? '{L}' : T.includes(at) ? '{T}' : varying.includes(at) ? '*' : first[at].digits;
  const pattern = first.map(({ before }, at) => before + field(at)).join('');
  return pattern.slice(pattern.lastIndexOf('/', pattern.search(/[{*]/)) + 1);
}
