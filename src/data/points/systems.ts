import { InputError } from '../../base/errors.js';
import { asKinds, kindsOf } from '../table/kinds.js';
import { withoutExtension } from '../layouts/file-names.js';
import type { Rows } from './rows.js';
import { separatesCurves } from './separation.js';
import { differsInGroups, membersOf, type Groups } from './sorting.js';
import { cellAt, isNumeric, listed, NO_TEXTS, printable, shellWord, titleOf, type Column } from '../table/table.js';
import {
  BOOKKEEPING_NAMES,
  COUNT_NAMES,
  identifierOf,
  isCounter,
  isNamed,
  lastPart,
  ROUND_NAMES,
  SETTING_NAMES,
  TEMPERATURE_NAMES,
} from '../roles/vocabulary.js';

type Value = string | number;

/** So many numbers in a row, from 0 or 1, count samples. */
const SHORTEST_COUNTER = 5;
/** A column that nothing else marks as a setting is tested as one if it has no more values than this. */
const FEW_VALUES = 12;
const OR_POOL = 'give --pool if they are runs of one system';

/** The values of a column, or null if there are more than `most`. */
function fewValues(column: Column, most: number): Value[] | null {
  const values = new Set<Value>();
  for (let row = 0; row < column.values.length && values.size <= most; row++) values.add(cellAt(column, row));
  return values.size <= most ? [...values] : null;
}

/** What is set takes the same values at every point, and what is measured does not. */
function repeatsItsValues(column: Column, groups: Groups): boolean {
  const patterns = new Set<string>();
  let count = 0;
  for (let group = 0; group + 1 < groups.starts.length; group++) {
    const values = Float64Array.from(membersOf(groups, group), (row) => column.values[row]).sort();
    if (values[0] === values[values.length - 1]) continue;
    patterns.add(values.join());
    count++;
  }
  return 2 * patterns.size <= count && 4 * count >= groups.starts.length;
}

/** Whether a column takes turns within one size, unlike one that follows from L. */
function changesWithinSize(column: Column, L: Float64Array, { order }: Groups): boolean {
  return order.some(
    (row, at) =>
      at > 0 && L[row] === L[order[at - 1]] && !Object.is(cellAt(column, row), cellAt(column, order[at - 1])),
  );
}

/** Whether these values of a column tell systems apart: by its name, by its origin, or by what the data do. */
function isSetting(column: Column, values: readonly Value[], rows: Rows, groups: Groups): boolean {
  const name = lastPart(column.name.replace(/\/name$/, ''));
  const [isText, isMetadata] = [!isNumeric(column), column.origin === 'metadata'];
  const isKnown = isNamed(name, SETTING_NAMES, ...TEMPERATURE_NAMES, ROUND_NAMES[0]);
  const given = values.filter((value) => !Number.isNaN(value)).length;
  if (isNamed(name, ['decoder']) || (isText && given > 1 && (isMetadata || isNamed(name, SETTING_NAMES)))) return true;
  if (differsInGroups(column, groups)) {
    const countsSamples = !isKnown && values.length >= SHORTEST_COUNTER && isCounter(values.map(Number));
    if (column.origin || column.texts.size > 0 || (isKnown && values.length * 4 <= groups.starts.length)) return true;
    if (repeatsItsValues(column, groups) && !countsSamples) return true;
    // Among raw samples, a column of few values may be a second measurement, which goes with the first.
    if (!rows.dA && !rows.shots) return false;
  } else {
    // Two systems may have been scanned on different temperatures.
    if (!changesWithinSize(column, rows.L, groups)) return false;
    const isStated = (isKnown || isMetadata) && !isText && given === values.length;
    if (isStated && values.length * 4 <= new Set(rows.T).size) return true;
  }
  return values.length <= Math.min(FEW_VALUES, rows.L.length / 4) && separatesCurves(rows, column, groups);
}

/** The flags that keep one value, and that fit each. */
function remedies(name: string, value: Value): string {
  const wanted = typeof value === 'string' ? `"${value.replace(/["\\\p{Cc}]/gu, '*')}"` : value;
  return `Keep one with --where '${shellWord(`${name}==${wanted} `).slice(1, -2)}', fit each with --by ${shellWord(name)}`;
}

function mixedSetting({ source, T, shots }: Rows, column: Column, values: readonly Value[]): InputError {
  const shown = values.map((value) =>
    typeof value === 'string' ? `"${printable(value)}"` : Number.isNaN(value) ? 'none' : value,
  );
  const name = identifierOf(column.name) || titleOf(column).replace('column ', '$');
  const uses = [
    ...(shots && isNamed(column.name, ...ROUND_NAMES) ? ['compare them with --per round'] : []),
    ...(isNumeric(column)
      ? [
          new Set(T).size > 1
            ? 'use it in --x, or as a second scaling variable with --x2, --form field or --form dynamic'
            : `take it as T with --columns ${shellWord(`T=${name}`)}`,
        ]
      : []),
  ];
  const first = values.find((value) => !Number.isNaN(value)) ?? NaN;
  return new InputError(
    `${source} mixes several values of ${titleOf(column)} (${listed(shown, 6)}), which look like different systems. ` +
      `${[remedies(name, first), ...uses].join(', ')}, or ${OR_POOL}`,
  );
}

/** sinter hashes the circuit, the decoder and the metadata into a `strong_id`, so one point must have one. */
function checkOneCircuit({ source }: Rows, columns: readonly Column[], groups: Groups): void {
  const id = columns.find(({ name }) => isNamed(name, ['strongid']));
  if (!id || !differsInGroups(id, groups)) return;
  const keys = columns.filter((column) => column.origin === 'metadata' && differsInGroups(column, groups));
  const advice =
    keys.length > 0
      ? `They differ in ${listed(keys.map(titleOf))}. Keep one kind with --where, or`
      : 'Their metadata do not say how. Keep them in separate files, or';
  throw new InputError(
    `${source} has rows with different values of ${titleOf(id)} at one L and T, so they come from different circuits. ${advice} ${OR_POOL}`,
  );
}

/** A pattern for `fromName` in which `{kind}` is what differs between these kinds of path, and its first value. */
function kindPattern(kinds: readonly string[]): { pattern: string; first: string } | null {
  const words = kinds.map((kind): string[] => kind.match(/\p{L}+|\d+(?:\.\d+)?|./gu) ?? []);
  const allHave = (at: number): boolean => words.every((own) => own.length > 1 && own.at(at) === words[0].at(at));
  let [before, after] = ['', ''];
  while (allHave(0)) before += words.map((own) => own.shift())[0];
  while (allHave(-1)) after = words.map((own) => own.pop())[0] + after;
  const middles = words.map((own) => own.join(''));
  return middles.some((middle) => /[*/\\]/.test(middle))
    ? null
    : { pattern: `${before}{kind}${after}`, first: middles[0] };
}

/** Files such as `binder_L8` and `energy_L8` must not overlap, and those such as `L8/R01` and `L8/R10` must agree. */
function checkOneKindOfFile(parts: readonly Rows[], rows: Rows, groups: Groups): void {
  const only = (values: Float64Array): number => (values.every((value) => value === values[0]) ? values[0] : NaN);
  const sources = parts.map(({ source }) => source);
  const kinds = kindsOf(
    sources,
    parts.map(({ L }) => only(L)),
    parts.map(({ T }) => only(T)),
  );
  const byFile = (names: readonly string[]): Column => {
    const places = new Map(names.map((name, at) => [name, at]));
    return { name: '', values: rows.files.map((file) => places.get(names[file]) ?? NaN), texts: NO_TEXTS };
  };
  const distinct = [...new Set(kinds)];
  if (distinct.length < 2) return;
  const overlap = differsInGroups(
    byFile(sources.map((source) => withoutExtension(source).replace(/[\d.]+/g, ''))),
    groups,
  );
  // With no errors, many files that differ are the samples of a disordered system.
  const isTestable = distinct.length < (rows.dA || rows.shots ? 10 * FEW_VALUES : SHORTEST_COUNTER);
  if (!overlap && !(isTestable && separatesCurves(rows, byFile(kinds), groups))) return;
  const examples = listed(
    distinct.map((kind) => sources[kinds.indexOf(kind)]),
    3,
  );
  const found = kindPattern(distinct);
  const advice = found
    ? `Name them with --from-name ${shellWord(found.pattern)}. ${remedies('kind', Number.isNaN(Number(found.first)) ? found.first : Number(found.first))}`
    : 'Give one kind';
  const cause = overlap ? 'repeat the same L and T' : 'do not lie on one curve';
  throw new InputError(`files such as ${examples} ${cause}, and may hold different things. ${advice}, or ${OR_POOL}`);
}

/** Refuses rows of different systems, since one curve through all of them would mean nothing. `rows` pools `parts`. */
export function checkOneSystem(parts: readonly Rows[], rows: Rows, unused: readonly Column[], groups: Groups): void {
  for (const given of unused) {
    if (given.origin === 'count' || isNamed(lastPart(given.name), BOOKKEEPING_NAMES, COUNT_NAMES)) continue;
    const column = asKinds(given, rows.L, rows.T);
    const isLikely = column.origin !== undefined || isNamed(column.name, SETTING_NAMES, ...TEMPERATURE_NAMES);
    const values = fewValues(column, isLikely || differsInGroups(column, groups) ? rows.L.length / 2 : FEW_VALUES);
    if (values && values.length > 1 && isSetting(column, values, rows, groups))
      throw mixedSetting(rows, column, values);
  }
  checkOneCircuit(rows, unused, groups);
  if (parts.length > 1) checkOneKindOfFile(parts, rows, groups);
}
