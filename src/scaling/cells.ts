import { distinct } from '../numeric/statistics.js';
import { furtherColumns, sizeRuns } from './points.js';
import type { Observable } from './problem.js';

/** A large table of two variables, cut into cells of neighbouring points of one size. */
export interface Cells {
  /** For each cell, the point nearest to its middle. Increasing. */
  readonly centres: readonly number[];
  /** For each point, its cell. */
  readonly owners: Int32Array;
}

/** A surface with more points than this, or with more times, is cut into cells. */
const MOST = { points: 1500, times: 80 };
/** The most cells in all, and along one run. */
const CELLS = { all: 900, run: 30 };

/** Each value's place from 0 to 1: by its rank, or for a time by its logarithm. */
function placesOf(values: Float64Array, isTime: boolean): { places: Float64Array; levels: number } {
  const levels = distinct(values);
  const ranks = new Map(levels.map((level, rank) => [level, (rank + 0.5) / levels.length]));
  const span = Math.log(levels[levels.length - 1] / levels[0]) * (1 + 1e-9) || 1;
  const places = values.map((value) => (isTime ? Math.log(value / levels[0]) / span : (ranks.get(value) ?? 0)));
  return { places, levels: levels.length };
}

/** Null if the table is small enough as it is, or is not a function of L, T and one more column. */
export function cellsOf({ variables, time, points: { columns, count } }: Observable): Cells | null {
  const further = variables.length > 1 ? furtherColumns(columns) : [];
  if (further.length !== 1) return null;
  if (count <= MOST.points && !(time && distinct(columns[time]).length > MOST.times)) return null;
  // The time comes last, so that a cell holds one run for as long as the runs are few.
  const names = time === 'T' ? [further[0], 'T'] : ['T', further[0]];
  const [sizes, owners, centres] = [sizeRuns(columns.L), new Int32Array(count), [] as number[]];
  const budget = Math.max(16, CELLS.all / sizes.length);
  for (const { from, to } of sizes) {
    const [first, second] = names.map((name) => placesOf(columns[name].subarray(from, to), name === time));
    const across = Math.min(first.levels, Math.floor(Math.max(Math.sqrt(budget), budget / second.levels)));
    const along = Math.min(time ? CELLS.run : second.levels, Math.floor(budget / across));
    const nearest = new Int32Array(across * along).fill(-1);
    const distances = new Float64Array(across * along).fill(Infinity);
    for (let i = from; i < to; i++) {
      const [u, v] = [across * first.places[i - from], along * second.places[i - from]];
      const cell = Math.floor(u) * along + Math.floor(v);
      const distance = Math.abs((u % 1) - 0.499) + Math.abs((v % 1) - 0.499);
      if (distance < distances[cell]) [nearest[cell], distances[cell]] = [i, distance];
      owners[i] = cell;
    }
    const numbers = new Map<number, number>();
    for (const i of nearest.filter((one) => one >= 0).sort()) numbers.set(i, centres.push(i) - 1);
    for (let i = from; i < to; i++) owners[i] = numbers.get(nearest[owners[i]]) ?? 0;
  }
  return centres.length < count ? { centres, owners } : null;
}
