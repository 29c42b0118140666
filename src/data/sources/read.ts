import { InputError } from '../../base/errors.js';
import { platform } from '../../base/platform.js';
import { warning, type Warning } from '../../base/warning.js';
import { counted, listed, printable, shellWord } from '../../base/wording.js';
import { NoRows, sourceName } from '../formats/bytes.js';
import { readContent } from '../formats/content.js';
import { labelsOf, withLabels } from '../layouts/labels.js';
import { fieldsOf, likelyPattern, sizeByPattern } from '../layouts/name-patterns.js';
import { withoutExtension } from '../layouts/tokens.js';
import type { ReadOptions } from '../options.js';
import { lastPart } from '../roles/vocabulary.js';
import { tableOfRows } from '../table/nested.js';
import { columnsOfMatrix, fromColumnMajor, groupBy, stack } from '../table/table.js';
import type { ArrayColumn, ArraySet, Label, Table } from '../table/table.js';

/** A file of one column that is no longer than this may be one row of a table. */
const LONGEST_ROW = 1000;

async function toTable(content: Table | ArraySet, options: ReadOptions): Promise<Table> {
  if ('arrays' in content) return (await import('../layouts/array-groups.js')).tableOfGroups(content, options);
  if (options.axes) throw new InputError(`${content.source} is a table and not a matrix, so it has no axes to name`);
  return content;
}

/** A lone vector, such as [mean, error], is one row if the user asks for a position past the first. */
function asRowIfAsked(table: Table, { columns: choices = {} }: ReadOptions): Table {
  const isPastFirst = (choice: unknown): boolean => /^(?!1$)\d+$|\$(?!1\b)\d/.test(String(choice));
  const isAsked = Object.values(choices).flat().some(isPastFirst);
  if (!isAsked || table.columns.length > 1 || table.count > LONGEST_ROW) return table;
  return { ...table, count: 1, columns: columnsOfMatrix(table.columns[0], table.count) };
}

export async function readTable(path: string, options: ReadOptions): Promise<Table> {
  return asRowIfAsked(await toTable(await readContent(path, options), options), options);
}

/** A run that has written no rows yet gives an empty table, which says so. */
function readRun(path: string, options: ReadOptions): Promise<Table> {
  return readTable(path, options).catch((error: unknown) => {
    if (!(error instanceof NoRows)) throw error;
    return { ...tableOfRows(sourceName(path), [], []), warnings: [warning('empty-file', error.message)] };
  });
}

/** Why each of the tables that have no rows has none. */
export function emptyAmong(tables: readonly Table[]): string[] {
  return tables.flatMap(({ source, count, warnings }) =>
    count > 0 ? [] : (warnings[0]?.message ?? `${source} has no rows`),
  );
}

/** Empty files are left out with a warning, unless there are no others. */
export function emptyWarnings(causes: readonly string[], others: number): Warning[] {
  if (others === 0) throw new InputError(causes[0]);
  const message = `skipped ${counted(causes.length, 'file')}: ${listed(causes, 3)}`;
  return causes.length > 0 ? [warning('empty-file', message)] : [];
}

/** autoScale's input: a path and a size on each line. */
function isFileList({ columns, count }: Table): boolean {
  const [paths, sizes, ...rest] = columns.filter(({ origin }) => !origin);
  const arePaths = paths?.texts.size === count && /[\p{L}/]/u.test(paths.texts.get(0) ?? '');
  return arePaths && rest.length === 0 && sizes?.values.every((size) => size > 0);
}

async function readListed(list: Table, listPath: string, options: ReadOptions): Promise<Table[]> {
  const tables: Table[] = [];
  for (const [row, entry] of list.columns[0].texts) {
    const path = platform.findFile(entry, listPath);
    if (!path) throw new InputError(`${list.source}, ${list.locate(row)}: there is no file ${printable(entry)}`);
    const size = { name: 'L', value: list.columns[1].values[row], title: `the size in ${list.source}` };
    tables.push(withLabels(await readRun(path, options), [{ ...size, hint: 'stated' }]));
  }
  return tables;
}

/** The one array, column or matrix that a file holds. */
async function readOneArray(path: string, name: string, { sheet }: ReadOptions): Promise<ArrayColumn> {
  const content = await readContent(path, { sheet });
  if (!('arrays' in content)) {
    const columns = content.columns.filter(({ origin }) => !origin);
    return fromColumnMajor({ ...stack(columns), name, title: undefined, shape: [content.count, columns.length] });
  }
  const { source, arrays } = content;
  if (arrays.length === 1) return { ...arrays[0], name };
  throw new InputError(`${source} holds ${arrays.length} arrays, and {column} is for files that hold one`);
}

/** The files that make one table, or one list of tables, and what their names say. Plain data. */
export interface Unit {
  readonly path: string;
  /** Where each file holds one column: all the files of this table. */
  readonly columns?: readonly { readonly path: string; readonly name: string }[];
  readonly labels: readonly Label[];
  readonly likelyPattern: string | undefined;
}

/**
 * Files that each hold one column: those that agree in the other fields are one table. A file that does not fit the
 * pattern, such as one list of temperatures for all sizes, belongs to every table. Gives each table's first file.
 */
function byColumn(paths: readonly string[], fields: readonly (Label[] | null)[]): Map<number, Unit['columns']> {
  const files = paths.map((path, at) => {
    const column = fields[at]?.find(({ name }) => name === 'column');
    const point = JSON.stringify(fields[at]?.filter((field) => field !== column));
    return { at, path, point, name: String(column?.value ?? lastPart(withoutExtension(path.replaceAll('\\', '/')))) };
  });
  const [shared, fitting] = [files.filter(({ at }) => !fields[at]), files.filter(({ at }) => fields[at])];
  // Several runs of one point pair up in the order given.
  const runs = groupBy(fitting, ({ point, name }) => point + name);
  const tables = groupBy(fitting, (file) => file.point + runs.get(file.point + file.name)?.indexOf(file));
  return new Map([...tables.values()].map((table) => [table[0].at, [...shared, ...table]]));
}

/** What can be told from the paths alone. */
export function planFiles(paths: readonly string[], { sizeFrom, fromName }: ReadOptions): Unit[] {
  if (paths.length === 0) throw new InputError('no file was given');
  const twice = [...groupBy(paths, (path) => platform.fullPath(path)).values()].find(({ length }) => length > 1);
  if (twice) throw new InputError(`${sourceName(twice[1])} is given twice`);
  const fields = fromName === undefined ? paths.map(() => []) : fieldsOf(paths, fromName);
  const stated = paths.map((path, at) => [
    ...(fields[at] ?? []).filter(({ name }) => name !== 'column'),
    ...(sizeFrom === undefined || !fields[at] ? [] : [sizeByPattern(path, sizeFrom)]),
  ]);
  const labels = labelsOf(paths, 'file', stated);
  const likely = likelyPattern(paths, labels);
  const joined = fromName?.includes('{column}') && fields.some(Boolean) ? byColumn(paths, fields) : null;
  if (fields.includes(null) && !joined) {
    const advice = likely ? `try --from-name ${shellWord(likely)}` : 'a * stands for any text within one name';
    const misfit = paths[fields.indexOf(null)];
    throw new InputError(`the pattern "${printable(fromName ?? '')}" does not fit ${misfit}; ${advice}`);
  }
  const units = paths.map((path, at) => ({ path, labels: labels[at], likelyPattern: fromName ? undefined : likely }));
  return joined ? [...joined].map(([at, columns]) => ({ ...units[at], columns })) : units;
}

/** The tables of one unit, with what their names say, and the further files that it lists. */
export async function readUnit(unit: Unit, options: ReadOptions): Promise<{ tables: Table[]; sources: string[] }> {
  const { path, columns, labels, likelyPattern } = unit;
  const arrays: ArrayColumn[] = [];
  for (const column of columns ?? []) arrays.push(await readOneArray(column.path, column.name, options));
  const table = await (columns ? toTable({ source: sourceName(path), arrays }, options) : readRun(path, options));
  if (!isFileList(table))
    return { tables: [{ ...withLabels(table, labels, options.columns), likelyPattern }], sources: [] };
  const tables = await readListed(table, path, options);
  return { tables, sources: tables.map(({ source }) => source) };
}
