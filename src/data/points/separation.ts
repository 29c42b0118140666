import { extent, gather, mean, median, sum } from '../../numeric/statistics.js';
import type { GroupedRows } from './grouping.js';
import { cellAt, groupBy, type Column } from '../table/table.js';

/** The mean of the rows that agree in L, T and one more column. Its error is 0 if it is not known. */
interface Point {
  readonly T: number;
  readonly value: string | number;
  readonly A: number;
  readonly dA: number;
}

/** Two runs of one system are seldom this many errors apart, even if the errors are too small by half. */
const APART = 4;
/** How many times rougher than its parts a curve must be, for those to be different curves. */
const ROUGHER = 3;
/** Samples have W ≈ 1/points, or 1/sizes if each keeps its disorder at every T. */
const CONCORDANT = 0.7;

/** The points of each curve against T: of one size, and one value of each further column of the form. */
function curvesOf({ T, A, dA, shots, keys, groups }: GroupedRows, column: Column): Point[][] {
  const pointOf = ([value, members]: [Point['value'], number[]]): Point | [] => {
    const weight = shots ? sum(gather(shots, members)) : members.length;
    const variance = sum(members.map((row) => (shots ? A[row] + 1 : (dA?.[row] ?? 0) ** 2)));
    if (weight === 0) return [];
    return { T: T[members[0]], value, A: sum(gather(A, members)) / weight, dA: Math.sqrt(variance) / weight };
  };
  const curves = groupBy(groups, ([row]) => keys.map((values) => (values === T ? '' : values[row])).join());
  return [...curves.values()].map((curve) =>
    curve.flatMap((rows) => [...groupBy(rows, (row) => cellAt(column, row))]).flatMap(pointOf),
  );
}

function triples(points: readonly Point[]): Point[][] {
  return points.slice(2).map((_, at) => points.slice(at, at + 3));
}

/** How far the middle one of three points is from the line through the others. */
function kink([left, middle, right]: readonly Point[]): number {
  const share = right.T === left.T ? 0.5 : (middle.T - left.T) / (right.T - left.T);
  return Math.abs(middle.A - left.A - share * (right.A - left.A));
}

/**
 * Whether the rows of each point lie in the same order by the values of a column, whatever the size. Samples do not.
 * This is Kendall's W, the share of the variance of the ranks that those values explain.
 */
export function ordersRows({ A, groups }: GroupedRows, column: Column): boolean {
  const ranked = groups.flatMap((members) => {
    const rows = members.toSorted((a, b) => A[a] - A[b]);
    // Equal samples have no order.
    const isFlat = A[rows[0]] === A[rows[rows.length - 1]];
    return isFlat ? [] : rows.map((row, rank) => ({ value: column.values[row], rank: rank - (rows.length - 1) / 2 }));
  });
  const ranks = [...groupBy(ranked, ({ value }) => value).values()].map((all) => all.map(({ rank }) => rank));
  const explained = sum(ranks.map((all) => all.length * mean(all) ** 2));
  return ranks.length > 2 && ranks[0].length > 5 && explained > CONCORDANT * sum(ranked.map(({ rank }) => rank ** 2));
}

/**
 * Whether the data themselves show that the values of a column belong to different curves: the rows disagree at one L
 * and T, or the curve jumps where the value changes and is smooth where it does not.
 */
export function separatesCurves(rows: GroupedRows, column: Column): boolean {
  const curves = curvesOf(rows, column);
  const pulls = curves.flatMap((points) =>
    points.slice(1).flatMap(({ T, A, dA }, at) => {
      const before = points[at];
      return T === before.T && dA > 0 ? [Math.abs(A - before.A) / Math.hypot(dA, before.dA)] : [];
    }),
  );
  if (pulls.length >= 3 && median(pulls) > APART) return true;

  const across = curves
    .flatMap(triples)
    .filter((three) => new Set(three.map(({ value }) => value)).size > 1)
    .map((three) => kink(three) - 2 * Math.hypot(...three.map(({ dA }) => dA)));
  const parts = curves.flatMap((points) => [...groupBy(points, ({ value }) => value).values()]);
  const within = parts.flatMap(triples).map(kink);
  if (across.length < 2 || within.length < 3) return false;
  // A few changes may all lie where the curve bends most, so they must stand out from every other place.
  const usual = across.length < within.length ? extent(within)[1] : 2 * median(within);
  return median(across) > ROUGHER * usual;
}
