import { InputError } from '../../base/errors.js';
import { warning, type Warning } from '../../base/warning.js';
import { counted, listed, printable } from '../../base/wording.js';
import { sum } from '../../numeric/statistics.js';
import { buildSeries } from './build-series.js';
import { STANDARD_INPUT } from '../formats/bytes.js';
import { differingParts, withoutExtension } from '../layouts/tokens.js';
import type { TableOptions } from '../options.js';
import { assignRoles, type Roles } from '../roles/assign.js';
import { conditionsOf, keptRows } from '../roles/filter.js';
import { extractRows, type Rows } from './rows.js';
import { missingIn, type Missing, type Selection } from './select.js';
import { circuitsIn } from './systems.js';
import { distinctChains, seriesNames, type Dataset } from '../series.js';
import { groupBy, titleOf, varies, type Column } from '../table/table.js';

/** What one table gives. */
interface Taken extends Pick<Dataset, 'labels' | 'warnings'> {
  readonly source: string;
  /** For each measure, its rows by observable. */
  readonly rows: readonly (readonly Rows[])[];
  /** Which columns were taken. */
  readonly note: string;
  /** Whether it holds several sizes and temperatures, and so can be an observable by itself. */
  readonly isWhole: boolean;
  readonly missing: Missing;
}

/** A column that has its role's name is only listed. */
export const playing = (role: string, column: Column): string =>
  titleOf(column) === role ? role : `${role} = ${titleOf(column)}`;

function describe({ L, T, measures, observable, per, pieces }: Roles): string {
  const parts = measures.map(({ A, dA, shots, counts }) => {
    if (counts) return `A = ${titleOf(counts.column)}, with binomial errors`;
    const divisor = shots && (shots.inputs ? `(${titleOf(shots)})` : titleOf(shots));
    if (divisor) return `A = ${titleOf(A)} / ${divisor}${pieces ? '' : ', per shot'}, with binomial errors`;
    return `${playing('A', A)}, ${dA ? playing('dA', dA) : 'no column of errors'}`;
  });
  if (pieces) parts.push(`per ${per.replace('-', ' ')}, of which a shot has ${titleOf(pieces)}`);
  if (observable) parts.push(playing('observable', observable));
  return [playing('L', L), playing('T', T), ...parts].join(', ');
}

export function labelOf(column: Column, role: string): string {
  if (column.inputs && !column.name) return titleOf(column);
  return role === 'L' && column.origin === 'label' ? role : column.name || role;
}

function take({ table, whole, places }: Selection, options: TableOptions): Taken {
  const roles = assignRoles(table, options);
  const missing = new Set<number>();
  const kept = keptRows(roles.lookup, conditionsOf(options.where), missing);
  const rows = roles.measures.map((measure) => extractRows(roles, measure, kept, missing, places));
  return {
    source: table.source,
    rows,
    labels: { L: labelOf(roles.L, 'L'), T: labelOf(roles.T, 'T') },
    note: describe(roles),
    isWhole: [roles.L, roles.T].every((column) => varies(whole.columns[table.columns.indexOf(column)] ?? column)),
    missing: missingIn(table, missing),
    warnings: [...table.warnings, ...roles.warnings],
  };
}

export function missingWarning(files: readonly { readonly missing: Missing }[]): Warning[] {
  const affected = files.map(({ missing }) => missing).filter(({ count }) => count > 0);
  if (affected.length === 0) return [];
  const rows = counted(sum(affected.map(({ count }) => count)), 'row');
  const message = `skipped ${rows} with a missing value (the first: ${affected[0].first})`;
  return [warning('missing-values', message)];
}

/** One line for each way in which files were read. */
export function columnNotes(files: readonly Pick<Taken, 'note' | 'source'>[]): string[] {
  return [...groupBy(files, ({ note }) => note)].map(
    ([note, [first, ...rest]]) => `${first.source}${rest.length > 0 ? ` and ${rest.length} more` : ''}: ${note}`,
  );
}

/** Whether files go on with each other's counts, as sinter's `strong_id` shows. */
function shareCircuits(files: readonly Taken[]): boolean {
  const ids = files.flatMap(({ rows }) => [...new Set(rows.flat().flatMap(circuitsIn))]);
  return new Set(ids).size < ids.length;
}

/** The rows of each observable, and what tells it from the others: its file, its column, its group. */
function byObservable(files: readonly Taken[], isFileEach: boolean): { words: string[]; parts: Rows[] }[] {
  const paths = files.map(({ source }) => source).filter((source) => isFileEach && source !== STANDARD_INPUT);
  const [, differing] = differingParts(paths.map(withoutExtension), /[\p{L}\p{N}]+/gu);
  const observables = new Map<string, { words: string[]; parts: Rows[] }>();
  for (const [file, { source, rows: measures }] of files.entries()) {
    const fileWord = isFileEach ? (differing[paths.indexOf(source)]?.join('_') ?? 'stdin') : '';
    for (const [measure, groups] of measures.entries()) {
      for (const rows of groups.filter(({ L }) => isFileEach || L.length > 0)) {
        const key = JSON.stringify([isFileEach && file, measure, rows.group]);
        const column = measures.length > 1 ? rows.label || String(measure + 1) : '';
        const words = [fileWord, column, String(rows.group ?? '')].filter(Boolean);
        if (!observables.get(key)?.parts.push(rows)) observables.set(key, { words, parts: [rows] });
      }
    }
  }
  return [...observables.values()];
}

/** From tables to observables: assign the columns, check the rows, and pool or separate the files. */
export function assemble(selections: readonly Selection[], options: TableOptions): Omit<Dataset, 'sources'> {
  const files = selections.filter(({ table }) => table.count > 0).map((selection) => take(selection, options));
  const isFileEach =
    files.length > 1 && !options.pool && files.every(({ isWhole }) => isWhole) && !shareCircuits(files);
  const observables = byObservable(files, isFileEach);
  const missing = missingWarning([...selections, ...files]);
  const empty = observables.find(({ parts }) => parts[0].L.length === 0);
  if (empty || observables.length === 0) {
    const causes = missing.map(({ message }) => message);
    if (options.where !== undefined) causes.unshift(`kept only those with ${printable(options.where)}`);
    const source = empty?.parts[0].source ?? (selections.length === 1 ? selections[0].table.source : 'the data');
    throw new InputError(`${source} has no usable rows: ${causes.join('; ') || 'every cell is empty'}`);
  }

  const names = seriesNames(observables.map(({ words }) => words.join('_')));
  const built = observables.map(({ words, parts }, index) => {
    const [{ label, group }] = parts;
    const isTelling = label !== '' && group === null && !(label === 'A' && words.length > 0);
    const one = buildSeries(parts, names[index], isTelling ? label : words.join(' ') || 'A', options);
    const prefix = observables.length > 1 ? `${names[index]}: ` : '';
    const warnings = one.warnings.map(({ code, message }) => ({ code, message: prefix + message }));
    return { ...one, notes: one.notes.map((note) => prefix + note), warnings };
  });
  const notes = [...columnNotes(files), ...built.flatMap((one) => one.notes)];
  if (files.length < selections.length)
    notes.push(`--where left no rows in ${counted(selections.length - files.length, 'file')}`);
  if (built.length > 1) {
    notes.push(`${built.length} observables: ${listed(names)}${isFileEach ? ' (--pool takes the files as one)' : ''}`);
  }
  const warnings = [...missing, ...[...files, ...built].flatMap((one) => one.warnings)];
  return {
    series: built.map(({ series }) => series),
    labels: files[0].labels,
    notes,
    chains: distinctChains(built),
    warnings: [...new Map(warnings.map((warning) => [warning.message, warning])).values()],
  };
}
