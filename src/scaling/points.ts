import { mapValues } from '../base/records.js';
import { differentiate } from '../numeric/formula/differentiate.js';
import { evaluateFormulas, type Columns } from '../numeric/formula/evaluate.js';
import { binary, unary, type Expression } from '../numeric/formula/expression.js';
import { gather, indicesWhere } from '../numeric/statistics.js';

/** Some rows of one observable, sorted by L, then T. */
export interface Points {
  readonly count: number;
  /** `L`, `T`, `A`, and any other column of the form. `dA` is what a fit divides the misses by: see `withNoise`. */
  readonly columns: Columns;
  /** Where each point is in the observable's Series, or in the table that it was condensed to. */
  readonly rows: Float64Array;
}

export function takePoints({ columns, rows }: Points, indices: ArrayLike<number>): Points {
  const pick = (all: Float64Array): Float64Array => gather(all, indices);
  return { count: indices.length, columns: mapValues(columns, pick), rows: pick(rows) };
}

export function pointsWhere(points: Points, test: (index: number) => boolean): Points {
  return takePoints(points, indicesWhere(points.count, test));
}

/** The points from one index up to another, or to the last. They share the memory of the whole. */
export function slicePoints({ columns, count, rows }: Points, from: number, to: number): Points {
  const slice = (all: Float64Array): Float64Array => all.subarray(from, to);
  return { count: Math.min(count, to) - from, columns: mapValues(columns, slice), rows: slice(rows) };
}

/** The value of each formula at each point. */
export function evaluateAt({ columns, count }: Points, formulas: readonly Expression[], values = {}): Float64Array[] {
  return evaluateFormulas(formulas, columns, count, values);
}

/** For each size, the index of its first point and the index past its last. */
export function sizeRuns(L: ArrayLike<number>): { size: number; from: number; to: number }[] {
  const runs: { size: number; from: number; to: number }[] = [];
  for (let i = 0; i < L.length; i++) {
    if (i === 0 || L[i] !== L[i - 1]) runs.push({ size: L[i], from: i, to: i });
    runs[runs.length - 1].to = i + 1;
  }
  return runs;
}

/** The error of a quantity that depends on A: |∂quantity/∂A|·dA. */
export function errorOf(quantity: Expression): Expression {
  return binary(unary('abs', differentiate(quantity, 'A')), '*', 'dA');
}

/** For each column that is L, T, A or dA, perhaps under the name that the file gave it: which of those it is. */
export function otherNames({ columns }: Pick<Points, 'columns'>): Record<string, string> {
  const entries = Object.entries(columns).map(([name, values]) => {
    const isSame = (role: string): boolean => values.every((value, i) => value === columns[role]?.[i]);
    return [name, ['L', 'T', 'A', 'dA'].includes(name) ? name : ['L', 'T', 'A', 'dA'].find(isSame)];
  });
  return Object.fromEntries(entries.filter(([, role]) => role !== undefined));
}

/** The columns that a form uses besides L, T, A and dA, such as a field or a time. */
export function furtherColumns(columns: Columns): string[] {
  const twins = otherNames({ columns });
  return Object.keys(columns).filter((name) => !Object.hasOwn(twins, name));
}

/** The sets of points that differ only in one column, each in the order of that column. */
export function linesAlong(columns: Columns, name: string): number[][] {
  const held = ['L', 'T', ...furtherColumns(columns)].filter((one) => one !== name).map((one) => columns[one]);
  const [lines, along] = [new Map<string, number[]>(), columns[name]];
  let line: number[] = [];
  for (let i = 0; i < along.length; i++) {
    if (i === 0 || held.some((column) => column[i] !== column[i - 1])) {
      const key = held.map((column) => column[i]).join();
      lines.set(key, (line = lines.get(key) ?? []));
    }
    line.push(i);
  }
  return [...lines.values()].map((members) => members.sort((a, b) => along[a] - along[b]));
}
