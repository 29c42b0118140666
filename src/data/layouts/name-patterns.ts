import { InputError } from '../../base/errors.js';
import { extent } from '../../numeric/statistics.js';
import { parseCell } from '../table/cells.js';
import { areOneToOne, countsRuns, splitAtNumbers } from '../table/kinds.js';
import { printable, shellWord } from '../table/table.js';
import { isCounter } from '../roles/vocabulary.js';

/** What a pattern found in a path, by name. */
export type Fields = ReadonlyMap<string, string | number>;

const FIELD = /\{([\p{L}][\p{L}\p{N}_]*)\}/u;
/** File names also write 2p25 for 2.25. */
const NUMBER = String.raw`(?<!\d|\d\.)-?(?:\d+(?:[.p]\d+)?|\.\d+)(?:[eE][-+]?\d+)?(?!\d)`;
/** Each `*` and field multiplies the ways to try a path. */
const MOST_WILDCARDS = 12;

const escaped = (text: string, anything: string): string =>
  text.replace(/[$()+.?[\\\]^{|}]/g, '\\$&').replace(/\*+/g, anything);

export function sizeByPattern(path: string, pattern: string): number {
  const parts = pattern.split('{L}').map((part) => escaped(part, '.*?'));
  let expression: RegExp;
  try {
    expression = new RegExp(parts.length > 1 ? parts.join(String.raw`(?<!\d)(\d+(?:\.\d+)?)(?!\d)`) : pattern);
  } catch (error) {
    throw new InputError(`--size-from: ${(error as Error).message}`);
  }
  const match = expression.exec(path.split(/[\\/]/).at(-1) ?? '') ?? expression.exec(path);
  if (match && Number(match[1]) > 0) return Number(match[1]);
  throw new InputError(
    `--size-from "${pattern}" finds no size in ${path}; write {L} where the size stands, as in "run*_{L}.dat"`,
  );
}

function valueOf(name: string, text: string): string | number {
  const cell = name === 'column' ? text : parseCell(text.replace(/^(-?\d+)p(?=\d+$)/, '$1.'));
  return typeof cell === 'number' && !Number.isNaN(cell) ? cell : text;
}

/** The fields of each path, or null where it does not fit. A pattern covers whole parts of a path, but for the extension. */
export function fieldsOf(paths: readonly string[], pattern: string): (Fields | null)[] {
  const parts = pattern.replaceAll('\\', '/').replace(/^\.\//, '').split(FIELD);
  const names = parts.filter((_, at) => at % 2 === 1);
  if (names.length === 0)
    throw new InputError(
      `--from-name "${printable(pattern)}" names nothing; write {L} or {T} where the value stands, as in '{L}_*_{T}.npy'`,
    );
  if (names.length + pattern.split(/\*+/).length - 1 > MOST_WILDCARDS)
    throw new InputError(`--from-name takes at most ${MOST_WILDCARDS} names and stars`);
  const field = (name: string): string => (name === 'L' || name === 'T' ? `(${NUMBER})` : `(${NUMBER}|[^/]+?)`);
  const body = parts.map((part, at) => (at % 2 === 1 ? field(part) : escaped(part, '[^/]*?'))).join('');
  const expressions = [String.raw`(?:\.[A-Za-z]\w*)*$`, '/'].map((end) => new RegExp(`(?:^|/)${body}${end}`));
  return paths.map((path) => {
    const match = expressions.map((expression) => expression.exec(path.replaceAll('\\', '/'))).find(Boolean);
    return match ? new Map(names.map((name, at) => [name, valueOf(name, match[at + 1])])) : null;
  });
}

export function misfit(path: string, pattern: string, likely: string | undefined): InputError {
  const advice = likely ? `try --from-name ${shellWord(likely)}` : 'a * stands for any text within one name';
  return new InputError(`--from-name "${printable(pattern)}" does not fit ${path}; ${advice}`);
}

/**
 * A pattern for paths that differ only in numbers: `{L}` for those that go with the known `sizes` or else could be
 * sizes, and `{T}` for fractions that vary within a size.
 */
export function likelyPattern(paths: readonly string[], sizes: readonly (number | undefined)[]): string | undefined {
  const parts = paths.map((path) => splitAtNumbers(path.replaceAll('\\', '/')));
  const [first] = parts;
  if (parts.some((own) => own.length !== first.length || own.some((part, at) => at % 2 === 0 && part !== first[at])))
    return undefined;
  const numbersAt = (at: number): number[] => parts.map((own) => Number(own[at]));
  const varying = [...first.keys()].filter((at) => parts.some((own) => own[at] !== first[at]));
  const couldBeSize = (at: number): boolean =>
    numbersAt(at).every((size) => Number.isInteger(size) && size > 0) &&
    !isCounter(numbersAt(at)) &&
    !countsRuns(first, at);
  // Counts of sweeps and seeds are larger than sizes.
  const [smallest] = varying.filter(couldBeSize).sort((a, b) => extent(numbersAt(a))[1] - extent(numbersAt(b))[1]);
  const L =
    varying.find((at) => numbersAt(at).every((size, file) => size === sizes[file])) ??
    (sizes[0] === undefined ? smallest : undefined);
  const T = varying.find(
    (at) => !numbersAt(at).every(Number.isInteger) && (L === undefined || !areOneToOne(numbersAt(at), numbersAt(L))),
  );
  if (L === undefined && T === undefined) return undefined;
  const pattern = first
    .map((part, at) => (at === L ? '{L}' : at === T ? '{T}' : varying.includes(at) ? '*' : part))
    .join('');
  return pattern.slice(pattern.lastIndexOf('/', pattern.search(/[{*]/)) + 1);
}
