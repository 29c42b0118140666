import { InputError } from '../../base/errors.js';
import { warning, type Warning } from '../../base/warning.js';
import { printable } from '../../base/wording.js';
import type { ReadOptions } from '../options.js';
import { isAskedFor, namesAskedFor } from '../roles/lookup.js';
import { mayBeErrorOf } from '../roles/errors.js';
import { isCounter, isNamed, lastPart, NAMES, parentOf } from '../roles/vocabulary.js';
import { groupBy, stackTables, type ArrayColumn, type ArraySet, type Table } from '../table/table.js';
import { labelsOf, withLabels } from './labels.js';
import { tokenise } from './tokens.js';
import { tableOfArrays } from './grid.js';
import { isWide } from './wide.js';

/** A path and the groups above it, from the root down. */
function lineage(path: string): string[] {
  return path === '' ? [''] : [...lineage(parentOf(path)), path];
}

/** The run that a group belongs to by its path: `L=8/h=0.1` for `L=8/h=0.1/binder`, or all of `L8/T2.2`. */
function runOf(path: string, owners: ReadonlySet<string>): string | undefined {
  const hasKey = (text: string, ...names: string[][]): boolean =>
    tokenise(text).some(({ key, digits }) => digits !== '' && isNamed(key, ...names));
  if (!path.includes('=')) return hasKey(path, NAMES.usualControl) ? path : undefined;
  const isRun = (name: string): boolean =>
    name.includes('=') || hasKey(name, NAMES.anySize, NAMES.usualControl, NAMES.bookkeeping, ['']);
  return lineage(path).findLast((group) => owners.has(group) || isRun(lastPart(group)));
}

/** The groups that are each a run: those that are named so, or else those that state their size. */
function runsIn(arrays: readonly ArrayColumn[], { columns = {} }: ReadOptions): string[] {
  const asked = namesAskedFor([columns.L]);
  // `N` may count samples, and then groups called 8 and 16 say more.
  const names = isWide(arrays) ? NAMES.size : NAMES.anySize;
  const sized = arrays.filter(({ name }) => asked.includes(lastPart(name)) || isNamed(lastPart(name), names));
  const owners = new Set(sized.map(({ name }) => parentOf(name).replace(/\/(?:param(?:eter)?s|inputs?|config)$/i, '')));
  const named = new Set(arrays.flatMap(({ name }) => runOf(parentOf(name), owners) ?? []));
  const outer = new Set([...named].flatMap((run) => (run.includes('=') ? lineage(parentOf(run)) : [])));
  const runs = [...named].filter((run) => !outer.has(run));
  return runs.length > 1 ? runs : owners.size > 1 && !owners.has('') ? [...owners] : [];
}

/** The entries of dictionaries that are keyed by size, `binder/8` or `results/8/T`, as members of a group `L=8`. */
function keyedBySize(arrays: readonly ArrayColumn[]): readonly ArrayColumn[] {
  const entry = /([^/]+)\/(\d+)(?:\/(.+))?$/;
  const keys = new Set(arrays.flatMap(({ name }) => entry.exec(name)?.[2] ?? []).map(Number));
  const sizes = arrays.filter(({ name }) => isNamed(lastPart(name), NAMES.size));
  const listsKeys = ({ name, values }: ArrayColumn): boolean => !entry.test(name) && values.every((L) => keys.has(L));
  if (keys.size < 2 || isCounter(keys) || !sizes.every(listsKeys)) return arrays;
  const moved = (_: string, parent: string, L: string, rest?: string): string =>
    rest ? `${parent}/L=${L}/${rest}` : `L=${L}/${parent}`;
  return arrays
    .filter((array) => !sizes.includes(array))
    .map((array) => ({ ...array, name: array.name.replace(entry, moved) }));
}

/** Each run has the arrays below it, and those of the groups above it that it does not have itself. */
function tableOfRuns(set: ArraySet, runs: readonly string[], options: ReadOptions): Table {
  const isRun = new Set(runs);
  const ownerOf = (group: string): string => lineage(group).findLast((path) => isRun.has(path)) ?? group;
  const byGroup = groupBy(set.arrays, ({ name }) => ownerOf(parentOf(name)));
  const membersOf = (group: string): ArrayColumn[] =>
    (byGroup.get(group) ?? []).map((array) => ({ ...array, name: array.name.slice(group ? group.length + 1 : 0) }));
  const tables = labelsOf(runs, 'group').map((labels, at) => {
    const members = lineage(runs[at]).flatMap(membersOf);
    const arrays = [...new Map(members.map((array) => [array.name, array])).values()];
    return withLabels(tableOfArrays({ ...set, arrays }, options), labels, options.columns);
  });
  return stackTables(tables, (run, place) => `${printable(runs[run])}, ${place}`);
}

/** An array that could not be read is named if it might have been the observable or its errors. */
function unreadWarnings({ source, arrays, unread = new Map() }: ArraySet, { columns = {} }: ReadOptions): Warning[] {
  const wanted = namesAskedFor([columns.A, columns.failures]);
  const isFound = arrays.some(({ name }) => isAskedFor(name, wanted));
  return [...unread]
    .filter(([name]) => !isFound || wanted.some((observable) => mayBeErrorOf(name, observable)))
    .slice(0, 5)
    .map(([name, why]) => warning('unused-array', `${source}: ${printable(name)} was not read: ${why}`));
}

/** A file of arrays as one table, whether it holds one grid or a group for each run. */
export function tableOfGroups(set: ArraySet, options: ReadOptions): Table {
  const unread = unreadWarnings(set, options);
  if (unread.length > 0 && set.arrays.length === 0) throw new InputError(unread[0].message);
  // An array that is called `T=2.25` is the one member of a run.
  const isRun = (name: string): boolean =>
    /(?:^|[/_,])(?:T|beta)(?:=|_?(?=\d+[.p]))[\d.p]+$/.test(name) ||
    isNamed(/(\p{L}+)=[\d.]+$/u.exec(name)?.[1] ?? '', NAMES.usualControl);
  const named = set.arrays.map((array) => (isRun(array.name) ? { ...array, name: `${array.name}/samples` } : array));
  const arrays = runsIn(named, options).length > 0 || isWide(named) ? named : keyedBySize(named);
  const runs = runsIn(arrays, options);
  const table = runs.length > 0 ? tableOfRuns({ ...set, arrays }, runs, options) : tableOfArrays(set, options);
  return { ...table, warnings: [...table.warnings, ...unread] };
}
