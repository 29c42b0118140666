import { indicesWhere } from '../../numeric/statistics.js';
import { parseCell } from '../table/cells.js';
import { isNamed, NAMES } from '../roles/vocabulary.js';
import { isNumber } from './dialect.js';
import { COMMENT, hasCells, splitCells, type Separator } from './lines.js';

/** The most levels that the header of a data frame is taken to have. */
const MOST_LEVELS = 4;
/** Such a header is sought in this many lines. */
const PREAMBLE = 30;

const isName = (cell: string): boolean => cell !== '' && !isNumber(parseCell(cell));
const isStatistic = (cell: string): boolean => isNamed(cell, NAMES.mean, NAMES.error, NAMES.deviation);

/** How many names of an index a line holds, if that is all it holds: `L,T,,`. */
function indexNames(cells: readonly string[]): number {
  const count = cells.indexOf('');
  return count > 0 && cells.every((cell, at) => (at < count ? isName(cell) : cell === '')) ? count : 0;
}

/**
 * pandas' `to_string` pads all lines to one length, and leaves out what repeats in an index or a header of several
 * levels. Puts tabs between the cells and fills those gaps in, and says whether the lines were of that kind.
 */
export function fillPrintedFrame(lines: string[]): boolean {
  const length = lines[1]?.length ?? 0;
  const end = lines.findLastIndex((line) => line !== '') + 1;
  if (end < 4 || lines.some((line, at) => at > 0 && at < end && line.length !== length)) return false;
  const isReset =
    lines[1].startsWith(' ') && lines[1].trim().split(/ +/).every(isName) && lines[1].split(' ').some(isStatistic);
  const namesIndex = (line: string): boolean => /^\p{L}[^\t,;|]* {2}$/u.test(line) && !/\s-?\d/.test(line);
  const named = lines.slice(0, MOST_LEVELS + 1).findIndex(namesIndex);
  const last = named < 0 && isReset ? 1 : named;
  if (last < 0 || lines.slice(0, last).some((line) => COMMENT.test(line))) return false;
  const isGap = (place: number): boolean => lines.every((line) => (line[place] ?? ' ') === ' ');
  const starts = indicesWhere(length, (place) => !isGap(place) && (place === 0 || isGap(place - 1)));
  const rows = lines.slice(0, end).map((line) => starts.map((start, at) => line.slice(start, starts[at + 1]).trim()));
  const depth = indexNames(rows[last]);
  if (named >= 0 && (depth === 0 || rows.slice(0, last).some((cells) => cells[depth] === ''))) return false;
  rows.forEach((cells, row) => {
    for (let at = depth + 1; row < last && at < cells.length; at++) cells[at] ||= cells[at - 1];
    for (let at = 0; row > last + 1 && at < depth; at++) cells[at] ||= rows[row - 1][at];
    lines[row] = cells.join('\t');
  });
  return true;
}

/** `m` over `mean` is `m_mean`. In a level that is named as a size, 8 is `L=8`. */
function joinLevels(levels: readonly string[][], depth: number): string[] {
  const isSize = levels.map((cells) => cells.slice(0, depth).some((name) => isNamed(name, NAMES.anySize)));
  const labelled = levels.map((cells, level) => (isSize[level] ? cells.map((cell) => `L=${cell}`) : cells));
  return levels[0].map((_, at) => labelled.flatMap((cells) => cells[at] || []).join('_'));
}

/** Turns a header of several levels, as pandas writes for a MultiIndex, into one line. All lines keep their numbers. */
export function flattenHeader(lines: string[], separator: Separator): boolean {
  const places = indicesWhere(Math.min(lines.length, PREAMBLE), (at) => hasCells(lines[at]));
  const rows = places.map((at) => (separator === ' ' ? lines[at].split(' ') : splitCells(lines[at], separator)));
  const replace = (first: number, last: number, names: readonly string[]): boolean => {
    lines.fill('', places[first], places[last]);
    lines[places[last]] = names.map((name) => `"${name.replaceAll('"', '""')}"`).join(separator);
    return true;
  };
  for (let last = 1; last < rows.length; last++) {
    const [upper, lower] = [rows[last - 1], rows[last]];
    const depth = indexNames(lower);
    // Only a level of numbers may have a name, for a header with a line of units below it has one too.
    const isLevel = (cells: readonly string[]): boolean => {
      const [names, labels] = [cells.slice(0, depth).filter(Boolean), cells.slice(depth)];
      const isNamedWell = names.length === 0 || (names.length === 1 && isName(names[0]) && !labels.some(isName));
      return cells.length === lower.length && labels[0] !== '' && isNamedWell;
    };
    if (depth > 0 && isLevel(upper)) {
      const first = rows.slice(0, last).findLastIndex((cells) => !isLevel(cells)) + 1;
      const names = joinLevels(rows.slice(first, last), depth);
      return replace(first, last, [...lower.slice(0, depth), ...names.slice(depth)]);
    }
  }
  // After reset_index, the second line has only the statistics.
  const last = rows.findIndex((lower, at) => {
    const upper = rows[at - 1] ?? [];
    return lower.length === upper.length && lower[0] === '' && lower.some(isStatistic) && upper.slice(1).every(isName);
  });
  return last > 0 && replace(last - 1, last, joinLevels(rows.slice(last - 1, last + 1), 0));
}
