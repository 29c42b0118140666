import { InputError } from '../../base/errors.js';
import { isRecord } from '../../base/json-file.js';
import { LIMITS } from '../../base/limits.js';
import { printable } from '../../base/wording.js';
import { indicesWhere } from '../../numeric/statistics.js';
import { arrayOf, tableOfRows } from '../table/nested.js';
import type { ReadOptions } from '../options.js';
import { checkShape, type ArraySet, type Table } from '../table/table.js';
import { NoRows } from './bytes.js';
import { frameIn, withFlatNames } from './frame-json.js';
import { splitLines } from './lines.js';
import { leavesOf, listsOutcomes, tableOfRecords } from './records.js';
import { locator } from './text.js';

const DEEPEST = 1000;
/** A whole object or list on the first line, and the start of another on the next. */
const JSON_LINES = /^\s*(?:\{[^\r\n]*\}[ \t]*[\r\n]\s*\{|(?:\[\{[^\r\n]*\}\]|\[[^\r\n[\]]*\])[ \t]*[\r\n]\s*\[)/;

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

function fromList(given: readonly unknown[], source: string, locate: Table['locate'], options: ReadOptions): Table {
  // Files that were merged give a list of their lists of records.
  const flat = given.some(Array.isArray) ? given.flat(3) : given;
  const items = flat.every(isRecord) ? flat : given;
  checkShape(source, items.length, 1);
  if (items.length === 0) throw new NoRows(`${source} has no rows`);
  if (items.every(isRecord)) return tableOfRecords(items.map(withFlatNames), source, locate, options);
  if (!items.every(Array.isArray)) throw new InputError(`${source} must be a list of objects, or a list of rows`);
  const rows: readonly unknown[][] = items;
  const hasHeader = rows[0].every((cell) => typeof cell === 'string' && Number.isNaN(Number(cell)));
  const table = tableOfRows(source, hasHeader ? rows[0].map(String) : [], rows.slice(Number(hasHeader)));
  return { ...table, locate: (row) => locate(row + Number(hasHeader)) };
}

function fromDocument(document: unknown, source: string, options: ReadOptions): Table | ArraySet {
  const locate = (row: number): string => `record ${row + 1}`;
  if (Array.isArray(document)) return fromList(document, source, locate, options);
  if (!isRecord(document)) throw new InputError(`${source} must hold a JSON list or object`);
  const frame = frameIn(document);
  if (Array.isArray(frame)) return fromList(frame, source, locate, options);
  if (frame) return tableOfRows(source, frame.names, frame.rows);
  const leaves = leavesOf(document);
  if (leaves.some(listsOutcomes)) return fromList([document], source, locate, options);
  const lists = leaves.filter(([path, list]) => Array.isArray(list) && isRecord(list[0]) && path !== 'schema/fields');
  if (lists.length === 1) return fromList(lists[0][1] as unknown[], source, locate, options);
  return { source, arrays: leaves.map(([path, value]) => arrayOf(source, path, value)) };
}

/** Counts the items of each list, since parsing a text that is past the limits would take minutes and gigabytes. */
function checkLengths(text: string, source: string): void {
  if (text.length < 2 * LIMITS.rows) return;
  const [QUOTE, BACKSLASH, COMMA, LIST, LIST_END, OBJECT, OBJECT_END] = new TextEncoder().encode('"\\,[]{}');
  const open: number[] = [];
  let [items, cells, containers] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const sign = text.charCodeAt(at);
    if (sign === QUOTE) {
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (sign === LIST || sign === OBJECT) {
      if (open.push(items) > DEEPEST) throw new InputError(`${source} is nested too deep`);
      items = 0;
      if (++containers > 2 * LIMITS.rows) checkShape(source, containers, 1);
    } else if (sign === LIST_END || sign === OBJECT_END) items = open.pop() ?? 0;
    else if (sign === COMMA && (++items >= LIMITS.rows || ++cells > LIMITS.cells)) {
      checkShape(source, items + 1, 1);
      throw new InputError(`${source} is too large: the limit is ${LIMITS.cells} cells`);
    }
  }
}

/** Reads JSON or JSON Lines. */
export function parseJson(raw: string, source: string, options: ReadOptions): Table | ArraySet {
  checkLengths(raw, source);
  const text = withoutSpecialNumbers(raw);
  if (!JSON_LINES.test(text)) return fromDocument(parse(text, source, 1), source, options);
  const lines = splitLines(text, source);
  const filled = indicesWhere(lines.length, (at) => lines[at].trim() !== '');
  const items = filled.map((at) => parse(lines[at], source, at + 1));
  return fromList(items, source, locator(filled), options);
}
