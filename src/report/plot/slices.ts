import type { FittedCurves } from '../../fitting/fitted-curves.js';
import { distinct, extent, indicesWhere, linspace } from '../../numeric/statistics.js';
import { fromAxis } from '../../scaling/frame.js';
import { joinInputs } from '../../scaling/model.js';

const CURVE_POINTS = 101;

/** A fitted surface at one value of x2. */
export interface Slice {
  readonly x2: number;
  /** F, and one standard deviation to each side, over the range of the used points that are nearest to this slice. */
  readonly curve: Readonly<Record<'x' | 'y' | 'low' | 'high', Float64Array>>;
}

/** What an observable of two variables has besides. Each array has one number for each row. */
export interface Surface {
  /** As the form has it. */
  readonly x2: Float64Array;
  readonly slices: readonly Slice[];
  /** The slice that each row is nearest to. */
  readonly nearest: Float64Array;
  /** Where the rows lie in the frame of the fit: along x, and along x2. */
  readonly inputs: readonly Float64Array[];
  /** F, in the units of y, at places in that frame. */
  readonly at: (u: Float64Array, v: Float64Array) => Float64Array;
  /** Where the slices lie in that frame. */
  readonly levels: readonly number[];
}

/** Cuts the surface of observable `index` at values of x2 that share out the used points evenly. */
export function sliceSurface(
  curves: FittedCurves,
  index: number,
  inputs: readonly Float64Array[],
  used: readonly boolean[],
): Omit<Surface, 'x2'> {
  const [{ frame }, [u, v]] = [curves.model.blocks[index], inputs];
  const [toY, toX, toX2] = [frame.y, ...frame.variables].map((axis) => fromAxis(axis, curves.values));
  const count = curves.model.blocks.length > 1 ? 2 : 3;
  const sorted = v.filter((_, row) => used[row]).sort();
  const levels = distinct(
    Array.from({ length: count }, (_, k) => sorted[Math.floor(((k + 0.5) * sorted.length) / count)]),
  );
  const nearest = v.map((own) =>
    levels.reduce((best, level, k) => (Math.abs(level - own) < Math.abs(levels[best] - own) ? k : best), 0),
  );
  const slices = levels.map((level, k): Slice => {
    const [first, last] = extent(indicesWhere(u.length, (row) => used[row] && nearest[row] === k).map((row) => u[row]));
    const along = Float64Array.from(linspace(first, last, CURVE_POINTS));
    const places = joinInputs([along, along.map(() => level)]);
    const [centre, error] = [curves.outputs(index, places).F, curves.errorOfF(index, places)];
    const [low, y, high] = [-1, 0, 1].map((side) => centre.map((value, i) => toY(value + side * error[i])));
    return { x2: toX2(level), curve: { x: along.map(toX), y, low, high } };
  });
  const at = (...places: Float64Array[]): Float64Array => curves.outputs(index, joinInputs(places)).F.map(toY);
  return { slices, nearest, inputs, at, levels };
}
