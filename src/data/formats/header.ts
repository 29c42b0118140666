import { InputError } from '../../base/errors.js';
import { printable } from '../../base/wording.js';
import { parseCell, PLUS_MINUS } from '../table/cells.js';
import { isNamed, NAMES } from '../roles/vocabulary.js';
import { isNumber, SEPARATORS, type Dialect } from './dialect.js';
import { BLANK, COMMENT, splitCells } from './lines.js';

/** With no header, there is no line and there are no names. */
type Header = { line?: string; names: string[]; units: (string | undefined)[] };

/** The header is sought in this many lines above the first row. */
const PREAMBLE = 200;
const PROSE =
  /^(?:=|.*:|vs\.?|versus|against|of|for|the|and|at|with|from|by|data|results?|ising|potts|[1-4]d|simulation|output)$/i;

/** Of a pressure or a density. It tells a row of units, whose K, C and cP are usual names too. */
const FLUID_UNIT = /^\W*(?:[kMG]?Pa|bar|atm|psia?|(?:k?g|mol)\W+(?:[cd]?m\S*[3³]|m?[lL]))\W*$/;

export function isPlusMinus(cell: string): boolean {
  return cell.replace('\u2212', '-').replace(PLUS_MINUS, '') === '' && cell !== '';
}

/** `T,8,16,32`: the header of a wide table, although it is mostly numbers. */
export function isRowOfSizes([first, ...sizes]: readonly string[]): boolean {
  const whole = sizes.every((size) => /^[1-9]\d*(?:\.0)?(?:[_ ]\p{L}+)?$/u.test(size));
  return isNamed(first.split('\\')[0], NAMES.anyControl) && sizes.length > 1 && whole;
}

/** The ways in which a line can be read as names. A comment need not use the separator of the rows. */
function readings(line: string, dialect: Dialect): string[][] {
  const text = line.replace(COMMENT, '').replace(/^\s*(?:columns?|cols|fields|format|variables)\s*[:=]/i, '');
  const unnumbered = text.replace(/(?<=^|[\s,;])(?:\(\d+\)|\[\d+\]|\d+[:.)](?!\d))\s*/g, '');
  const separators = [dialect.separator, ...SEPARATORS.filter((one) => one !== ' ' && text.includes(one))];
  const spaced = separators.map((one) => splitCells(unnumbered, one));
  // Between spaces, a name may hold single spaces, or have its unit after one.
  const aligned = unnumbered.trim().split(/\s{2,}|\t/);
  const withUnits = unnumbered.trim().split(/(?<!\s)\s+(?![\s([])/);
  // Commas or semicolons that the rows do not have separate the names all the same.
  return [...spaced.slice(1), spaced[0], aligned, withUnits];
}

/** Puts names over the cells of a row, if there are as many. `value +- error` may have one name, two or three. */
function align(names: readonly string[], row: readonly string[], dialect: Dialect, isInset: boolean): string[] | null {
  const isSign = (at: number): boolean => isPlusMinus(row[at] ?? '');
  const all = Array.from({ length: dialect.width }, (_, at) => at);
  const choices = [all, all.filter((at) => !isSign(at)), all.filter((at) => !isSign(at) && !isSign(at - 1))];
  // R and pandas number the rows, with no header above that.
  const isNumbered = row[0] === '1' || (isInset && /^\d+$/.test(row[0]));
  if (isNumbered && dialect.separator === ' ' && names.length > 2) choices.push(all.slice(1));
  const places = choices.find(({ length }) => length === names.length);
  if (!places) return null;
  const byPlace = new Map(places.map((at, index) => [at, names[index]]));
  return all.map((at) => byPlace.get(at) ?? '');
}

function namesIn(line: string, firstRow: string, dialect: Dialect): string[] | null {
  const [row, isComment] = [splitCells(firstRow, dialect.separator), COMMENT.test(line)];
  const isInset = line.startsWith(' ') && !firstRow.startsWith(' ') && !isComment;
  const plausible = (names: readonly string[]): boolean =>
    isRowOfSizes(names) ||
    !names.some((name) => isNumber(parseCell(name, dialect.mark)) || (isComment && PROSE.test(name)));
  if (!isComment && dialect.separator !== ' ') {
    // Empty cells at the end of a row, or of the header, may be left out.
    const names = splitCells(line, dialect.separator);
    if (names.length > row.findLastIndex((cell) => cell !== '') && plausible(names)) return names;
  }
  const aligned = readings(line, dialect).map((names) => plausible(names) && align(names, row, dialect, isInset));
  return aligned.find((names): names is string[] => Boolean(names)) ?? null;
}

/** What a line below the header says of each column, if anything. One that does not line up with them is about all. */
function unitsIn(line: string, firstRow: string, dialect: Dialect): (string | undefined)[] {
  const text = line
    .replace(COMMENT, '')
    .replace(/^\s*units?\s*[:=]/i, '')
    .trimEnd();
  // Between spaces, the s of `mPa s` and the K-1 of `W m-1 K-1` belong to the word before them.
  const spaced = text.trim().split(/\s+(?!(?:s\b|\p{L}+\^?[-⁻]))/u);
  const cells = dialect.separator === ' ' ? spaced : splitCells(text, dialect.separator);
  const units =
    cells.length === dialect.width
      ? cells
      : (namesIn(line, firstRow, dialect) ?? new Array<string>(dialect.width).fill(text.trim()));
  return units.map((unit) => (/^[-1]?$/.test(unit) ? undefined : unit));
}

/**
 * The header among the lines above the row at `first`, which may also hold titles, comments and units: the line with a
 * name for each cell and the most names that are usual, or else the nearest. Further down, the names may not move.
 */
export function findHeader(source: string, lines: readonly string[], first: number, dialect: Dialect): Header {
  const usual = [NAMES.anySize, NAMES.anyControl, NAMES.observable, NAMES.quantity, NAMES.error];
  const above = lines.slice(Math.max(0, first - PREAMBLE), first).filter((line) => !BLANK.test(line));
  const candidates = above.toReversed().flatMap((line) => {
    const names = namesIn(line, lines[first], dialect);
    if (!names) return [];
    const isUnits = names.some((name) => FLUID_UNIT.test(name));
    const known = isUnits ? -1 : names.filter((name) => isNamed(name, ...usual) || /^L\W?\d/.test(name)).length;
    return [{ line, names, score: known + (COMMENT.test(line) ? 0 : 0.5 + names.filter(Boolean).length / 1e6) }];
  });
  if (candidates.length === 0) return { names: [], units: [] };
  const [{ line, names }] = candidates.sort((a, b) => b.score - a.score);

  const seen = new Set<string>();
  const isShared = (name: string): boolean => name !== '' && names.includes(name);
  for (let at = first; at < lines.length; at++) {
    if (/^\s*[-+\d]|\d\.\d/.test(lines[at]) || seen.size === seen.add(lines[at]).size) continue;
    const later = namesIn(lines[at], lines[first], dialect) ?? [];
    if (later.filter(isShared).length > 1 && later.some((name, place) => isShared(name) && name !== names[place]))
      throw new InputError(
        `${source}, line ${at + 1}: the header changes from "${printable(names.join(' '))}" to "${printable(later.join(' '))}". Split the file before that line, and give both parts`,
      );
  }
  const below = above[above.lastIndexOf(line) + 1];
  return { line, names, units: below ? unitsIn(below, lines[first], dialect) : [] };
}
