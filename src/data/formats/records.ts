import { isRecord } from '../../base/json-file.js';
import { ColumnBuilder, toCell } from '../table/cells.js';
import { checkShape, groupBy, type Column } from '../table/table.js';
import { lastPart } from '../roles/vocabulary.js';

const DEEPEST = 8;

/** The leaves of nested objects, under their paths: `params/L`. */
export function leavesOf(record: Record<string, unknown>, prefix = '', depth = 0): [string, unknown][] {
  const leaves: [string, unknown][] = [];
  for (const [key, value] of Object.entries(record)) {
    if (!isRecord(value)) leaves.push([prefix + key, value]);
    else if (depth < DEEPEST) for (const leaf of leavesOf(value, `${prefix}${key}/`, depth + 1)) leaves.push(leaf);
  }
  return leaves;
}

/** Calls each column by the last part of its path, where that tells it apart. */
export function shortenNames<Named extends Column>(columns: readonly Named[]): Named[] {
  const byName = groupBy(columns, ({ name }) => lastPart(name));
  return columns.map((column) => {
    const name = lastPart(column.name);
    return byName.get(name)?.length === 1 ? { ...column, name, path: column.name } : column;
  });
}

/** One column for each key that some row has. */
export function columnsOfRecords(
  source: string,
  count: number,
  leavesAt: (row: number) => Iterable<readonly [string, unknown]>,
): Column[] {
  const builders = new Map<string, ColumnBuilder>();
  for (let row = 0; row < count; row++) {
    for (const [name, value] of leavesAt(row)) {
      if (!builders.has(name)) checkShape(source, count, builders.size + 1);
      const builder = builders.get(name) ?? new ColumnBuilder(count);
      builder.set(row, toCell(value));
      builders.set(name, builder);
    }
  }
  return [...builders].map(([name, builder]) => builder.finish(name));
}
