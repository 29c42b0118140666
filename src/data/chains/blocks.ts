// What ties together the points that come from the same runs.
import { dot, indicesWhere } from '../../numeric/statistics.js';
import { groupBy } from '../table/table.js';
import { binned, centred } from './autocorrelation.js';

/** How one point was measured from chains. */
export interface Sampling {
  /** The autocorrelation time of its observable, ½ + Σρ(k), in rows. */
  readonly tau: number;
  /** The rows that it was made from. */
  readonly samples: number;
  /** The rows that were left out at the start of its chains. */
  readonly discarded: number;
  /** The same text for all points that come from the same runs. */
  readonly runs: string;
  /** What each block of those runs adds to the point's deviation, to first order. */
  readonly shares: Float64Array;
  /** So many blocks in a row are nearly independent of the next. */
  readonly span: number;
  /** Of a reweighted point: how far along the grid it is, in standard deviations of the energy. Otherwise 0. */
  readonly position: number;
}

/** The points that come from one set of runs. */
export interface SharedRuns {
  readonly runs: string;
  /** The independent samples that they hold, for their slowest observable. */
  readonly independent: number;
  /** Each point's `noise` has one entry for each independent block. They add up to 0, and their squares to 1. */
  readonly points: readonly { observable: number; row: number; position: number; noise: Float64Array }[];
}

/** Finds the points that share their runs, and gives them the same blocks. */
export function sharedRuns(series: readonly { readonly sampling?: readonly Sampling[] }[]): SharedRuns[] {
  const all = series.flatMap(({ sampling = [] }, observable) =>
    sampling.map((one, row) => ({ ...one, observable, row })),
  );
  return [...groupBy(all, ({ runs }) => runs)].map(([runs, members]) => {
    const span = Math.max(...members.map((one) => one.span));
    const independent = Math.min(...members.map(({ samples, tau }) => samples / (2 * tau)));
    const blocks = members.map(({ shares }) => binned(shares, span));
    const used = indicesWhere(blocks[0].length, (block) => blocks.some((sums) => sums[block] !== 0));
    const points = members.map(({ observable, row, position }, at) => {
      const noise = centred(Float64Array.from(used, (block) => blocks[at][block]));
      const norm = Math.sqrt(dot(noise, noise));
      return { observable, row, position, noise: noise.map((value) => value / norm) };
    });
    // A point that never changes has no blocks to draw from.
    const changing = points.filter(({ noise }) => noise.length > 1 && noise.every(Number.isFinite));
    return { runs, independent, points: changing };
  });
}
