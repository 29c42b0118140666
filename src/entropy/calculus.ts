/** c₀ + c₁x + c₂x² + … */
export const powerSeries = (c: readonly number[], x: number): number =>
  c.reduceRight((total, coefficient) => total * x + coefficient, 0);

/** x · df/dx, by a central difference with a relative step. */
export const logDerivative = (f: (x: number) => number, x: number, step = 1e-5): number =>
  (f(x * (1 + step)) - f(x * (1 - step))) / (2 * step);

/** The first positive x, to 13 digits, at which `isBelow` no longer holds. It must hold at `low`, and not at `high`. */
export function bisect(isBelow: (x: number) => boolean, low: number, high: number): number {
  while (high - low > 1e-13 * high) {
    const middle = (low + high) / 2;
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return high;
}

/**
 * The place of the one minimum of f between two positive numbers. The slope of an isotherm is noisy at its minimum, so
 * another search would move the critical point, and with it what a saved model predicts, by up to 1e-5.
 */
export function ternaryMinimum(f: (x: number) => number, low: number, high: number): number {
  while (high - low > 1e-6 * high) {
    const third = (high - low) / 3;
    if (f(low + third) < f(high - third)) high -= third;
    else low += third;
  }
  return (low + high) / 2;
}
