import { InputError } from '../../base/errors.js';
import { isRecord } from '../../base/json-file.js';
import { indicesWhere } from '../../numeric/statistics.js';
import { arrayOf, tableOfRows } from '../nested.js';
import { checkShape, printable, type ArraySet, type Table } from '../table.js';
import { isNamed, OBSERVABLE_NAMES, TEMPERATURE_NAMES } from '../vocabulary.js';
import { splitLines } from './lines.js';
import { columnsOfRecords, lastPart, leavesOf, shortenNames } from './records.js';
import { locator } from './text.js';

/** Python and Julia write NaN and Infinity, which JSON does not have. */
function withoutSpecialNumbers(text: string): string {
  if (!/NaN|Infinity/.test(text)) return text;
  return text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|-?(?:NaN|Infinity)/g, (token) =>
    token[0] === '"' ? token : `"${token}"`,
  );
}

function parse(text: string, source: string, firstLine: number): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = /at position (\d+)/.exec(message)?.[1];
    const before = position === undefined ? null : text.slice(0, Number(position));
    const isKnown = before !== null || !text.includes('\n');
    const line = isKnown ? `, line ${firstLine + splitLines(before ?? '', source).length - 1}` : '';
    const cause = printable(message.replace(/ in JSON.*|(?:\.\.\.)? is not valid JSON/s, '').replace(/\s+/g, ' '));
    throw new InputError(`${source}${line}: not valid JSON (${cause}); JSON allows no comments and no trailing commas`);
  }
}

/** Each record is one row, or one for each element of the lists in it that hold data, as in `{L, T: [], A: []}`. */
function tableOfRecords(
  records: readonly Record<string, unknown>[],
  source: string,
  locate: Table['locate'],
  wanted: readonly string[],
): Table {
  const holdsData = (name: string): boolean =>
    wanted.includes(name) || isNamed(name, ...TEMPERATURE_NAMES, ...OBSERVABLE_NAMES, ['samples']);
  const starts = [0];
  for (const record of records) {
    const lengths = leavesOf(record).map(([path, value]) =>
      Array.isArray(value) && holdsData(lastPart(path)) ? value.length : 1,
    );
    starts.push(starts[starts.length - 1] + lengths.reduce((a, b) => Math.max(a, b), 1));
  }
  let [index, leaves] = [-1, [] as [string, unknown][]];
  const count = starts[records.length];
  const columns = columnsOfRecords(source, count, (row) => {
    if (row === starts[index + 1]) leaves = leavesOf(records[++index]);
    const length = starts[index + 1] - starts[index];
    return leaves.map(([path, value]) => [
      path,
      Array.isArray(value) && value.length === length ? value[row - starts[index]] : value,
    ]);
  });
  const recordOf = (row: number): number => starts.findLastIndex((start) => start <= row);
  return { source, count, columns: shortenNames(columns), locate: (row) => locate(recordOf(row)), warnings: [] };
}

function fromList(
  items: readonly unknown[],
  source: string,
  locate: Table['locate'],
  wanted: readonly string[],
): Table {
  checkShape(source, items.length, 1);
  if (items.length === 0) throw new InputError(`${source} has no rows`);
  if (items.every(isRecord)) return tableOfRecords(items, source, locate, wanted);
  if (!items.every(Array.isArray)) throw new InputError(`${source} must be a list of objects, or a list of rows`);
  const rows: readonly unknown[][] = items;
  const hasHeader = rows[0].every((cell) => typeof cell === 'string' && Number.isNaN(Number(cell)));
  const table = tableOfRows(source, hasHeader ? rows[0].map(String) : [], rows.slice(Number(hasHeader)));
  return { ...table, locate: (row) => locate(row + Number(hasHeader)) };
}

/** pandas writes a column as an object whose keys are the row numbers. */
function isPandasFrame(record: Record<string, unknown>): record is Record<string, Record<string, unknown>> {
  const isColumn = (value: unknown): boolean =>
    isRecord(value) && Object.values(value).every((cell) => !(cell instanceof Object));
  const keys = Object.values(record).map((value) => (isColumn(value) ? Object.keys(value as object).join() : ''));
  return keys.every((one) => one === keys[0]) && /^\d[\d,]*$/.test(keys[0] ?? '');
}

function fromDocument(document: unknown, source: string, wanted: readonly string[]): Table | ArraySet {
  const locate = (row: number): string => `record ${row + 1}`;
  if (Array.isArray(document)) return fromList(document, source, locate, wanted);
  if (!isRecord(document)) throw new InputError(`${source} must hold a JSON list or object`);
  const { columns, data } = document;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    return tableOfRows(source, columns.map(String), data);
  }
  const leaves = isPandasFrame(document)
    ? Object.entries(document).map(([name, cells]): [string, unknown] => [name, Object.values(cells)])
    : leavesOf(document);
  const lists = leaves.filter(
    ([path, value]) => Array.isArray(value) && isRecord(value[0]) && path !== 'schema/fields',
  );
  if (lists.length === 1) return fromList(lists[0][1] as unknown[], source, locate, wanted);
  return { source, arrays: leaves.map(([path, value]) => arrayOf(source, path, value)) };
}

/** Reads JSON or JSON Lines. `wanted` are the names that the user asked for. */
export function parseJson(raw: string, source: string, wanted: readonly string[]): Table | ArraySet {
  const text = withoutSpecialNumbers(raw);
  if (!/^\s*(?:\{[^\r\n]*\}[ \t]*[\r\n]\s*\{|\[[^\r\n[\]]*\][ \t]*[\r\n]\s*\[)/.test(text)) {
    return fromDocument(parse(text, source, 1), source, wanted);
  }
  const lines = splitLines(text, source);
  const filled = indicesWhere(lines.length, (at) => lines[at].trim() !== '');
  const items = filled.map((at) => parse(lines[at], source, at + 1));
  return fromList(items, source, locator(filled), wanted);
}
