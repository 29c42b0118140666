import type { Result } from '../../analysis/result.js';
import { evaluateFormulas } from '../../numeric/formula/evaluate.js';
import { binary } from '../../numeric/formula/expression.js';
import { alongAxis } from '../../scaling/frame.js';
import { drawnValues, scaledObservables, type Plane, type ScaledObservable } from './scaled.js';

/** What one panel of a collapse shows: an observable, or one slice of it if it has two variables. */
export interface View extends ScaledObservable {
  /** The x2 of the slice. */
  readonly slice?: number;
}

/**
 * Each point goes to the nearest slice, and is carried there along the fitted surface, so it keeps its miss.
 * When a slider changes its x2, it is carried that much further, along the slope at the point.
 */
function slicesOf(result: Result, scaled: ScaledObservable): View[] {
  const { surface, fitted, columns, formulas, plain, corrected } = scaled;
  if (!surface || !fitted.frame.x2) return [scaled];
  const { at, inputs, levels, nearest } = surface;
  const [u, v] = inputs;
  const places = [v, v.map((place) => place + 1e-4), nearest.map((k) => levels[k])];
  const [here, beside, there] = places.map((x2) => at(u, x2));
  // Errors and corrections are mostly shares of y, so a point is carried by a factor, unless it is too near to zero.
  const ratio = there.map((value, row) =>
    value / here[row] > 0 && Math.abs(here[row]) > 10 * plain.dy[row] ? value / here[row] : 1,
  );
  const shift = there.map((value, row) => value - ratio[row] * here[row]);
  const slope = beside.map((value, row) => (ratio[row] * (value - here[row])) / 1e-4);

  // The frame is frozen, so that only the parameters of the form are left in the formula.
  const values = drawnValues(result);
  const { scale, drift } = fitted.frame.x2;
  const unit = Object.entries(drift).reduce((product, [name, rate]) => product * Math.exp(rate * values[name]), scale);
  const place = alongAxis({ ...fitted.frame.x2, scale: unit, drift: {} }, surface.formula);
  const free = Object.fromEntries(Object.entries(values).filter(([name]) => !Object.hasOwn(columns, name)));
  const [start] = evaluateFormulas([place], columns, u.length, free);
  const y = binary(binary(binary(formulas.y, '*', '#ratio'), '+', '#shift'), '-', binary('#slope', '*', place));
  const offset = shift.map((value, row) => value + slope[row] * start[row]);
  const carried = {
    columns: { ...columns, '#ratio': ratio, '#slope': slope, '#shift': offset },
    formulas: { ...formulas, y, dy: binary(formulas.dy, '*', '#ratio') },
  };
  return surface.slices.map(({ x2, curve }, k) => {
    const moved = (plane: Plane): Plane => ({
      ...plane,
      y: plane.y.map((value, row) => (nearest[row] === k ? ratio[row] * value + shift[row] : NaN)),
      dy: plane.dy.map((value, row) => ratio[row] * value),
    });
    const used = fitted.used.map((isUsed, row) => isUsed && nearest[row] === k);
    const planes = { plain: moved(plain), corrected: moved(corrected) };
    return { ...scaled, ...carried, ...planes, fitted: { ...fitted, used }, curve, slice: x2 };
  });
}

export function collapseViews(result: Result): View[] {
  return scaledObservables(result).flatMap((scaled) => slicesOf(result, scaled));
}
