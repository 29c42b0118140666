import { checkShape } from '../table/table.js';

/** A space stands for any run of spaces and tabs. */
export type Separator = '\t' | ';' | ',' | '|' | ' ';

/** A spreadsheet's error values start with # but are no comments. */
const HASH = String.raw`#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)`;
export const COMMENT = new RegExp(String.raw`^\s*(?:${HASH}|[%!@]|//|\x60{3})+`);
const TRAILING_COMMENT = new RegExp(String.raw`[ \t]${HASH}`);
/** Nothing but separators, or a ruled line. */
export const BLANK = /^[\s,;|"&=+:-]*$/;
const OPENING_QUOTE = /(?:^|[\s,;|])"/;
/** A quoted cell may hold line breaks, but a quote that stays open for longer is just a stray one. */
const LONGEST_CELL = 20;

export const hasCells = (line: string): boolean => !BLANK.test(line) && !COMMENT.test(line);

function hasOddQuotes(line: string): boolean {
  return line.includes('"') && line.split('"').length % 2 === 0;
}

/** Splits at any kind of line end. */
export function splitLines(text: string, source: string): string[] {
  const plain = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  let count = 0;
  for (let at = plain.indexOf('\n'); at >= 0; at = plain.indexOf('\n', at + 1)) count++;
  checkShape(source, count, 1);
  return plain.split('\n');
}

/** Moves the rest of each quoted cell up into the line where it starts, so that all lines keep their numbers. */
export function joinQuotedLines(lines: string[]): void {
  for (let first = 0; first < lines.length; first++) {
    if (!hasOddQuotes(lines[first]) || COMMENT.test(lines[first]) || !OPENING_QUOTE.test(lines[first])) continue;
    const rest = lines.slice(first + 1, first + LONGEST_CELL);
    const last = rest.findIndex(hasOddQuotes);
    if (last < 0 || !/^(?:[^"]|"")*"(?:$|[\s,;|])/.test(rest[last])) continue;
    lines[first] = [lines[first], ...rest.slice(0, last + 1)].join(' ');
    lines.fill('', first + 1, first + last + 2);
  }
}

function splitQuoted(line: string, separator: Separator): string[] {
  const ends = separator === ' ' ? ' \t' : separator;
  const cells: string[] = [];
  for (let at = 0; at <= line.length; at++) {
    while (line[at] === ' ' || (separator === ' ' && line[at] === '\t')) at++;
    if (separator === ' ' && (at >= line.length || TRAILING_COMMENT.test(line.slice(at - 1, at + 8)))) break;
    let quoted = '';
    if (line[at] === '"') {
      let close = line.indexOf('"', at + 1);
      while (close >= 0 && line[close + 1] === '"') close = line.indexOf('"', close + 2);
      if (close >= 0) [quoted, at] = [line.slice(at + 1, close).replaceAll('""', '"'), close + 1];
    }
    const start = at;
    while (at < line.length && !ends.includes(line[at])) at++;
    cells.push((quoted + line.slice(start, at)).trim());
  }
  return cells;
}

/**
 * The trimmed cells of a line, without their quotes and without a comment at the end. This is the hot path of reading,
 * where csv-parse took 1.8 times as long.
 */
export function splitCells(line: string, separator: Separator): string[] {
  // A spreadsheet puts quotes around a whole line that was pasted into one cell.
  if (/^"[^"]*"$/.test(line)) return splitCells(line.slice(1, -1), separator);
  if (line.includes('"')) return splitQuoted(line, separator);
  const content = line.includes('#') ? line.split(TRAILING_COMMENT, 1)[0] : line;
  if (separator !== ' ') return content.split(separator).map((cell) => cell.trim());
  const trimmed = content.trim();
  return (/[,;]/.test(trimmed.slice(-1)) ? trimmed.slice(0, -1).trimEnd() : trimmed).split(/[ \t]+/);
}
