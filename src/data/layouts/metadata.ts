import { isRecord } from '../../base/json-file.js';
import { columnsOfRecords, leavesOf, shortenNames } from '../formats/records.js';
import type { ColumnChoices } from '../options.js';
import { namesAskedFor } from '../roles/lookup.js';
import { cellError, type Column, type Table } from '../table/table.js';
import { identifierOf } from '../roles/vocabulary.js';

/** There can be a key for each pattern of errors. Past so many, only those that were asked for become columns. */
const MOST_COUNTS = 50;

function leavesAt(table: Table, column: Column, row: number): [string, unknown][] {
  try {
    const record: unknown = JSON.parse(column.texts.get(row) ?? 'null');
    return isRecord(record) ? leavesOf(record) : [];
  } catch {
    throw cellError(table, row, column, 'the cell is not valid JSON');
  }
}

function settingsIn(table: Table, column: Column): Column[] {
  const columns = columnsOfRecords(table.source, table.count, (row) => leavesAt(table, column, row));
  return shortenNames(columns).map((key) => ({ ...key, origin: 'metadata' }));
}

/** What never happened has no key, and counts as 0. */
function countsIn(table: Table, column: Column, wanted: readonly string[]): Column[] {
  const shown = new Set<string>();
  const isWanted = (key: string): boolean => wanted.includes(key) || wanted.includes(identifierOf(key));
  const isKept = ([key]: [string, unknown]): boolean =>
    (shown.size < MOST_COUNTS ? shown.add(key) : shown).has(key) || isWanted(key);
  try {
    const columns = columnsOfRecords(table.source, table.count, (row) => leavesAt(table, column, row).filter(isKept));
    return columns.map((key) => ({ ...key, values: key.values.map((count) => count || 0), origin: 'count' }));
  } catch (error) {
    // A damaged cell matters only if the counts may be in use.
    const texts = [...column.texts.values()];
    if (wanted.some((name) => name !== '' && texts.some((text) => text.includes(`"${name}"`)))) throw error;
    return [];
  }
}

/** Turns the keys of sinter's `json_metadata` and `custom_counts`, and of columns like them, into columns after the others. */
export function withMetadata(table: Table, choices: ColumnChoices): Table {
  const [metadata, counts] = [/metadata$/i, /^custom_?counts$/i].map((pattern) =>
    table.columns.find(({ name, texts }) => pattern.test(name) && texts.values().next().value?.startsWith('{')),
  );
  if (!metadata && !counts) return table;
  const columns = table.columns.filter((column) => column !== metadata);
  const keys = [
    ...(metadata ? settingsIn(table, metadata) : []),
    ...(counts ? countsIn(table, counts, namesAskedFor(Object.values(choices))) : []),
  ];
  for (const key of keys) {
    const isTaken = columns.some(({ name, origin }) => name === key.name && origin !== 'label');
    columns.push(isTaken ? { ...key, name: `${key.origin}_${key.name}` } : key);
  }
  return { ...table, columns };
}
