import { indicesWhere } from '../../numeric/statistics.js';
import { parseCell, type Cell, type DecimalMark } from '../table/cells.js';
import { splitCells, type Separator } from './lines.js';

/** How the rows of a text table are written. */
export interface Dialect {
  readonly separator: Separator;
  readonly mark: DecimalMark;
  /** How many cells most rows have. */
  readonly width: number;
  /** The positions at which most rows have a number, or a gap. */
  readonly numeric: readonly number[];
}

export const SEPARATORS: readonly Separator[] = ['\t', ' ', ';', ',', '|'];

export function isNumber(cell: Cell): boolean {
  return typeof cell !== 'string' && !Number.isNaN(cell);
}

const isText = (cell: Cell): boolean => typeof cell === 'string';

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function attempt(sample: readonly string[], separator: Separator): Dialect & { merits: number[] } {
  const lines = sample.map((line) => splitCells(line, separator));
  const uses = (mark: DecimalMark): number =>
    lines.flat().filter((cell) => cell.includes(mark) && isNumber(parseCell(cell, mark))).length;
  const mark = uses(',') > uses('.') ? ',' : '.';
  const rows = lines.map((cells) => cells.map((cell) => parseCell(cell, mark))).filter((row) => row.some(isNumber));
  const width = commonest(rows.map((row) => row.length));
  const cellsAt = (at: number): Cell[] => rows.map((row) => row[at] ?? NaN);
  const numeric = indicesWhere(width, (at) => cellsAt(at).filter(isNumber).length > cellsAt(at).filter(isText).length);
  const [numbers, texts] = [isNumber, isText].map((test) => rows.flat().filter(test).length);
  const filled = indicesWhere(width, (at) => lines.some((cells) => cells[at])).length;
  // Tabs may mark empty cells or only line the columns up. The right reading gives lines of one length.
  const merits = [numbers, -texts, lines.filter(({ length }) => length === width).length, filled - width];
  return { separator, mark, width, numeric, merits };
}

/** The dialect that finds the most numbers in some of a file's lines, and then the least text. */
export function detectDialect(sample: readonly string[], separator?: Separator): Dialect {
  if (separator) return attempt(sample, separator);
  return SEPARATORS.filter((one) => one === ' ' || sample.some((line) => line.includes(one)))
    .map((one) => attempt(sample, one))
    .sort((a, b) => a.merits.map((merit, rank) => b.merits[rank] - merit).find(Boolean) ?? 0)[0];
}
