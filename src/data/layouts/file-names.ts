import { distinct } from '../../numeric/statistics.js';
import { STANDARD_INPUT } from '../formats/bytes.js';
import { labelColumn, type Column } from '../table/table.js';
import { BOOKKEEPING_NAMES, isNamed, SETTING_NAMES, SIZE_NAMES, TEMPERATURE_NAMES } from '../roles/vocabulary.js';
import { sizeByPattern } from './name-patterns.js';

/** A number in a path, and the word before it: `L032`, `T=2.25`, `run_3`. */
interface Tag {
  readonly key: string;
  readonly value: number;
}

/** What a file's name says. */
export interface NameFacts {
  /** The size, and whether the name says so (`L32`) or it is merely the number that differs between the files. */
  readonly size: { readonly value: number; readonly stated: boolean } | null;
  /** The named numbers that differ between files of one size. */
  readonly tags: readonly Tag[];
}

const NUMBER = String.raw`\d+(?:\.\d+)?(?:e[-+]?\d+)?`;
const TAG = new RegExp(String.raw`(?:([A-Z]?[a-z]+|[A-Z]+)[=_]?)?(-?${NUMBER})(?:x\d+)*`, 'g');

/** The name of a folder may be random letters and digits, so there a tag must stand apart, but for a unit of length. */
const WHOLE_TAG = new RegExp(`(?<![A-Za-z0-9])${TAG.source}(?:[nuµmc]m|Å)?(?![A-Za-z0-9])`, 'g');

export function withoutExtension(path: string): string {
  return path.replace(/(?:\.(?:[a-z]+|h5|hdf5|jld2))?(?:\.gz)?$/i, '');
}

/** The tags of each part of a path, the file's own name first. */
function tagsByPart(path: string): Tag[][] {
  const parts = withoutExtension(path).split(/[\\/]/).reverse();
  return parts.map((part, depth) =>
    [...part.matchAll(depth === 0 ? TAG : WHOLE_TAG)].map(([, key = '', number]) => {
      // In L-32 or run-3, the hyphen is no sign.
      const isSigned = isNamed(key, ...TEMPERATURE_NAMES);
      return { key, value: isSigned ? Number(number) : Math.abs(Number(number)) };
    }),
  );
}

function taggedSize(parts: readonly Tag[][], names: readonly string[]): number | null {
  const sizes = parts.map((tags) => distinct(tags.filter(({ key }) => isNamed(key, names)).map(({ value }) => value)));
  const nearest = sizes.find(({ length }) => length > 0);
  return nearest?.length === 1 ? nearest[0] : null;
}

/** The one number that differs between the names, unless it looks like a count of runs or like a temperature. */
function differingSizes(tags: readonly Tag[][]): number[] | null {
  if (tags.some(({ length }) => length !== tags[0].length)) return null;
  const differing = tags[0]
    .map((_, at) => tags.map((own) => own[at]))
    .filter((place) => distinct(place.map(({ value }) => value)).length > 1)
    .filter(([{ key }]) => !isNamed(key, BOOKKEEPING_NAMES, SETTING_NAMES, ...TEMPERATURE_NAMES));
  const named = differing.filter(([{ key }]) => isNamed(key, ...SIZE_NAMES));
  if (named.length === 1) return named[0].map(({ value }) => value);
  if (differing.length !== 1) return null;
  const values = differing[0].map(({ value }) => value);
  const sorted = distinct(values);
  const isCounter = sorted[sorted.length - 1] - sorted[0] === sorted.length - 1;
  return sorted.every(Number.isInteger) && sorted[0] > 1 && !isCounter ? values : null;
}

/** What each of these paths says, seen beside the others. With `needsT`, a temperature counts even if it is all there is. */
export function readNames(paths: readonly string[], sizeFrom?: string, needsT = false): NameFacts[] {
  const parts = paths.map(tagsByPart);
  const tags = parts.map((own) => own.flat());
  const guessed = differingSizes(tags);
  const sizes = paths.map((path, index) => {
    const stated = sizeFrom === undefined ? taggedSize(parts[index], SIZE_NAMES[0]) : sizeByPattern(path, sizeFrom);
    const value = stated ?? guessed?.[index];
    return value === undefined ? null : { value, stated: stated !== null };
  });
  const valueIn = (index: number, key: string): number => tags[index].find((tag) => tag.key === key)?.value ?? NaN;
  const countOf = (describe: (index: number) => unknown): number => new Set(paths.map((_, at) => describe(at))).size;
  const shared = [...new Set(tags[0].map(({ key }) => key))]
    .filter((key) => isNamed(key, SETTING_NAMES, ...TEMPERATURE_NAMES))
    .filter((key) => paths.every((_, at) => !Number.isNaN(valueIn(at, key))));
  const differing = shared.filter(
    (key) => countOf((at) => `${sizes[at]?.value} ${valueIn(at, key)}`) > countOf((at) => sizes[at]?.value),
  );
  const keys = needsT && !differing.some((key) => isNamed(key, ...TEMPERATURE_NAMES)) ? shared : differing;
  return sizes.map((size, index) => ({ size, tags: keys.map((key) => ({ key, value: valueIn(index, key) })) }));
}

/** What a name says, as columns of `count` rows. A size that is not stated gets a name of lower rank. */
export function labelsOf({ size, tags }: NameFacts, count: number, whose = 'file'): Column[] {
  const labels = tags.map(({ key, value }) => labelColumn(key, value, count, `${key} in the ${whose} name`));
  return size
    ? [...labels, labelColumn(size.stated ? 'L' : 'N', size.value, count, `the size in the ${whose} name`)]
    : labels;
}

/** For each file, the words of its path that are left when those that all start and end with are taken off. */
export function differingWords(sources: readonly string[]): string[] {
  const paths = sources.filter((source) => source !== STANDARD_INPUT);
  const words = paths.map((path) => withoutExtension(path).match(/[\p{L}\p{N}]+/gu) ?? ([] as string[]));
  const allHave = (at: number): boolean => words.every((own) => own.length > 1 && own.at(at) === words[0].at(at));
  while (allHave(0)) for (const own of words) own.shift();
  while (allHave(-1)) for (const own of words) own.pop();
  return sources.map((source) => words[paths.indexOf(source)]?.join('_') ?? 'stdin');
}
