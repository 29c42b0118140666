import { InputError } from '../../base/errors.js';
import type { Warning } from '../../base/warning.js';
import type { ReadOptions } from '../options.js';
import { namesAskedFor } from '../roles/lookup.js';
import {
  checkShape,
  constantColumn,
  printable,
  stack,
  titleOf,
  type ArrayColumn,
  type ArraySet,
  type Table,
} from '../table/table.js';
import { isNamed, lastPart, mayBeErrorOf, parentOf, SIZE_NAMES, TEMPERATURE_NAMES } from '../roles/vocabulary.js';
import { labelsOf, readNames } from './file-names.js';
import { tableOfArrays } from './grid.js';
import { isWide } from './wide.js';

/** A path and the groups above it, from the root down. */
function lineage(path: string): string[] {
  return path === '' ? [''] : [...lineage(parentOf(path)), path];
}

/** The groups that are each a run: those that state their size, or else those that are named after a temperature. */
function runsIn(arrays: readonly ArrayColumn[], { columns = {} }: ReadOptions): string[] {
  const asked = namesAskedFor([columns.L]);
  // `N` may count samples, and then groups called 8 and 16 say more.
  const names = isWide(arrays) ? SIZE_NAMES[0] : SIZE_NAMES.flat();
  const sized = arrays.filter(({ name }) => asked.includes(lastPart(name)) || isNamed(lastPart(name), names));
  const owners = new Set(sized.map(({ name }) => parentOf(name).replace(/\/(?:param(?:eter)?s|inputs?|config)$/i, '')));
  const parents = [...new Set(arrays.map(({ name }) => parentOf(name)))];
  const isAtTemperature = (path: string): boolean =>
    [...path.matchAll(/([a-z]+)[=_]?-?\d/gi)].some(([, key]) => isNamed(key, ...TEMPERATURE_NAMES.slice(0, 2)));
  const runs = parents.filter(isAtTemperature);
  return runs.length > 1 ? runs : owners.size > 1 && !owners.has('') ? [...owners] : [];
}

/** One table below another. A column that one of them lacks has gaps there. */
function stackTables(tables: readonly Table[], names: readonly string[]): Table {
  const starts = tables.reduce((all, { count }) => (all.push(all[all.length - 1] + count), all), [0]);
  const count = starts[tables.length];
  const kinds = new Map(tables.flatMap(({ columns }) => columns.map((column) => [titleOf(column), column] as const)));
  checkShape(tables[0].source, count, kinds.size);
  const columns = [...kinds].map(([title, like]) =>
    stack(
      tables.map(
        (table) =>
          table.columns.find((column) => titleOf(column) === title) ?? {
            ...like,
            errors: undefined,
            ...constantColumn(like.name, NaN, table.count),
          },
      ),
    ),
  );
  const locate = (row: number): string => {
    const at = starts.findLastIndex((start) => start <= row);
    return `${printable(names[at])}, ${tables[at].locate(row - starts[at])}`;
  };
  return { source: tables[0].source, count, columns, locate, warnings: tables.flatMap(({ warnings }) => warnings) };
}

/** Each run has the arrays below it, and those of the groups above it that it does not have itself. */
function tableOfRuns(set: ArraySet, runs: readonly string[], options: ReadOptions): Table {
  const [isRun, byGroup] = [new Set(runs), new Map<string, ArrayColumn[]>()];
  for (const array of set.arrays) {
    const group = lineage(parentOf(array.name)).findLast((path) => isRun.has(path)) ?? parentOf(array.name);
    const name = group === '' ? array.name : array.name.slice(group.length + 1);
    byGroup
      .set(group, byGroup.get(group) ?? [])
      .get(group)
      ?.push({ ...array, name });
  }
  const facts = readNames(runs);
  const tables = runs.map((run, at) => {
    const members = new Map(
      lineage(run)
        .flatMap((path) => byGroup.get(path) ?? [])
        .map((array) => [array.name, array]),
    );
    const table = tableOfArrays({ ...set, arrays: [...members.values()] }, options);
    // A number in the name counts for nothing beside a value in the group.
    const isStated = (names: readonly string[]): boolean => table.columns.some(({ name }) => isNamed(name, names));
    const size = isStated(SIZE_NAMES[0]) ? null : facts[at].size;
    const tags = facts[at].tags.filter(({ key }) => !isStated([key.toLowerCase()]));
    return { ...table, columns: [...table.columns, ...labelsOf({ size, tags }, table.count, 'group')] };
  });
  return stackTables(tables, runs);
}

/** An array that could not be read is named if it might have been the observable or its errors. */
function unreadWarnings({ source, unread = new Map() }: ArraySet, { columns = {} }: ReadOptions): Warning[] {
  const wanted = namesAskedFor([columns.A, columns.failures]);
  return [...unread]
    .filter(([name]) => wanted.length === 0 || wanted.some((observable) => mayBeErrorOf(name, observable)))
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
  const arrays = set.arrays.map((array) =>
    /(?:^|[/_])(?:T|beta)(?:=|_?(?=\d+\.))[\d.]+$/.test(array.name)
      ? { ...array, name: `${array.name}/samples` }
      : array,
  );
  const runs = runsIn(arrays, options);
  const table = runs.length > 0 ? tableOfRuns({ ...set, arrays }, runs, options) : tableOfArrays(set, options);
  return { ...table, warnings: [...table.warnings, ...unread] };
}
