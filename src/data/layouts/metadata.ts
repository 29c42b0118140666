import { isRecord } from '../../base/json-file.js';
import { columnsOfRecords, leavesOf, shortenNames } from '../formats/records.js';
import { cellError, type Column, type Table } from '../table.js';

function keysOf(table: Table, column: Column): Column[] {
  const columns = columnsOfRecords(table.source, table.count, (row) => {
    try {
      const record: unknown = JSON.parse(column.texts.get(row) ?? 'null');
      return isRecord(record) ? leavesOf(record) : [];
    } catch {
      throw cellError(table, row, column, 'the cell is not valid JSON');
    }
  });
  return shortenNames(columns).map((key) => ({ ...key, origin: 'metadata' }));
}

/** Turns the keys of a column of JSON objects, such as sinter's `json_metadata`, into columns after the others. */
export function withMetadata(table: Table): Table {
  const metadata = table.columns.find(
    ({ name, texts }) => /metadata$/i.test(name) && texts.values().next().value?.startsWith('{'),
  );
  if (!metadata) return table;
  const keys = keysOf(table, metadata).map((key) =>
    table.columns.some(({ name }) => name === key.name) ? { ...key, name: `metadata_${key.name}` } : key,
  );
  return { ...table, columns: [...table.columns.filter((column) => column !== metadata), ...keys] };
}
