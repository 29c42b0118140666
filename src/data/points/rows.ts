import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { gather } from '../../numeric/statistics.js';
import type { Roles } from '../roles/assign.js';
import type { CountFormula, Measure } from '../roles/measures.js';
import { cellAt, cellError, groupBy, isComplete, sourcesOf, takeRows, titleOf, type Column } from '../table/table.js';
import { identifierOf, measuredBy, PARAMETER_NAME } from '../roles/vocabulary.js';

/** The sound rows of one observable in one file, in the order of the file. */
export interface Rows {
  readonly source: string;
  /** What the column of observables calls these rows, if there is such a column. */
  readonly group: string | number | null;
  readonly label: string;
  /** The place of each row among all that were given, in this file and those before it. */
  readonly places: Float64Array;
  readonly L: Float64Array;
  readonly T: Float64Array;
  /** With `shots`, the failures among them. */
  readonly A: Float64Array;
  readonly dA: Float64Array | null;
  readonly shots: Float64Array | null;
  /** Into how many pieces a shot is cut, if the rate is not per shot. */
  readonly pieces: Float64Array | null;
  /** How the observable follows from counts, if not as A over `shots`, and the columns that this names. */
  readonly formula?: CountFormula;
  readonly operands: ReadonlyMap<string, Float64Array>;
  /** Whether A is a formula of several columns. */
  readonly isCombined: boolean;
  /** The headers of the columns that became L, T and A. */
  readonly aliases: ReadonlyMap<string, 'L' | 'T' | 'A'>;
  readonly others: readonly Other[];
}

/** A column that has no role. */
export interface Other extends Column {
  /** Whether L, T or A was computed from it. */
  readonly isSpent: boolean;
  /** How a formula calls it. */
  readonly spell: () => string;
}

/** Squares of larger numbers, and their sums, overflow. */
const LARGEST = 1e150;

function checkRow({ L, pieces, lookup }: Roles, { A, dA, shots }: Measure, used: readonly Column[], row: number): void {
  const refuse = (column: Column, cause: string): InputError =>
    cellError(lookup.table, row, column, `${cause}, not ${column.values[row]}`);
  for (const column of used)
    if (!(Math.abs(column.values[row]) <= LARGEST))
      throw refuse(column, `it must be a finite number within ±${LARGEST}`);
  if (L.values[row] <= 0) throw refuse(L, 'the size L must be positive');
  if (pieces && pieces.values[row] <= 0) throw refuse(pieces, 'the number of rounds must be positive');
  if (dA && dA.values[row] < 0) throw refuse(dA, 'an error cannot be negative, so it must be 0 or more');
  if (shots && !(A.values[row] >= 0 && A.values[row] <= shots.values[row]))
    throw refuse(A, `the failures must number from 0 to the ${shots.values[row]} shots`);
}

function byGroup(rows: readonly number[], observable: Column | null): Map<Rows['group'], readonly number[]> {
  if (!observable) return new Map([[null, rows]]);
  const groups = groupBy(rows, (row) => cellAt(observable, row));
  if (groups.size > LIMITS.observables)
    throw new InputError(`${titleOf(observable)} names ${groups.size} observables; the limit is ${LIMITS.observables}`);
  return new Map([...groups].sort(([a], [b]) => String(a).localeCompare(String(b), 'en', { numeric: true })));
}

function labelOf({ A, shots, counts }: Measure, per: Roles['per']): string {
  const period = ` per ${per.replace('-', ' ')}`;
  if (shots && !counts) return titleOf(A) + period;
  const column = counts?.column ?? A;
  const { name, inputs } = column;
  const label = (name.split('/').length > 2 && measuredBy(name)) || name || (inputs ? titleOf(column) : '');
  return per === 'shot' ? label : (label || 'A') + period;
}

/** Checks the kept rows of one measure and takes them out of the table. Those with a gap go to `missing`. */
export function extractRows(
  roles: Roles,
  measure: Measure,
  kept: number[],
  missing: Set<number>,
  places: Float64Array,
): Rows[] {
  const { L, T, observable, pieces, per, controls, lookup } = roles;
  const { table } = lookup;
  const { A, dA, shots, counts } = measure;
  const used = [L, T, A, dA, shots, pieces].filter((column) => column !== null);
  const operands = counts?.column.operands ?? new Map<string, Column>();
  const needed = [...used, ...operands.values()];
  const spent = new Set(needed.flatMap((column) => [column, ...(column.inputs ?? []), ...sourcesOf(column)]));
  const hidesParameter = (column: Column): boolean => PARAMETER_NAME.test(column.name) && spent.has(column);
  const others = roles.columns.filter((one) => !used.includes(one) && one !== observable && !hidesParameter(one));
  const inForm = others.filter(({ name }) => controls.includes(identifierOf(name)));
  const inputs = [...new Set([...needed, ...inForm].flatMap(sourcesOf))];

  const sound = kept.filter((row) => {
    const complete = isComplete(table, row, inputs) && !(observable && Number.isNaN(cellAt(observable, row)));
    if (complete) checkRow(roles, measure, used, row);
    else missing.add(row);
    return complete;
  });
  const aliases = (['L', 'T', 'A'] as const)
    .map((role) => [identifierOf({ L, T, A }[role].name), role] as const)
    .filter(([name, role]) => !PARAMETER_NAME.test(name) && !(shots && role === 'A'));
  return [...byGroup(sound, observable)].map(([group, rows]) => {
    const isAll = rows.length === table.count;
    const pick = ({ values }: Pick<Column, 'values'>): Float64Array => (isAll ? values : gather(values, rows));
    return {
      source: table.source,
      group,
      label: labelOf(measure, per),
      places: pick({ values: places }),
      L: pick(L),
      T: pick(T),
      A: pick(A),
      dA: dA && pick(dA),
      shots: shots && pick(shots),
      pieces: pieces && pick(pieces),
      formula: counts,
      operands: new Map([...operands].map(([name, column]) => [name, pick(column)])),
      isCombined: sourcesOf(A).filter((column) => column !== L && column !== T).length > 1,
      aliases: new Map(aliases),
      others: others.map((column) => ({
        ...(isAll ? column : takeRows(column, rows)),
        isSpent: spent.has(column),
        spell: () => lookup.spell(column),
      })),
    };
  });
}
