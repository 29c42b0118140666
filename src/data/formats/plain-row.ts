import type { Separator } from './lines.js';

const [SPACE, TAB, PLUS, MINUS, POINT, ZERO, NINE, SMALL_E, CAPITAL_E] = new TextEncoder().encode(' \t+-.09eE');
/** A whole number of this many digits is exact in a double, as is its power of ten, so their quotient is rounded right. */
const EXACT_DIGITS = 15;
const POWERS = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/**
 * Reads a line of just `cells.length` decimal numbers into `cells`, or says that it is not one. Long chains consist of
 * such lines, and this saves making a text of each cell.
 */
export function readPlainRow(line: string, separator: Separator, cells: number[]): boolean {
  const between = separator.charCodeAt(0);
  let at = 0;
  const code = (): number => (at < line.length ? line.charCodeAt(at) : -1);
  const isBlank = (): boolean => code() === SPACE || (between === SPACE && code() === TAB);
  for (let cell = 0; cell < cells.length; cell++) {
    while (isBlank()) at++;
    const [start, sign] = [at, code() === MINUS ? -1 : 1];
    if (sign < 0) at++;
    let whole = 0;
    let digits = 0;
    let point = -1;
    let isExact = true;
    for (let next = code(); ; at++, next = code()) {
      if (next >= ZERO && next <= NINE) {
        whole = 10 * whole + (next - ZERO);
        digits++;
      } else if (next === POINT && point < 0) point = digits;
      else if (next === SMALL_E || next === CAPITAL_E || next === PLUS || next === MINUS) isExact = false;
      else break;
    }
    const value =
      isExact && digits <= EXACT_DIGITS
        ? (sign * whole) / POWERS[point < 0 ? 0 : digits - point]
        : Number(line.slice(start, at));
    if (digits === 0 || Number.isNaN(value)) return false;
    cells[cell] = value;
    const isLast = cell + 1 === cells.length;
    if (between === SPACE && !isLast && !isBlank()) return false;
    while (isBlank()) at++;
    if (between !== SPACE && !isLast && line.charCodeAt(at++) !== between) return false;
  }
  return at === line.length;
}
