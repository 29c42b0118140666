import type { FittedCurves } from '../../fitting/fitted-curves.js';
import type { Expression } from '../../numeric/formula/expression.js';
import { distinct, extent, indicesWhere, linspace, range } from '../../numeric/statistics.js';
import { fromAxis } from '../../scaling/frame.js';
import { joinInputs } from '../../scaling/model.js';

const CURVE_POINTS = 101;

/** F against x, and one standard deviation to each side. */
export type Band = Readonly<Record<'x' | 'y' | 'low' | 'high', Float64Array>>;

/** What an observable of two variables has besides. Each array has one number for each row. */
export interface Surface {
  /** As the form has it. */
  readonly formula: Expression;
  readonly x2: Float64Array;
  /** The surface at some values of x2, each over the range of the used points that are nearest to it. */
  readonly slices: readonly { readonly x2: number; readonly curve: Band }[];
  /** The slice that each row is nearest to. */
  readonly nearest: Float64Array;
  /** Where the rows lie in the frame of the fit: along x, and along x2. */
  readonly inputs: readonly Float64Array[];
  /** F, in the units of y, at places in that frame. */
  readonly at: (u: Float64Array, v: Float64Array) => Float64Array;
  /** Where the slices lie in that frame. */
  readonly levels: readonly number[];
}

/** The curve of observable `index`, at places in the frame of the fit. That of a surface lies at a `level` of x2. */
export function curveAlong(curves: FittedCurves, index: number, places: readonly number[], level?: number): Band {
  const [{ frame }, along] = [curves.model.blocks[index], Float64Array.from(places)];
  const [toX, toY] = [frame.variables[0], frame.y].map((axis) => fromAxis(axis, curves.values));
  const inputs = level === undefined ? along : joinInputs([along, along.map(() => level)]);
  const [centre, error] = [curves.outputs(index, inputs).F, curves.errorOfF(index, inputs)];
  const [low, y, high] = [-1, 0, 1].map((side) => centre.map((value, i) => toY(value + side * error[i])));
  return { x: along.map(toX), y, low, high };
}

/** Cuts the surface of observable `index` at values of x2 that share out the used points evenly. */
export function sliceSurface(
  curves: FittedCurves,
  index: number,
  inputs: readonly Float64Array[],
  used: readonly boolean[],
): Omit<Surface, 'formula' | 'x2'> {
  const [{ frame }, [u, v]] = [curves.model.blocks[index], inputs];
  const [toY, toX2] = [frame.y, frame.variables[1]].map((axis) => fromAxis(axis, curves.values));
  const count = curves.model.blocks.length > 1 ? 2 : 3;
  const sorted = v.filter((_, row) => used[row]).sort();
  const levels = distinct(range(count).map((k) => sorted[Math.floor(((k + 0.5) * sorted.length) / count)]));
  const nearest = v.map((place) =>
    levels.reduce((best, level, k) => (Math.abs(level - place) < Math.abs(levels[best] - place) ? k : best), 0),
  );
  const slices = levels.map((level, k) => {
    const [first, last] = extent(indicesWhere(u.length, (row) => used[row] && nearest[row] === k).map((row) => u[row]));
    return { x2: toX2(level), curve: curveAlong(curves, index, linspace(first, last, CURVE_POINTS), level) };
  });
  const at = (...places: Float64Array[]): Float64Array => curves.outputs(index, joinInputs(places)).F.map(toY);
  return { slices, nearest, inputs, at, levels };
}
