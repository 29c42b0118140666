import { checkResult } from '../../analysis/check-result.js';
import type { Result } from '../../analysis/result.js';
import { checkChoice } from '../../base/check.js';
import { plain } from '../typeset/rich-text.js';
import { toRows } from './rows.js';

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. */
function textCell(text: string): string {
  const inert = plain(text).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;#\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The scaled points or the fitted curve as CSV: what `--export-points` and `--export-curve` write. */
export function toCsv(result: Result, table: 'points' | 'curve'): string {
  checkResult('toCsv', result);
  checkChoice('the table', table, ['points', 'curve']);
  const rows = toRows(result, table);
  const lines = rows.map((row) => Object.values(row).map((cell) => (typeof cell === 'string' ? textCell(cell) : cell)));
  return `${[Object.keys(rows[0]), ...lines].map((cells) => cells.join(',')).join('\n')}\n`;
}
