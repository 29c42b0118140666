import { InputError } from '../../base/errors.js';
import { listed } from '../../base/wording.js';
import { namesIn, type Expression } from '../../numeric/formula/expression.js';
import { extent, gather } from '../../numeric/statistics.js';
import { asKinds, holdsNumberedTexts } from '../layouts/tokens.js';
import { withMetadata } from '../layouts/metadata.js';
import { isWide, toLong } from '../layouts/wide.js';
import { ROLES, type TableOptions } from '../options.js';
import { assignRoles } from '../roles/assign.js';
import { conditionsOf, keptRows } from '../roles/filter.js';
import { Lookup } from '../roles/lookup.js';
import type { Dataset } from '../series.js';
import { cellAt, concatenate, groupBy, stack, startsOf, takeTable, type Column, type Table } from '../table/table.js';

/** Rows that were skipped for want of a value. */
export interface Missing {
  readonly count: number;
  /** The file and line of the first. */
  readonly first: string;
}

/** Some rows of a file, from which the roles are to be chosen. */
export interface Selection {
  readonly table: Table;
  /** The same columns with all their rows. */
  readonly whole: Table;
  /** The place of each row among all that were given, in this file and those before it. */
  readonly places: Float64Array;
  readonly missing: Missing;
}

/** The value that each of the columns of `--by` has in one group. Null is a missing value. */
export type GroupValues = Readonly<Record<string, string | number | null>>;

/** The rows that have one value in some columns. `build` throws an InputError if they cannot be used. */
export interface Group {
  readonly by: GroupValues;
  readonly build: () => Dataset;
}

type Split = { readonly by: GroupValues; readonly selections: Selection[] };

/** Each is a whole fit, so more than this is a column of measurements. */
const MOST_GROUPS = 1000;

export function missingIn(table: Table, rows: ReadonlySet<number>): Missing {
  return { count: rows.size, first: rows.size > 0 ? `${table.source}, ${table.locate(extent([...rows])[0])}` : '' };
}

function narrowed(selection: Selection, rows: readonly number[]): Selection {
  if (rows.length === selection.table.count) return selection;
  return { ...selection, table: takeTable(selection.table, rows), places: gather(selection.places, rows) };
}

/** Lays each table out with a row for each measurement, and applies the conditions of `where` that name only headers. */
export function select(tables: readonly Table[], options: TableOptions): Selection[] {
  const { columns = {} } = options;
  let before = 0;
  return tables.map((given) => {
    if (given.count === 0) throw new InputError(`${given.source} has no rows`);
    const table = columns.L === undefined && isWide(given.columns) ? toLong(given) : withMetadata(given, columns);
    const places = new Float64Array(table.count).map((_, row) => before + row);
    before += table.count;
    const [lookup, missing] = [new Lookup(table), new Set<number>()];
    const isHeader = (name: string): boolean =>
      !ROLES.includes(name) && !Object.hasOwn(columns, name) && lookup.has(name);
    const isEarly = (condition: Expression): boolean => namesIn(condition).every(isHeader);
    const rows = keptRows(lookup, conditionsOf(options.where).filter(isEarly), missing);
    return narrowed({ table, whole: table, places, missing: missingIn(table, missing) }, rows);
  });
}

/** A column of all the tables, one below another. Texts that spell out L or T, such as `Planar 5x5`, go by the rest. */
function groupingValues(tables: readonly Table[], column: Column, options: TableOptions): Column {
  if (!holdsNumberedTexts(column)) return column;
  const roles = tables.map((table) => assignRoles(table, options));
  return asKinds(column, concatenate(roles.map(({ L }) => L.values)), concatenate(roles.map(({ T }) => T.values)));
}

function compareValues(a: GroupValues[string], b: GroupValues[string]): number {
  if (typeof a === 'number' && typeof b === 'number') return a === b ? 0 : a - b;
  return String(a).localeCompare(String(b), 'en', { numeric: true });
}

export function compareGroups(a: { by: GroupValues }, b: { by: GroupValues }): number {
  const orders = Object.keys(a.by).map((name) => compareValues(a.by[name], b.by[name]));
  return orders.find(Boolean) ?? 0;
}

/** The rows for each combination of values in the columns `names`, sorted by those values. With no names, all rows. */
export function splitBy(selections: Selection[], names: readonly string[], options: TableOptions): Split[] {
  if (names.length === 0) return [{ by: {}, selections }];
  const groups = new Map<string, Split>();
  const filled = selections.filter(({ table }) => table.count > 0);
  if (filled.length === 0) return [];
  const choices = names.map((name) => (ROLES.includes(name) ? name : [options.columns?.[name] ?? name].flat()[0]));
  const chosen = filled.map(({ table }) => choices.map((choice) => new Lookup(table).resolve('--by', choice)));
  const tables = filled.map(({ table }, file) => ({
    ...table,
    columns: table.columns.map((column) => (chosen[file].includes(column) ? { ...column, isGrouping: true } : column)),
  }));
  const keys = names.map((_, at) => groupingValues(tables, stack(chosen.map((columns) => columns[at])), options));
  const starts = startsOf(tables.map(({ count }) => count));
  for (const [file, table] of tables.entries()) {
    const valuesAt = (row: number): GroupValues[string][] =>
      keys.map((column) => cellAt(column, starts[file] + row)).map((cell) => (Number.isNaN(cell) ? null : cell));
    for (const [key, rows] of groupBy(filled[file].places.keys(), (row) => valuesAt(row).join('\0'))) {
      const by = Object.fromEntries(valuesAt(rows[0]).map((value, at) => [names[at], value]));
      if (!groups.has(key) && groups.set(key, { by, selections: [] }).size > MOST_GROUPS)
        throw new InputError(`--by ${listed(names)} gives too many groups: the limit is ${MOST_GROUPS}`);
      groups.get(key)?.selections.push(narrowed({ ...filled[file], table }, rows));
    }
  }
  return [...groups.values()].sort(compareGroups);
}
