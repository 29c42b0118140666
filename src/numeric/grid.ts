import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { indicesWhere } from './statistics.js';

/** A function's values on the product of some axes. The last axis runs fastest. */
interface Grid {
  readonly axes: readonly (readonly number[])[];
  readonly values: Float64Array;
}

function gridPoint(axes: Grid['axes'], index: number): number[] {
  const point = axes.map(() => 0);
  for (let axis = axes.length - 1, rest = index; axis >= 0; rest = Math.floor(rest / axes[axis--].length)) {
    point[axis] = axes[axis][rest % axes[axis].length];
  }
  return point;
}

/** NaN counts as infinite. */
export function evaluateGrid(objective: (point: number[]) => number, axes: Grid['axes']): Grid {
  const size = axes.reduce((product, axis) => product * axis.length, 1);
  if (size > LIMITS.gridPoints) {
    throw new InputError(`a grid of ${size} points is too large; the limit is ${LIMITS.gridPoints}`);
  }
  const values = Float64Array.from({ length: size }, (_, index) => objective(gridPoint(axes, index)));
  return { axes, values: values.map((value) => (Number.isNaN(value) ? Infinity : value)) };
}

/** Up to `most` finite grid points that no neighbour along an axis undercuts, the lowest first. */
export function localMinima({ axes, values }: Grid, most: number): { point: number[]; value: number }[] {
  const isMinimum = (index: number): boolean => {
    for (let axis = axes.length - 1, stride = 1; axis >= 0; stride *= axes[axis--].length) {
      const place = Math.floor(index / stride) % axes[axis].length;
      if (place > 0 && values[index - stride] <= values[index]) return false;
      if (place < axes[axis].length - 1 && values[index + stride] < values[index]) return false;
    }
    return values[index] < Infinity;
  };
  return indicesWhere(values.length, isMinimum)
    .sort((a, b) => values[a] - values[b])
    .slice(0, most)
    .map((index) => ({ point: gridPoint(axes, index), value: values[index] }));
}
