import { InputError } from '../../base/errors.js';
import { listed, printable, shellWord } from '../../base/wording.js';
import { gather } from '../../numeric/statistics.js';
import { asKinds, differingParts, kindsOf, numberOf, shapeOf, tokenise, withoutExtension } from '../layouts/tokens.js';
import { ROLES } from '../options.js';
import { fitsPattern } from '../roles/filter.js';
import { isCounter, isNamed, lastPart, NAMES } from '../roles/vocabulary.js';
import { cellAt, fewValues, isNumeric, NO_TEXTS, titleOf, type Column } from '../table/table.js';
import type { Other, Rows } from './rows.js';
import { ordersRows, separatesCurves } from './separation.js';
import { differsInGroups, groupRows, type GroupedRows, type Groups } from './grouping.js';

type Value = string | number;

/** So many numbers in a row, from 0 or 1, count samples. */
const SHORTEST_COUNTER = 5;
/** A column that nothing else marks as a setting is tested as one if it has no more values than this. */
const FEW_VALUES = 12;
/** An array's axis that is longer than this holds samples, or a chain. */
const LONGEST_AXIS = 20;
/** The built-in forms that have a second variable, by the column that they take for it. */
const SURFACE_FORMS = new Map(Object.entries({ h: '--form field', t: '--form dynamic' }));
const OR_POOL = 'give --pool if they are runs of one system';

/** What is set takes the same values at every point, and what is measured does not. */
function repeatsItsValues(column: Column, groups: Groups): boolean {
  const sorted = groups.map((members) => gather(column.values, members).sort());
  const patterns = sorted.filter((values) => values[0] !== values.at(-1)).map((values) => values.join());
  return 2 * new Set(patterns).size <= patterns.length && 4 * patterns.length > groups.length;
}

/** Whether these values of a column tell systems apart: by its name, by its origin, or by what the data do. */
function isSetting(column: Column, values: readonly Value[], rows: GroupedRows): boolean {
  const { groups } = rows;
  const name = lastPart(column.name.replace(/\/name$/, ''));
  const [isText, isMetadata] = [!isNumeric(column), column.origin === 'metadata'];
  const isKnown = isNamed(name, NAMES.setting, NAMES.rounds);
  const given = values.filter((value) => !Number.isNaN(value)).length;
  if (isNamed(name, ['decoder']) || (isText && given > 1 && (isMetadata || isNamed(name, NAMES.setting)))) return true;
  if (differsInGroups(column, groups)) {
    const countsSamples =
      column.hint === 'index' || (!isKnown && values.length >= SHORTEST_COUNTER && isCounter(values.map(Number)));
    if (isMetadata || column.hint === 'stated' || column.texts.size > 0) return true;
    if (isKnown && (column.origin || values.length * 4 <= groups.length + 1)) return true;
    if (!countsSamples && repeatsItsValues(column, groups)) return true;
    if (countsSamples && values.length <= LONGEST_AXIS && ordersRows(rows, column)) return true;
    // Among raw samples, a column of few values may be a second measurement, which goes with the first.
    if (!rows.dA && !rows.shots) return false;
  } else {
    // Two systems may have been scanned on different temperatures. What follows from L is no setting.
    if (!differsInGroups(column, groupRows([rows.L]))) return false;
    const isStated = (isKnown || isMetadata) && !isText && given === values.length;
    if (isStated && values.length * 4 <= new Set(rows.T).size) return true;
  }
  return values.length <= Math.min(FEW_VALUES, rows.L.length / 4) && separatesCurves(rows, column);
}

/** The flags that keep the first of some values, and that fit each. A `*` in a text must not let the others in. */
export function waysToPart(name: string, values: readonly Value[]): string {
  const literals = values.map((value) => (typeof value === 'string' ? value.replace(/["\\\p{Cc}]/gu, '*') : value));
  const first = literals.find((value) => typeof value === 'string' || Number.isFinite(value));
  const isCaught = (other: Value): boolean =>
    other !== first && typeof first === 'string' && first.includes('*') && fitsPattern(String(other), first);
  const excluded = literals.filter(isCaught).map((other) => `${name}!=${JSON.stringify(other)}`);
  const tests = [`${name}==${JSON.stringify(first)}`, ...excluded];
  return `Keep one with --where '${tests.join(' && ').replaceAll("'", "'\\''")}', fit each with --by ${shellWord(name)}`;
}

function mixedSetting({ source, T, shots }: Rows, column: Other, values: readonly Value[]): InputError {
  const show = (value: Value): Value => (typeof value === 'string' ? `"${printable(value)}"` : value);
  const shown = values.map((value) => (Number.isNaN(value) ? 'none' : show(value)));
  const name = column.spell();
  const ways = [waysToPart(name, values)];
  if (shots && isNamed(column.name, NAMES.rounds, NAMES.likelyRounds)) ways.push('compare them with --per round');
  else if (values.every(Number.isFinite) && new Set(T).size === 1)
    ways.push(`take it as T with --columns T=${name.replace('$', '')}`);
  else if (values.every(Number.isFinite) && column.hint !== 'index' && name === column.name && !ROLES.includes(name))
    ways.push(`make it a second scaling variable with ${SURFACE_FORMS.get(name) ?? `--x2 '${name}*L^c3'`}`);
  return new InputError(
    `${source} mixes several values of ${titleOf(column)} (${listed(shown, 6)}), which look like different systems. ${ways.join(', ')}, or ${OR_POOL}`,
  );
}

const isCircuit = ({ name }: Column): boolean => isNamed(name, ['strongid']);

/** The `strong_id` of each row, if the rows have one. */
export function circuitsIn({ others }: Rows): Value[] {
  const id = others.find(isCircuit);
  return id ? Array.from(id.values, (_, row) => cellAt(id, row)).filter((cell) => !Number.isNaN(cell)) : [];
}

/** sinter hashes the circuit, the decoder and the metadata into a `strong_id`, so one point must have one. */
function checkOneCircuit({ source, groups }: GroupedRows, others: readonly Other[]): void {
  const id = others.find(isCircuit);
  if (!id || !differsInGroups(id, groups)) return;
  const key = others.find((column) => column.origin === 'metadata' && differsInGroups(column, groups));
  const advice = key
    ? `They differ in ${titleOf(key)}. ${waysToPart(key.spell(), [cellAt(key, 0)])}`
    : 'Their metadata do not say how. Keep them in separate files';
  throw new InputError(
    `${source} has rows with different values of ${titleOf(id)} at one L and T, so they come from different circuits. ${advice}, or ${OR_POOL}`,
  );
}

/** The advice to call what differs between these kinds of path `kind`, if a pattern can. */
function waysToName(kinds: readonly string[]): string {
  const [start, words, end] = differingParts(kinds, /\p{L}+|\d+(?:[.p]\d+)?|./gu);
  const [pattern, middles] = [[...start, '{kind}', ...end].join(''), words.map((middle) => middle.join(''))];
  if (middles.some((middle) => /[*/\\]/.test(middle))) return 'Give one kind';
  return `Name them with --from-name ${shellWord(pattern)}. ${waysToPart('kind', [Number.isNaN(numberOf(middles[0])) ? middles[0] : numberOf(middles[0])])}`;
}

/** Files such as `binder_L8` and `energy_L8` must not overlap, and those such as `L8/R01` and `L8/R10` must agree. */
function checkOneKindOfFile(rows: GroupedRows): void {
  const { parts, groups } = rows;
  const only = (values: Float64Array): number => (values.every((value) => value === values[0]) ? values[0] : NaN);
  const sources = parts.map(({ source }) => source);
  const [sizes, temperatures] = [parts.map(({ L }) => only(L)), parts.map(({ T }) => only(T))];
  const kinds = kindsOf(sources, sizes, temperatures);
  const byFile = (names: readonly string[]): Column => {
    const places = new Map(names.map((name, at) => [name, at]));
    return { name: '', values: rows.files.map((file) => places.get(names[file]) ?? NaN), texts: NO_TEXTS };
  };
  const distinct = [...new Set(kinds)];
  if (distinct.length < 2) return;
  const words = sources.map((source) => shapeOf(tokenise(withoutExtension(source))).replace(/[*.]/g, ''));
  const overlap = !rows.others.some(isCircuit) && differsInGroups(byFile(words), groups);
  // With no errors, many files that differ are the samples of a disordered system.
  const isTestable = distinct.length < (rows.dA || rows.shots ? 10 * FEW_VALUES : SHORTEST_COUNTER);
  if (!overlap && !(isTestable && separatesCurves(rows, byFile(kinds)))) return;
  const examples = distinct.map((kind) => sources[kinds.indexOf(kind)]);
  const cause = overlap ? 'repeat the same L and T' : 'do not lie on one curve';
  throw new InputError(
    `files such as ${listed(examples, 3)} ${cause}, and may hold different things. ${waysToName(distinct)}, or ${OR_POOL}`,
  );
}

/** Refuses rows of different systems, since one curve through all of them would mean nothing. */
export function checkOneSystem(rows: GroupedRows, unused: readonly Other[]): void {
  for (const given of unused) {
    if (given.origin === 'count' || isNamed(lastPart(given.name), NAMES.bookkeeping, NAMES.count)) continue;
    const column = { ...given, ...asKinds(given, rows.L, rows.T) };
    const isLikely = column.origin !== undefined || isNamed(column.name, NAMES.setting);
    const values = fewValues(column, isLikely || differsInGroups(column, rows.groups) ? rows.L.length / 2 : FEW_VALUES);
    if (values && values.length > 1 && isSetting(column, values, rows)) throw mixedSetting(rows, column, values);
  }
  checkOneCircuit(rows, unused);
  checkOneKindOfFile(rows);
}
