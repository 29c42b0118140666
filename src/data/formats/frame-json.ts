import { isRecord } from '../../base/json-file.js';
import { isNamed, NAMES } from '../roles/vocabulary.js';

type Row = Record<string, unknown>;

/** A row, and its value in each level of the index. */
interface Indexed {
  readonly index: readonly unknown[];
  readonly row: Row;
}

/** The levels of a key: pandas writes those of a MultiIndex as `(8, 2.2)` or `('m', 'mean')`. */
function levelsOf(key: string): string[] {
  if (!/^[([].*,.*[)\]]$/.test(key)) return [key];
  const levels = key.slice(1, -1).split(',');
  const plain = levels.map((level) => level.trim().replace(/^np\.\w+\((.*)\)$/, '$1'));
  return plain.map((level) => level.replace(/^['"]|['"]$/g, ''));
}

/** A whole number below a heading, as in `('m', 8)`, is a size that was unstacked. */
const nameOf = (levels: readonly unknown[]): string =>
  levels
    .filter((level) => level !== '')
    .map((level, at) => (at > 0 && /^\d+$/.test(String(level)) ? `L=${level}` : level))
    .join('_');
const isIndexKey = (key: string): boolean => /^-?[\d.]+(?:e[-+]?\d+)?$/.test(levelsOf(key).at(-1) ?? '');
const isKeyedByIndex = (value: unknown): value is Row =>
  isRecord(value) && Object.keys(value).length > 0 && Object.keys(value).every(isIndexKey);
const holdsCells = (value: unknown): value is Row =>
  isRecord(value) && Object.values(value).every((cell) => !(cell instanceof Object));

/** A record with one name for each column of several levels. */
export function withFlatNames(row: Row): Row {
  if (!Object.keys(row).some((key) => key.startsWith('('))) return row;
  return Object.fromEntries(Object.entries(row).map(([key, cell]) => [nameOf(levelsOf(key)), cell]));
}

/**
 * JSON keeps no names for an index. It becomes the first columns, unless it only numbers the rows or is not needed.
 * Where the columns lack L, it is the one level of whole numbers, and T is the one level of fractions.
 */
function withIndex(rows: readonly Indexed[]): Row[] {
  const has = (names: readonly string[]): boolean => Object.keys(rows[0].row).some((name) => isNamed(name, names));
  const keys = rows.map(({ index }) => index.join());
  const isNumbering = keys.every((key) => /^\d*$/.test(key)) && (new Set(keys).size === keys.length || keys[0] === '');
  const [hasSize, hasTemperature] = [has(NAMES.anySize), has(NAMES.usualControl)];
  if (isNumbering || (hasSize && hasTemperature)) return rows.map(({ row }) => row);
  const roles = rows[0].index.map((_, at): string => {
    const values = rows.map(({ index }) => Number(index[at]));
    if (values.every(Number.isInteger)) return hasSize || values.some((value) => value < 2) ? '' : 'L';
    return hasTemperature || values.includes(NaN) ? '' : 'T';
  });
  const isOnly = (role: string): boolean => roles.indexOf(role) === roles.lastIndexOf(role);
  const nameAt = (at: number): string => (roles[at] && isOnly(roles[at]) ? roles[at] : `level_${at}`);
  const named = (index: Indexed['index']): Row => Object.fromEntries(index.map((level, at) => [nameAt(at), level]));
  return rows.map(({ index, row }) => ({ ...named(index), ...row }));
}

/** Objects that are keyed by numbers, at any depth, as in `{"8": {"2.2": {"m": 0.5}}}`. Words in the keys of a single value name it. */
function keyedRows(document: Row): Indexed[] {
  const rows = new Map<string, Indexed>();
  const visit = (value: unknown, levels: readonly string[]): void => {
    if (isKeyedByIndex(value))
      return Object.entries(value).forEach(([key, inner]) => visit(inner, [...levels, ...levelsOf(key)]));
    const isWord = (level: string): boolean => !isRecord(value) && Number.isNaN(Number(level));
    const index = levels.filter((level) => !isWord(level));
    const cells = isRecord(value) ? withFlatNames(value) : { [levels.filter(isWord).join('_') || 'value']: value };
    rows.set(index.join(), { index, row: { ...rows.get(index.join())?.row, ...cells } });
  };
  visit(document, []);
  return [...rows.values()];
}

/** A frame as its names and its rows, if `document` is one that pandas wrote with the orient split, columns or index. */
export function frameIn(document: Row): { names: string[]; rows: unknown[][] } | Row[] | null {
  const { columns, index, data, name } = document;
  if (!columns && name !== undefined && Array.isArray(index) && Array.isArray(data)) {
    return frameIn({ columns: [name ?? 'value'], index, data: data.map((cell) => [cell]) });
  }
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    const names = columns.map((levels) => nameOf([levels].flat()));
    if (!Array.isArray(index) || index.length !== data.length || data.length === 0) return { names, rows: data };
    const like = Object.fromEntries(names.map((name) => [name, null]));
    const levels = withIndex(index.map((key) => ({ index: [key].flat(), row: like })));
    const added = Object.keys(levels[0]).filter((name) => !Object.hasOwn(like, name));
    const rows = data.map((cells, row) => [...added.map((name) => levels[row][name]), ...cells]);
    return { names: [...added, ...names], rows };
  }
  const members = Object.values(document);
  const isUnnamed = Object.keys(document).every((key, at) => key === String(at));
  const areColumns = members.length > 0 && members.every((one) => holdsCells(one) && isKeyedByIndex(one));
  if (areColumns && (isUnnamed || !isKeyedByIndex(document))) {
    const byName = Object.entries(document as Record<string, Row>);
    const keys = [...new Set(byName.flatMap(([, cells]) => Object.keys(cells)))];
    const rowAt = (key: string): Row => Object.fromEntries(byName.map(([name, cells]) => [name, cells[key]]));
    if (isUnnamed) return { names: [], rows: keys.map((key) => Object.values(rowAt(key))) };
    return withIndex(keys.map((key) => ({ index: levelsOf(key), row: withFlatNames(rowAt(key)) })));
  }
  const isRow = (one: unknown): boolean => !(one instanceof Object) || holdsCells(one) || isKeyedByIndex(one);
  return isKeyedByIndex(document) && members.every(isRow) ? withIndex(keyedRows(document)) : null;
}
