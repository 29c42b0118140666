import type { Columns } from '../numeric/formula/evaluate.js';
import { gather } from '../numeric/statistics.js';

/** Some rows of one observable, sorted by L, then T. */
export interface Points {
  readonly count: number;
  /** `L`, `T`, `A`, `dA`, and any other column that the form uses. */
  readonly columns: Columns;
  /** Where each point is in the observable's Series. */
  readonly rows: Float64Array;
}

export function takePoints(points: Points, indices: ArrayLike<number>): Points {
  const columns = Object.entries(points.columns).map(([name, values]) => [name, gather(values, indices)] as const);
  return { count: indices.length, columns: Object.fromEntries(columns), rows: gather(points.rows, indices) };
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
