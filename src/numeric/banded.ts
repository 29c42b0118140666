/** A pivot below this share of its diagonal entry is rounding. */
const LOST = 1e-11;

/**
 * Solves M·v = right for a symmetric, positive semidefinite band matrix, whose entry (i, i + k) is at
 * band[i·width + k]. An unknown that the others make redundant is 0. Overwrites both arrays, and returns `right`.
 */
export function solveBanded(band: Float64Array, width: number, right: Float64Array): Float64Array {
  const size = right.length;
  const floor = right.map((_, i) => LOST * band[i * width]);
  for (let i = 0; i < size; i++) {
    const row = i * width;
    if (!(band[row] > floor[i])) band[row] = Infinity;
    for (let k = 1; k < width && i + k < size; k++) {
      const factor = band[row + k] / band[row];
      for (let j = k; j < width; j++) band[(i + k) * width + j - k] -= factor * band[row + j];
      right[i + k] -= factor * right[i];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = 1; k < width && i + k < size; k++) right[i] -= band[i * width + k] * right[i + k];
    right[i] /= band[i * width];
  }
  return right;
}
