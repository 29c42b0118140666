import { isRecord } from '../../base/json-file.js';
import type { ReadOptions } from '../options.js';
import { isAskedFor, namesAskedFor } from '../roles/lookup.js';
import { isNamed, lastPart, measuredBy, NAMES, parentOf } from '../roles/vocabulary.js';
import { ColumnBuilder, toCell } from '../table/cells.js';
import { checkShape, groupBy, type Column, type Table } from '../table/table.js';

type Leaf = [path: string, value: unknown];

/** A list that gives no rows is kept as a text up to this length, since it may be a setting, such as a direction. */
const LONGEST_SETTING = 8;
const DEEPEST = 8;

/** The leaves of nested objects, under their paths: `params/L`. */
export function leavesOf(record: Record<string, unknown>, prefix = '', depth = 0): Leaf[] {
  const leaves: Leaf[] = [];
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
export function columnsOfRecords(source: string, count: number, leavesAt: (row: number) => Leaf[]): Column[] {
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

/** Whether a leaf lists the outcome of each shot, as panqec's `success` does. */
export function listsOutcomes([path, value]: Leaf): boolean {
  const isOutcome = isNamed(lastPart(path), ['success', 'fail', 'failed', 'failure']);
  return isOutcome && Array.isArray(value) && value.every((one) => typeof one === 'boolean');
}

/** The single values that a list stands for: the counts of its outcomes, the n, k and d of `n_k_d`, the side of a square. */
function unpacked(leaf: Leaf): Leaf[] {
  const [path, value] = leaf;
  if (!Array.isArray(value)) return [leaf];
  const [name, beside] = [lastPart(path), path.slice(0, -lastPart(path).length)];
  if (listsOutcomes(leaf)) {
    const failures = value.filter((outcome) => outcome !== isNamed(name, ['success'])).length;
    return [
      [`${beside}failures`, failures],
      [`${beside}shots`, value.length],
    ];
  }
  if (/^[a-z](?:_[a-z])+$/.test(name) && name.split('_').length === value.length) {
    return name.split('_').map((letter, at) => [beside + letter, value[at]]);
  }
  return [isNamed(name, NAMES.size) && value.length <= 3 && new Set(value).size === 1 ? [path, value[0]] : leaf];
}

/** The path of the parameter that Carlo.jl's parallel tempering varies, and that of its values. */
function temperingIn(leaves: readonly Leaf[]): { parameter: string; values: string } | null {
  const [path, name] = leaves.find(([key]) => key.endsWith('parallel_tempering/parameter')) ?? [];
  if (!path) return null;
  return { parameter: path.replace(/parallel_tempering.*/, () => String(name)), values: `${parentOf(path)}/values` };
}

/** Each record is one row, or one for each element of the lists in it that hold data, as in `{L, T: [], A: []}`. */
export function tableOfRecords(
  records: readonly Record<string, unknown>[],
  source: string,
  locate: Table['locate'],
  { columns: choices = {} }: ReadOptions,
): Table {
  const wanted = namesAskedFor(Object.values(choices));
  const isWanted = (path: string): boolean => isAskedFor(path, wanted);
  const leavesIn = (record: Record<string, unknown>): Leaf[] => {
    const leaves = leavesOf(record);
    const tempering = temperingIn(leaves);
    if (tempering && !isWanted(tempering.values))
      return leaves
        .filter(([path]) => path !== tempering.parameter)
        .map(([path, value]) => [path === tempering.values ? tempering.parameter : path, value]);
    return leaves.some(([, value]) => Array.isArray(value))
      ? leaves.flatMap((leaf) => (isWanted(leaf[0]) ? [leaf] : unpacked(leaf)))
      : leaves;
  };
  const holdsData = (path: string, leaves: readonly Leaf[]): boolean => {
    if (isWanted(path) || path === temperingIn(leaves)?.parameter || isNamed(lastPart(path), NAMES.anyControl))
      return true;
    // Means with errors, and no temperatures to go with them, are a histogram or a correlation function.
    const isError = ([other]: Leaf): boolean =>
      parentOf(other) === parentOf(path) && isNamed(lastPart(other), NAMES.error);
    if (choices.A !== undefined || (measuredBy(path) && leaves.some(isError))) return false;
    return isNamed(lastPart(path), NAMES.observable, NAMES.quantity, ['samples']);
  };
  const starts = [0];
  for (const record of records) {
    const leaves = leavesIn(record);
    const lengths = leaves.map(([path, value]) => (Array.isArray(value) && holdsData(path, leaves) ? value.length : 1));
    starts.push(starts[starts.length - 1] + lengths.reduce((a, b) => Math.max(a, b), 1));
  }
  let [index, leaves] = [-1, [] as Leaf[]];
  const count = starts[records.length];
  const columns = columnsOfRecords(source, count, (row) => {
    if (row === starts[index + 1]) leaves = leavesIn(records[++index]);
    const length = starts[index + 1] - starts[index];
    return leaves.map(([path, value]) => {
      if (!Array.isArray(value)) return [path, value];
      if (value.length === length) return [path, value[row - starts[index]]];
      return [path, value.length <= LONGEST_SETTING && !value.some(isRecord) ? value : 'a list'];
    });
  });
  const recordOf = (row: number): number => starts.findLastIndex((start) => start <= row);
  return { source, count, columns: shortenNames(columns), locate: (row) => locate(recordOf(row)), warnings: [] };
}
