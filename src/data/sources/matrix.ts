import { InputError } from '../../base/errors.js';
import { readContent } from '../formats/content.js';
import { checkCell } from '../table/table.js';

/** The one square array of a file of arrays, or all the numbers of a table, row by row. */
export async function readMatrix(path: string): Promise<number[][]> {
  const content = await readContent(path);
  if ('arrays' in content) {
    const matrices = content.arrays.filter(({ shape }) => shape.length === 2);
    if (matrices.length !== 1)
      throw new InputError(`${content.source} must hold one matrix, but it has ${matrices.length}`);
    const [{ shape, values }] = matrices;
    return Array.from({ length: shape[0] }, (_, row) => [...values.subarray(row * shape[1], (row + 1) * shape[1])]);
  }
  const columns = content.columns.filter(({ origin }) => !origin);
  for (const column of columns) for (const row of column.texts.keys()) checkCell(content, row, column);
  return Array.from({ length: content.count }, (_, row) => columns.map(({ values }) => values[row]));
}
