// Which columns are L and T. Each list of ranks has the user's pattern first, then the file, then its path.
import { shellWord } from '../../base/wording.js';
import { extent } from '../../numeric/statistics.js';
import { isNumeric, isWhole, numbersIn, seemsNumeric, sourcesOf, titleOf, varies } from '../table/table.js';
import type { Column } from '../table/table.js';
import { asSpread } from './errors.js';
import { bestOf, type Lookup, type Test } from './lookup.js';
import { likelyObservables, mayBeData, type Context } from './measures.js';
import { holdsSizes, isAside, isSwept, mayOverrule, temperatureIn, type Layout } from './positions.js';
import { isNamed, isTimeName, NAMES } from './vocabulary.js';

interface Search extends Pick<Context, 'lookup' | 'chosen' | 'spreads'> {
  readonly positions: ReadonlyMap<string, Column>;
  /** The columns that L and T may be. */
  readonly open: readonly Column[];
  /** Those that nothing uses, if this one is the size. */
  readonly unused: (size: Column) => Column[];
  /** The names in the user's own form, and whether it uses a column beside T. */
  readonly controls: readonly string[];
  readonly isFurther: Test;
  readonly layout: Layout;
}

/** A column of text under such a name, as `noise` often is, names a model. */
function inFile(names: readonly string[]): Test {
  return (column) => column.origin !== 'label' && isNamed(column.name, names) && seemsNumeric(column);
}

function inPath(...names: readonly string[][]): Test {
  return (column) => column.origin === 'label' && isNamed(column.name, ...names) && isNumeric(column);
}

/** In sinter's metadata, `t` and `l` are more often the errors that a code corrects and the side of its torus. */
function inMetadata(key: string): Test {
  return (column) => column.origin === 'metadata' && column.name === key && varies(column);
}

function both(first: Test, second: Test): Test {
  return (column) => first(column) && second(column);
}

/** `N` or `d` may also count samples or dimensions, so an `L` in the path comes before them. */
function findSize({ lookup, open: free }: Search): Column | undefined {
  const { size: sure, likelySize: likely } = NAMES;
  const hasDeviation = free.some((column) => asSpread(column)?.isDeviation);
  const hasCounts = free.some(({ name, origin }) => origin === 'metadata' || isNamed(name, NAMES.failures));
  const candidates = bestOf(free, [
    both(inPath(sure, likely), ({ hint }) => hint === 'stated'),
    inMetadata('d'),
    inFile(sure),
    inPath(sure),
    both(inFile(likely), ({ name }) => !(hasDeviation && isNamed(name, NAMES.count))),
    inPath(likely),
    inFile(likely),
  ]);
  // The labels of the file's comments and groups come before those of its path.
  if (candidates[0]?.origin === 'label') return candidates[0];
  const isBest: Test = ({ name }) => name === 'L' || (name === 'd' && hasCounts);
  return lookup.chooseOne('L', candidates, varies, isBest);
}

/** The one column that is left when all the others are accounted for. */
function leftOver({ unused, spreads }: Search, size: Column): Column | undefined {
  const measured = likelyObservables(unused(size), spreads);
  const left = mayBeData(unused(size), spreads).filter(
    (column) => column.name && varies(column) && !measured.includes(column) && !isNamed(column.name, NAMES.count),
  );
  return left.length === 1 && measured.length > 0 ? left[0] : undefined;
}

/** The columns that may be T beside this size. Among the samples of one size, a `t` or a `W` is more often measured. */
function rivalsBeside({ open, isFurther, layout }: Search, size: Column): Column[] {
  const areSamples = layout === 'chain' || !(varies(size) || open.some((one) => one.errors ?? asSpread(one)));
  const label = areSamples ? temperatureIn(open) : undefined;
  const isSure = ({ name, origin }: Column): boolean =>
    origin !== undefined || (isNamed(name, NAMES.temperature) && name !== 't');
  const others = open.filter((one) => one !== size && !isFurther(one));
  return label ? others.filter((one) => isSure(one) || mayOverrule(one, label, layout)) : others;
}

function findTemperature(search: Search, free: readonly Column[], left?: Column): Column | undefined {
  const { lookup, controls, spreads } = search;
  const { temperature: sure, likelyControl: likely, possibleControl: possible } = NAMES;
  const isScanned: Test = (column) => varies(column) && !spreads.has(column) && !column.errors;
  const matters: Test = (column) => !isAside(column);
  // With no counts of failures, these are more often what was measured.
  const rates = free.some(({ name }) => isNamed(name, NAMES.failures)) ? ['errorrate', 'errorprobability'] : [];
  // Beside qecsim's logical_failure_rate, the physical_error_rate is measured too.
  const hasMeasuredRates = free.some(({ name }) => name === 'logical_failure_rate');
  const candidates = bestOf(free, [
    ({ hint, name }) => hint === 'stated' && name === 'T',
    inMetadata('p'),
    inFile(sure),
    ...controls.map((control) => both(({ name }) => name === control, isScanned)),
    inFile(hasMeasuredRates ? ['errorprobability'] : []),
    both(inFile(likely), isScanned),
    both(inPath(sure, likely), matters),
    both(inFile(possible), isScanned),
    both(inPath(possible), matters),
    both(inFile(rates), isScanned),
    inFile(likely),
    inFile(rates),
    (column) => column === left && !free.some(inFile(possible)),
    inPath(sure),
    inPath(likely),
    inFile(possible),
    inPath(possible),
  ]);
  // Of p and P, the first is the probability and the second what was measured.
  return lookup.chooseOne('T', candidates, varies, ({ name }) => name !== 't' && name !== 'P');
}

/** A small t may also be a temperature, but that seldom spans a factor of five. */
function isTime(column: Column): boolean {
  if (!isTimeName(column.name) || !isNumeric(column)) return false;
  const [first, last] = extent(numbersIn(column));
  return first >= 0 && last > 5 * first;
}

/** A refusal with the ways to give L or T: by the numbers in the paths, or by the column that looks most like it. */
function refuseRole(lookup: Lookup, role: string, cause: string, likeliest?: Column): Error {
  const { likelyPattern = '' } = lookup.table;
  const pattern = likelyPattern.includes(`{${role}}`) ? shellWord(likelyPattern) : '';
  const byName = `take it from the file names with --from-name ${pattern || 'PATTERN'}`;
  const byColumn = `give ${lookup.flagFor(role, likeliest)}`;
  const ways = [...(pattern || !likeliest ? [byName] : []), ...(likeliest || !pattern ? [byColumn] : [])];
  return lookup.refuse(`${cause}; ${ways.join(', or ')}`);
}

/** Refuses the 2 of `T2_25`, since the 25 may as well count runs. */
function checkDecimals(lookup: Lookup, T: Column): void {
  const label = sourcesOf(T).find(({ hint }) => hint === 'doubtful');
  if (!label) return;
  const { likelyPattern = '' } = lookup.table;
  const field = `{${label.name}}`;
  const endingIn = (end: string): string => shellWord(likelyPattern.replace(/\{T\}(.)\{T\}/, `${field}$1${end}`));
  const advice = /\{T\}.\{T\}/.test(likelyPattern)
    ? `If they are, give --from-name ${endingIn(field)}; if not, --from-name ${endingIn('*')}`
    : 'Write them after a point, or after a word';
  const cause = `${titleOf(label)} is ${label.values[0]}, but the digits after it may be its decimals`;
  throw lookup.refuse(`${cause}. ${advice}`);
}

export function findAxes(search: Search): { L: Column; T: Column } {
  const { lookup, chosen, positions, open } = search;
  const given = (role: string): Column | undefined =>
    chosen.get(role)?.[0] ?? open.find((column) => column === positions.get(role));
  const isScan: Test = (column) =>
    varies(column) && holdsSizes(column) && !asSpread(column) && column.origin !== 'label';
  // A relaxation has no size, and its time stands for one.
  const standsIn: Test = (time) =>
    isTime(time) && Boolean(given('T') ?? findTemperature(search, rivalsBeside(search, time)));
  const L = given('L') ?? findSize(search) ?? open.find(standsIn);
  if (!L) {
    const likeliest = open.find((column) => isScan(column) && isWhole(column) && extent(column.values)[0] > 1);
    throw refuseRole(lookup, 'L', 'no column is clearly the size L', likeliest);
  }
  const among = (columns: readonly Column[]): Column | undefined =>
    findTemperature(search, columns, leftOver(search, L));
  const T = given('T') ?? among(rivalsBeside(search, L)) ?? among(open);
  if (!T) {
    const cause = 'no column is clearly the temperature T, or what drives the transition';
    throw refuseRole(lookup, 'T', cause, search.unused(L).find(isScan));
  }
  checkDecimals(lookup, T);
  // Beside paths that could hold T, a column is taken for it only if it is called so, or looks like a sweep.
  const isGuess = !chosen.has('T') && !T.origin && !isNamed(T.name, NAMES.usualControl);
  if (isGuess && L.origin === 'label' && lookup.table.likelyPattern?.includes('{T}') && (!isSwept(T) || isWhole(T)))
    throw refuseRole(lookup, 'T', `${titleOf(T)} does not look like a temperature`, T);
  return { L, T };
}
