// A covariance of the points that the user gives.
import { checkWhole } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { CriticalData } from '../../data/critical-data.js';
import { Cholesky } from '../../numeric/linear.js';
import { distinct, extent, sum } from '../../numeric/statistics.js';
import type { Problem } from '../problem.js';
import { splitCovariance } from './correlation.js';
import { changeSeries } from './errors.js';
import type { Noise } from './noise.js';

/** For each point, its place in the user's matrix: its row as given, or observable by observable if they share rows. */
function placesIn(size: number, { series }: CriticalData): number[][] {
  const given = series.flatMap(({ rows }) => [...rows]);
  const isShared = new Set(given).size < given.length;
  const spansFile = size === series[0].rowsGiven || extent(given)[1] >= given.length;
  if (!isShared && size > extent(given)[1] && spansFile) return series.map(({ rows }) => [...rows]);
  const counts = series.map(({ rowsGiven = NaN }) => rowsGiven);
  if (isShared && size === sum(counts))
    return series.map(({ rows }, k) => Array.from(rows, (row) => sum(counts.slice(0, k)) + row));
  if (size !== given.length) {
    throw new InputError(`the covariance matrix has ${size} rows, but the data has ${given.length} points`);
  }
  const keys = series.map(({ rows }, k) => Array.from(rows, (row) => row + (isShared ? k * 2 ** 32 : 0)));
  const ranks = new Map(distinct(keys.flat()).map((key, rank) => [key, rank]));
  return keys.map((ofSeries) => ofSeries.map((key) => ranks.get(key) ?? 0));
}

function checkCovariance(matrix: readonly (readonly number[])[]): void {
  checkWhole('the number of rows of the covariance matrix', matrix?.length, 1, LIMITS.correlatedPoints);
  const refuse = (cause: string): never => {
    throw new InputError(`the covariance matrix is ${cause}`);
  };
  matrix.forEach((row, a) => {
    if (row?.length !== matrix.length)
      refuse(`not square: it has ${matrix.length} rows, but row ${a + 1} has ${row?.length ?? 1} numbers`);
    if (!row.every(Number.isFinite)) refuse(`not finite in row ${a + 1}`);
    if (!(row[a] > 0)) refuse(`not positive definite: the variance in row ${a + 1} is ${row[a]}`);
    const b = row.findIndex(
      (value, b) => b < a && Math.abs(value - matrix[b][a]) > 1e-5 * Math.sqrt(row[a] * matrix[b][b]),
    );
    if (b >= 0)
      refuse(
        `not symmetric: row ${a + 1}, column ${b + 1} is ${row[b]}, but row ${b + 1}, column ${a + 1} is ${matrix[b][a]}`,
      );
  });
}

/** The errors and correlations of the user's matrix. It replaces what the blocks of chains say, too. */
export function givenCovariance(problem: Problem, data: CriticalData, matrix: readonly (readonly number[])[]): Noise {
  checkCovariance(matrix);
  const places = placesIn(matrix.length, data);
  const at = problem.observables.flatMap(({ points }, index) => Array.from(points.rows, (row) => places[index][row]));
  const symmetric = (a: number, b: number): number => (matrix[at[a]][at[b]] + matrix[at[b]][at[a]]) / 2;
  const { errors, correlations } = splitCovariance(problem, symmetric);
  if (!correlations.every((group) => Cholesky.ridged(group.matrix, -1e-12))) {
    throw new InputError(
      'the covariance matrix is not positive definite: some combination of the points has no variance, or a negative one; one that is estimated needs more samples than points',
    );
  }
  const { series } = changeSeries(problem, (stated, set, index) => ({
    source: 'given',
    errors: set(stated.errors, errors.splice(0, problem.observables[index].points.count)),
    samples: data.series[index].samples,
  }));
  return { series, correlations };
}
