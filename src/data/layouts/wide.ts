import { distinct, indicesWhere } from '../../numeric/statistics.js';
import { cellAt, checkShape, labelColumn, stackTables, takeTable, type Column, type Table } from '../table/table.js';
import { isCounter, isNamed, NAMES } from '../roles/vocabulary.js';

const SIZE = String.raw`(\d+(?:\.\d+)?)(?:x\d+)*(?![\d.])`;
/** `L=20`, `binder_L20`, `dA(N=20)`, and then `20` or `20_err`. A bare `d3` or `n1` is more often something else. */
const SIZED_HEADERS = [
  new RegExp(String.raw`(?<![a-z])(?:(?:L|size)\s*[=_:-]?|[Nd]\s*=)\s*${SIZE}`, 'i'),
  new RegExp(String.raw`(?<![a-z])N_?${SIZE}`),
  new RegExp(String.raw`^${SIZE}(?![a-z%])`, 'i'),
];

/** The size in a header, and the rest of it. */
function splitHeader(name: string): { size: number; rest: string } | null {
  const match = SIZED_HEADERS.map((pattern) => pattern.exec(name)).find(Boolean);
  if (!match) return null;
  const rest = name.replace(match[0], '_').replace(/^[^\p{L}\p{N}]+|[^\p{L}\p{N}]+$/gu, '');
  return { size: Number(match[1]), rest };
}

/** Whether the headers name several sizes, and no column holds them. */
export function isWide(columns: readonly Column[]): boolean {
  const sizes = distinct(columns.flatMap(({ name }) => splitHeader(name)?.size ?? []));
  const holdsSizes = ({ name, origin }: Column): boolean => !origin && isNamed(name, NAMES.size) && !splitHeader(name);
  // Groups or columns that are merely numbered.
  const isNumbered = isCounter(sizes) && columns.every(({ name }) => !splitHeader(name) || /^\d/.test(name));
  return sizes.length > 1 && !isNumbered && !columns.some(holdsSizes);
}

/** The columns of each size by what they hold, and those that all sizes share. */
function sortColumns(columns: readonly Column[]): { bySize: Map<number, Map<string, Column>>; shared: Column[] } {
  const bySize = new Map<number, Map<string, Column>>();
  const shared: Column[] = [];
  let size: number | undefined;
  for (const column of columns.filter(({ origin }) => origin !== 'triple' && origin !== 'label')) {
    const header = splitHeader(column.name);
    // A plain `err` belongs to the size before it. pandas numbers its repeats: err.1, err.2.
    const plain = column.name.replace(/\.\d+$/, '');
    size = header?.size ?? (isNamed(plain, NAMES.error, NAMES.deviation) ? size : undefined);
    if (size === undefined) shared.push(column);
    else {
      const block = bySize.get(size) ?? new Map<string, Column>();
      const name = header ? header.rest || 'A' : plain;
      bySize.set(size, block.set(block.has(name) ? `${name}_${block.size}` : name, column));
    }
  }
  return { bySize, shared };
}

/** A table with columns for each size, as one with a row for each size and temperature. Its gaps are not rows. */
export function toLong(table: Table): Table {
  const { bySize, shared } = sortColumns(table.columns);
  const blocks = [...bySize].map(([size, block]) => {
    const isFilled = (row: number): boolean => [...block.values()].some((column) => !Number.isNaN(cellAt(column, row)));
    const label = labelColumn({ name: 'L', value: size, title: 'the sizes in the header' }, table.count);
    const columns = [label, ...shared, ...[...block].map(([name, column]) => ({ ...column, name }))];
    checkShape(table.source, table.count * bySize.size, columns.length);
    return takeTable({ ...table, columns }, indicesWhere(table.count, isFilled));
  });
  const sizes = [...bySize.keys()];
  return { ...table, ...stackTables(blocks, (at, place) => `${place}, L = ${sizes[at]}`), warnings: table.warnings };
}
