import { InputError } from '../../base/errors.js';
import { readContent } from '../formats/content.js';
import { checkCell, numbersIn } from '../table/table.js';

/** An index of pandas has at most this many levels, with the line that names them. */
const MOST_LABELS = 4;

/**
 * pandas and spreadsheets put labels above a matrix and to its left, and those may be numbers. The matrix is the largest
 * square in the lower right corner whose first row is its first column. Null if there is none.
 */
function withoutLabels(rows: readonly number[][]): number[][] | null {
  const most = Math.min(rows.length, rows[0].length);
  for (let size = most; size > Math.max(1, most - MOST_LABELS); size--) {
    const square = rows.slice(-size).map((row) => row.slice(-size));
    const [[corner]] = square;
    if (Number.isNaN(corner)) continue;
    const isMirrored = square.every(
      (row, at) => Math.abs(row[0] - square[0][at]) <= 1e-5 * Math.sqrt(corner * row[at]),
    );
    return isMirrored && square.every((row) => row.every(Number.isFinite)) ? square : null;
  }
  return null;
}

/** The one matrix in a file of arrays, or the symmetric one in a table. Failing that, all the numbers of the table. */
export async function readMatrix(path: string): Promise<number[][]> {
  const content = await readContent(path);
  if ('arrays' in content) {
    const matrices = content.arrays.filter(({ shape }) => shape.length === 2 && !shape.includes(1));
    if (matrices.length !== 1)
      throw new InputError(`${content.source} must hold one matrix, but it has ${matrices.length}`);
    const [{ shape, values }] = matrices;
    return Array.from({ length: shape[0] }, (_, row) => [...values.subarray(row * shape[1], (row + 1) * shape[1])]);
  }
  const columns = content.columns.filter((column) => !column.origin && numbersIn(column).length > 0);
  const rows = Array.from({ length: content.count }, (_, row) => columns.map(({ values }) => values[row]));
  const matrix = withoutLabels(rows);
  if (!matrix) for (const column of columns) for (const row of column.texts.keys()) checkCell(content, row, column);
  return matrix ?? rows;
}
