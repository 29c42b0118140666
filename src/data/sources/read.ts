import { InputError } from '../../base/errors.js';
import { platform } from '../../base/platform.js';
import { sourceName } from '../formats/bytes.js';
import { readContent } from '../formats/content.js';
import { labelsOf, readNames, withoutExtension, type NameFacts } from '../layouts/file-names.js';
import { fieldsOf, likelyPattern, misfit, type Fields } from '../layouts/name-patterns.js';
import type { ReadOptions } from '../options.js';
import {
  labelColumn,
  printable,
  stack,
  takeRows,
  type ArrayColumn,
  type ArraySet,
  type Table,
} from '../table/table.js';
import { isNamed, lastPart, SIZE_NAMES } from '../roles/vocabulary.js';

/** A file of one column that is no longer than this may be one row of a table. */
const LONGEST_ROW = 1000;

async function toTable(content: Table | ArraySet, options: ReadOptions): Promise<Table> {
  if ('arrays' in content) return (await import('../layouts/array-groups.js')).tableOfGroups(content, options);
  if (options.axes) throw new InputError(`${content.source} is a table and not a matrix, so it has no axes to name`);
  return content;
}

/** A lone vector, such as [mean, error], is one row if the user asks for a position past the first. */
function asRowIfAsked(table: Table, { columns: choices = {} }: ReadOptions): Table {
  const isAsked = Object.values(choices)
    .flat()
    .some((choice) => /^(?!1$)\d+$|\$(?!1\b)\d/.test(String(choice)));
  if (!isAsked || table.columns.length > 1 || table.count > LONGEST_ROW) return table;
  const columns = Array.from({ length: table.count }, (_, at) => ({
    ...takeRows(table.columns[0], [at]),
    name: '',
    title: `column ${at + 1}`,
  }));
  return { ...table, count: 1, columns };
}

export async function readTable(path: string, options: ReadOptions): Promise<Table> {
  return asRowIfAsked(await toTable(await readContent(path, options), options), options);
}

/** Adds what the file's name says as columns. What the user's pattern finds replaces what was guessed. */
function withLabels(table: Table, { facts, fields, renamed }: Unit): Table {
  const stated = [...fields]
    .filter(([name]) => name !== 'column')
    .map(([name, value]) => ({ ...labelColumn(name, value, table.count, `${name} in the file name`), isStated: true }));
  const hasSize = stated.some(({ name }) => isNamed(name, ...SIZE_NAMES));
  const tags = facts.tags.filter(({ key }) => !fields.has(key) && !renamed.includes(key));
  const guessed = labelsOf({ size: hasSize ? null : facts.size, tags }, table.count);
  return { ...table, columns: [...table.columns, ...stated, ...guessed] };
}

/** autoScale's input: a path and a size on each line. */
function isFileList({ columns, count }: Table): boolean {
  const [paths, sizes, ...rest] = columns.filter(({ origin }) => !origin);
  return rest.length === 0 && paths?.texts.size === count && sizes?.values.every((size) => size > 0);
}

async function readListed(list: Table, listPath: string, options: ReadOptions): Promise<Table[]> {
  const tables: Table[] = [];
  for (const [row, entry] of list.columns[0].texts) {
    const path = platform.findFile(entry, listPath);
    if (!path) throw new InputError(`${list.source}, ${list.locate(row)}: there is no file ${printable(entry)}`);
    const table = await readTable(path, options);
    const size = labelColumn('L', list.columns[1].values[row], table.count, `the size in ${list.source}`);
    tables.push({ ...table, columns: [...table.columns, size] });
  }
  return tables;
}

/** The one array, column or matrix that a file holds. */
async function readOneArray(path: string, name: string, { sheet }: ReadOptions): Promise<ArrayColumn> {
  const content = await readContent(path, { sheet });
  if ('arrays' in content) {
    if (content.arrays.length === 1) return { ...content.arrays[0], name };
    throw new InputError(
      `${content.source} holds ${content.arrays.length} arrays, and {column} is for files that hold one`,
    );
  }
  const columns = content.columns.filter(({ origin }) => !origin);
  const [count, width] = [content.count, columns.length];
  const byRow = new Int32Array(count * width).map((_, at) => (at % width) * count + Math.floor(at / width));
  return { ...takeRows(stack(columns), byRow), name, title: undefined, shape: [count, width] };
}

/** The files that make one table, or one list of tables, and what their names say. Plain data. */
export interface Unit {
  readonly path: string;
  /** Where each file holds one column: all the files of this table. */
  readonly columns: readonly { readonly path: string; readonly name: string }[] | null;
  readonly facts: NameFacts;
  readonly fields: Fields;
  /** The keys in the name that the user's pattern has called something else. */
  readonly renamed: readonly string[];
  readonly likelyPattern: string | undefined;
}

/**
 * Files that each hold one column: those that agree in the other fields are one table. A file that does not fit the
 * pattern, such as one list of temperatures for all sizes, belongs to every table. Gives each table's first file.
 */
function byColumn(paths: readonly string[], fields: readonly (Fields | null)[]): Map<number, Unit['columns']> {
  const shared: { path: string; name: string }[] = [];
  const sets = new Map<string, { first: number; files: typeof shared }>();
  for (const [index, path] of paths.entries()) {
    const own = fields[index];
    const name = String(own?.get('column') ?? lastPart(withoutExtension(path.replaceAll('\\', '/'))));
    if (!own) shared.push({ path, name });
    else {
      // Several runs of one point pair up in the order given.
      const key = JSON.stringify([...own].filter(([field]) => field !== 'column'));
      let run = 0;
      while (sets.get(key + run)?.files.some((other) => other.name === name)) run++;
      const { first = index, files = [] } = sets.get(key + run) ?? {};
      sets.set(key + run, { first, files: [...files, { path, name }] });
    }
  }
  return new Map([...sets.values()].map(({ first, files }) => [first, [...shared, ...files]]));
}

/** What can be told from the paths alone. A chain has one T, so its name may give that even if no other differs in it. */
export function planFiles(paths: readonly string[], options: ReadOptions, areChains = false): Unit[] {
  if (paths.length === 0) throw new InputError('no file was given');
  const seen = new Set<string>();
  for (const path of paths) {
    if (seen.has(platform.fullPath(path))) throw new InputError(`${sourceName(path)} is given twice`);
    seen.add(platform.fullPath(path));
  }
  const { sizeFrom, fromName } = options;
  const names = readNames(paths, sizeFrom, areChains);
  const likely = likelyPattern(
    paths,
    names.map(({ size }) => size?.value),
  );
  const fields: (Fields | null)[] = fromName === undefined ? paths.map(() => new Map()) : fieldsOf(paths, fromName);
  const isByColumn = fields.some((own) => own?.has('column'));
  if (fields.includes(null) && !isByColumn) throw misfit(paths[fields.indexOf(null)], fromName ?? '', likely);

  // A number such as the 0.1 of `h0.1` is not also h once the pattern has given it a name.
  const renamed = names[0].tags
    .filter((_, at) =>
      [...(fields[0]?.keys() ?? [])].some((name) =>
        fields.every((own, file) => own?.get(name) === names[file].tags[at].value),
      ),
    )
    .map(({ key }) => key);
  const joined = isByColumn ? byColumn(paths, fields) : null;
  return paths.flatMap((path, index): Unit[] => {
    if (joined && !joined.has(index)) return [];
    const named = { facts: names[index], fields: fields[index] ?? new Map(), renamed };
    return [
      {
        path,
        columns: joined?.get(index) ?? null,
        ...named,
        likelyPattern: fromName === undefined ? likely : undefined,
      },
    ];
  });
}

/** The tables of one unit, with what their names say, and the further files that it lists. */
export async function readUnit(unit: Unit, options: ReadOptions): Promise<{ tables: Table[]; sources: string[] }> {
  const { path, columns, likelyPattern } = unit;
  const arrays: ArrayColumn[] = [];
  for (const column of columns ?? []) arrays.push(await readOneArray(column.path, column.name, options));
  const table = await (columns ? toTable({ source: sourceName(path), arrays }, options) : readTable(path, options));
  if (!isFileList(table)) return { tables: [{ ...withLabels(table, unit), likelyPattern }], sources: [] };
  const tables = await readListed(table, path, options);
  return { tables, sources: tables.map(({ source }) => source) };
}

/** The tables in some files, and every file that was read for them. */
export async function readFiles(
  paths: readonly string[],
  options: ReadOptions,
): Promise<{ tables: Table[]; sources: string[] }> {
  const [tables, sources] = [[] as Table[], paths.map(sourceName)];
  for (const unit of planFiles(paths, options)) {
    const read = await readUnit(unit, options);
    tables.push(...read.tables);
    sources.push(...read.sources);
  }
  return { tables, sources };
}
