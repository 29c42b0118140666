import { InputError } from '../../base/errors.js';
import { warning, type Warning } from '../../base/warning.js';
import { counted, printable } from '../../base/wording.js';
import { indicesWhere } from '../../numeric/statistics.js';
import { ColumnBuilder, parseCell, type Cell } from '../table/cells.js';
import { checkShape, NO_TEXTS, type Column, type Table } from '../table/table.js';
import { NoRows } from './bytes.js';
import { detectDialect, isNumber, type Dialect } from './dialect.js';
import { fillPrintedFrame, flattenHeader } from './frame-text.js';
import { findHeader, isPlusMinus, isRowOfSizes } from './header.js';
import { hasCells, joinQuotedLines, splitCells, splitLines, type Separator } from './lines.js';
import { readPlainRow } from './plain-row.js';

/** The dialect is detected from about this many lines, spread over the file. */
const SAMPLE = 60;
const SIZE_COMMENT = /(?:^|[\s,;#])(?:L|size)\s*[=:]\s*(\d+(?:\.\d+)?)(?![\d.-]|,?\s*\d)/;

/** Whether a line is a row, if perhaps one with a bad cell, rather than a title or a header. */
function isRow(line: string, { separator, mark, width, numeric }: Dialect): boolean {
  const texts = splitCells(line, separator);
  const cells = numeric.map((at) => parseCell(texts[at] ?? '', mark));
  const numbers = cells.filter(isNumber).length;
  if (numbers === 0 || isRowOfSizes(texts)) return false;
  const mostlyNumbers = numbers > cells.filter((cell) => typeof cell === 'string').length;
  const isFull = texts.length === width;
  return typeof cells[0] === 'string' ? isFull && mostlyNumbers : isFull || mostlyNumbers;
}

/** Ties each `value +- error` together. All three keep their positions, as gnuplot and awk count them. */
function linkTriples(columns: readonly Column[]): Column[] {
  const signs = columns.map(({ texts }) => isPlusMinus(texts.values().next().value ?? ''));
  return columns.map((column, at) => {
    if (signs[at] || signs[at - 1]) return { ...column, origin: 'triple' };
    return signs[at + 1] && columns[at + 2] ? { ...column, errors: columns[at + 2] } : column;
  });
}

/** The sizes that lines such as `# L = 32` give to the rows below them. */
function commentedSizes(lines: readonly string[], rowLines: readonly number[]): Column[] {
  let [size, line] = [NaN, 0];
  const values = new Float64Array(rowLines.length);
  rowLines.forEach((rowLine, row) => {
    for (; line < rowLine; line++) size = Number(SIZE_COMMENT.exec(lines[line])?.[1] ?? size);
    values[row] = size;
    line++;
  });
  const column: Column = { name: 'L', title: 'the comments "L = ..."', origin: 'label', values, texts: NO_TEXTS };
  return Number.isNaN(values[0]) ? [] : [column];
}

/** Between spaces, nothing shows which cell of a short row is the missing one, so none of its numbers is used. */
function cellsOf(texts: readonly string[], { separator, mark, numeric }: Dialect): Cell[] {
  const cells = texts.map((text) => parseCell(text, mark));
  const isShort = separator === ' ' && texts.length <= numeric[numeric.length - 1];
  return isShort ? cells.map((cell, at) => (typeof cell === 'string' && numeric.includes(at) ? cell : NaN)) : cells;
}

/**
 * A job that is stopped may leave its last number unfinished. Its digits then only begin a pattern that the rows above it
 * complete, as `7.51` does below `8.8130e-01`. In a short table, it may just have been typed without its zeros.
 */
function endingOf(rows: readonly string[][]): 'whole' | 'cut' | 'doubtful' {
  const place = rows[rows.length - 1].length - 1;
  const patterns = rows.map((cells) => (cells[place] ?? '').replace(/^[-+]/, '').replace(/[-+\d]/g, '0'));
  const last = patterns.pop() ?? '';
  const losses = patterns.filter((whole) => whole.startsWith(last)).map(({ length }) => length - last.length);
  if (!/^[0.]/.test(last) || losses.length === 0 || losses.includes(0)) return 'whole';
  if (patterns.every((whole) => /0[ed]0/i.test(whole))) return 'cut';
  // Numbers that are written without their final zeros differ by a few digits anyway.
  const isFixed = new Set(patterns.map((whole) => whole.replace(/^0*\./, '.'))).size === 1;
  if (!isFixed && Math.min(...losses) < 4) return 'whole';
  return rows.length === SAMPLE ? 'cut' : 'doubtful';
}

/** Reads delimited text. The separator, the decimal mark and the header are found from the text itself. */
export function parseTextTable(text: string, source: string, separator?: Separator): Table {
  const lines = splitLines(text, source);
  joinQuotedLines(lines);
  const known = separator ?? (fillPrintedFrame(lines) ? '\t' : undefined);
  let filled = indicesWhere(lines.length, (at) => hasCells(lines[at]));
  const stride = Math.ceil(filled.length / SAMPLE);
  const sample = filled.filter((_, index) => index % stride === 0).map((at) => lines[at]);
  for (const line of sample) checkShape(source, 1, line.split(/[\s,;|]+/, 1e6).length);
  const dialect = detectDialect(sample, known);
  if (flattenHeader(lines, dialect.separator)) filled = filled.filter((at) => lines[at] !== '');
  const first = filled.findIndex((at) => isRow(lines[at], dialect));
  if (first < 0) throw new NoRows(`${source} has no rows of numbers`);
  const last = filled.findLastIndex((at) => isRow(lines[at], dialect));

  const split = (line: string): string[] => splitCells(line, dialect.separator);
  const { line: header, names, units } = findHeader(source, lines, filled[first], dialect);
  // Files that were joined repeat their header.
  const rowLines = filled.slice(first, last + 1).filter((at) => lines[at] !== header);
  const width = Math.max(dialect.width, names.length);
  checkShape(source, rowLines.length, width);
  const warnings: Warning[] = [];
  const isOpen = rowLines.at(-1) === lines.length - 1;
  const ending = isOpen ? endingOf(rowLines.slice(-SAMPLE).map((at) => split(lines[at]))) : 'whole';
  if (ending === 'cut') rowLines.pop();
  if (ending !== 'whole') {
    const message = `${source}, line ${lines.length}: the file seems to end inside a number${ending === 'cut' ? ', so that row was skipped' : ''}. If it is whole, end it with a line break`;
    warnings.push(warning('cut-line', message));
  }

  const builders = Array.from({ length: width }, () => new ColumnBuilder(rowLines.length));
  const plain = new Array<number>(width).fill(NaN);
  rowLines.forEach((at, row) => {
    const isPlain = dialect.mark === '.' && readPlainRow(lines[at], dialect.separator, plain);
    const cells = isPlain ? plain : cellsOf(split(lines[at]), dialect);
    if (cells.length > width && cells.some((cell, place) => place >= width && isNumber(cell))) {
      throw new InputError(`${source}, line ${at + 1}: ${cells.length} cells, where the table has ${width} columns`);
    }
    for (let place = 0; place < Math.min(width, cells.length); place++) builders[place].set(row, cells[place]);
  });
  const columns = builders.map((builder, at): Column => {
    const title = names[at] ? undefined : `column ${at + 1}`;
    return { ...builder.finish(names[at] ?? ''), unit: units[at], title };
  });

  // Titles and units are expected. But a line may be a damaged row if it starts like one, has decimals below the header,
  // or lies below the rows.
  const headerAt = header ? lines.lastIndexOf(header, filled[first]) : Infinity;
  const isRowLike = (at: number): boolean =>
    /^\W*\d[\d.]*[\s,;]/.test(lines[at]) || (at > headerAt && /\d[.,]\d/.test(lines[at]));
  const strays = [...filled.slice(0, first).filter(isRowLike), ...filled.slice(last + 1)];
  if (strays.length > 0) {
    const message = `${source}: skipped ${counted(strays.length, 'line')} of text outside the table, from line ${strays[0] + 1}: "${printable(lines[strays[0]])}"`;
    warnings.push(warning('skipped-lines', message));
  }
  return {
    source,
    count: rowLines.length,
    columns: [...linkTriples(columns), ...commentedSizes(lines, rowLines)],
    locate: locator(rowLines),
    warnings,
  };
}

/** Apart from its caller, so that it does not keep the file's lines alive. */
export function locator(rowLines: readonly number[]): Table['locate'] {
  return (row) => `line ${rowLines[row] + 1}`;
}
