/** Values at increasing places, each within the range of the increasing `x`, of a curve through (x, y). */
type Interpolation = (x: readonly number[], y: readonly number[], places: readonly number[]) => number[];

/** The cubic pieces through the points that have the given second derivatives there. */
function evaluatePieces(
  x: readonly number[],
  y: readonly number[],
  bend: Float64Array,
  places: readonly number[],
): number[] {
  let i = 0;
  return places.map((place) => {
    while (i < x.length - 2 && x[i + 1] < place) i++;
    const gap = x[i + 1] - x[i];
    const b = (place - x[i]) / gap;
    const a = 1 - b;
    return a * y[i] + b * y[i + 1] + (((a * a - 1) * a * bend[i] + (b * b - 1) * b * bend[i + 1]) * gap * gap) / 6;
  });
}

export const interpolateLinearly: Interpolation = (x, y, places) =>
  evaluatePieces(x, y, new Float64Array(x.length), places);

/** The natural cubic spline, whose second derivatives solve a tridiagonal system. */
export const interpolateCubically: Interpolation = (x, y, places) => {
  const [bend, factor] = [new Float64Array(x.length), new Float64Array(x.length)];
  for (let i = 1; i < x.length - 1; i++) {
    const before = x[i] - x[i - 1];
    const after = x[i + 1] - x[i];
    const pivot = 2 * (before + after) - before * factor[i - 1];
    factor[i] = after / pivot;
    bend[i] = (6 * ((y[i + 1] - y[i]) / after - (y[i] - y[i - 1]) / before) - before * bend[i - 1]) / pivot;
  }
  for (let i = x.length - 2; i > 0; i--) bend[i] -= factor[i] * bend[i + 1];
  return evaluatePieces(x, y, bend, places);
};
