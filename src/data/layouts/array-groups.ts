import { InputError } from '../../base/errors.js';
import type { Warning } from '../../base/warning.js';
import { printable } from '../../base/wording.js';
import type { ReadOptions } from '../options.js';
import { isAskedFor, namesAskedFor } from '../roles/lookup.js';
import { mayBeErrorOf } from '../roles/errors.js';
import { isCounter, isNamed, lastPart, NAMES, parentOf } from '../roles/vocabulary.js';
import {
  checkShape,
  constantColumn,
  groupBy,
  stack,
  titleOf,
  type ArrayColumn,
  type ArraySet,
  type Column,
  type Table,
} from '../table/table.js';
import { labelsOf, withLabels } from './labels.js';
import { tokenise } from './tokens.js';
import { tableOfArrays } from './grid.js';
import { isWide } from './wide.js';

/** A path and the groups above it, from the root down. */
function lineage(path: string): string[] {
  return path === '' ? [''] : [...lineage(parentOf(path)), path];
}

/** Whether a name gives a temperature, or anything as `key=value`. */
function namesRun(path: string): boolean {
  return path.includes('=') || tokenise(path).some(({ key }) => isNamed(key, NAMES.usualControl));
}

/** The groups that are each a run: those that are named so, or else those that state their size. */
function runsIn(arrays: readonly ArrayColumn[], { columns = {} }: ReadOptions): string[] {
  const asked = namesAskedFor([columns.L]);
  // `N` may count samples, and then groups called 8 and 16 say more.
  const names = isWide(arrays) ? NAMES.size : NAMES.anySize;
  const sized = arrays.filter(({ name }) => asked.includes(lastPart(name)) || isNamed(lastPart(name), names));
  const owners = new Set(sized.map(({ name }) => parentOf(name).replace(/\/(?:param(?:eter)?s|inputs?|config)$/i, '')));
  const runs = [...new Set(arrays.map(({ name }) => parentOf(name)))].filter(namesRun);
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

/** One table below another. A column that one of them lacks has gaps there. */
function stackTables(tables: readonly Table[], names: readonly string[]): Table {
  const starts = tables.reduce((all, { count }) => (all.push(all[all.length - 1] + count), all), [0]);
  const count = starts[tables.length];
  const kinds = new Map(tables.flatMap(({ columns }) => columns.map((column) => [titleOf(column), column] as const)));
  checkShape(tables[0].source, count, kinds.size);
  const columns = [...kinds].map(([title, like]) => {
    const gaps = (rows: number): Column => ({ ...like, errors: undefined, ...constantColumn(like.name, NaN, rows) });
    return stack(tables.map((table) => table.columns.find((one) => titleOf(one) === title) ?? gaps(table.count)));
  });
  const locate = (row: number): string => {
    const at = starts.findLastIndex((start) => start <= row);
    return `${printable(names[at])}, ${tables[at].locate(row - starts[at])}`;
  };
  return { source: tables[0].source, count, columns, locate, warnings: tables.flatMap(({ warnings }) => warnings) };
}

/** Each run has the arrays below it, and those of the groups above it that it does not have itself. */
function tableOfRuns(set: ArraySet, runs: readonly string[], options: ReadOptions): Table {
  const isRun = new Set(runs);
  const byGroup = groupBy(
    set.arrays,
    ({ name }) => lineage(parentOf(name)).findLast((path) => isRun.has(path)) ?? parentOf(name),
  );
  const membersOf = (group: string): ArrayColumn[] =>
    (byGroup.get(group) ?? []).map((array) => ({ ...array, name: array.name.slice(group ? group.length + 1 : 0) }));
  const tables = labelsOf(runs, 'group').map((labels, at) => {
    const members = new Map(
      lineage(runs[at])
        .flatMap(membersOf)
        .map((array) => [array.name, array]),
    );
    return withLabels(tableOfArrays({ ...set, arrays: [...members.values()] }, options), labels, options.columns);
  });
  return stackTables(tables, runs);
}

/** An array that could not be read is named if it might have been the observable or its errors. */
function unreadWarnings({ source, arrays, unread = new Map() }: ArraySet, { columns = {} }: ReadOptions): Warning[] {
  const wanted = namesAskedFor([columns.A, columns.failures]);
  const isFound = arrays.some(({ name }) => isAskedFor(name, wanted));
  return [...unread]
    .filter(([name]) => !isFound || wanted.some((observable) => mayBeErrorOf(name, observable)))
    .slice(0, 5)
    .map(([name, cause]) => ({
      code: 'unused-array',
      message: `${source}: ${printable(name)} was not read: ${cause}`,
    }));
}

/** A file of arrays as one table, whether it holds one grid or a group for each run. */
export function tableOfGroups(set: ArraySet, options: ReadOptions): Table {
  const unread = unreadWarnings(set, options);
  if (unread.length > 0 && set.arrays.length === 0) throw new InputError(unread[0].message);
  // An array that is called `T=2.25` is the one member of a run.
  const isRun = (name: string): boolean => /(?:^|[/_,])(?:T|beta)(?:=|_?(?=\d+[.p]))[\d.p]+$/.test(name);
  const named = set.arrays.map((array) => (isRun(array.name) ? { ...array, name: `${array.name}/samples` } : array));
  const arrays = runsIn(named, options).length > 0 || isWide(named) ? named : keyedBySize(named);
  const runs = runsIn(arrays, options);
  const table = runs.length > 0 ? tableOfRuns({ ...set, arrays }, runs, options) : tableOfArrays(set, options);
  return { ...table, warnings: [...table.warnings, ...unread] };
}
