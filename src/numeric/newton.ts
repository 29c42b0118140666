/** A zero of f near `start`, by Newton's method with halved steps. `f` gives its value and slope. NaN if none is found. */
export function findZero(f: (x: number) => readonly [value: number, slope: number], start: number): number {
  let x = start;
  for (let iteration = 0; iteration < 200; iteration++) {
    const [value, slope] = f(x);
    if (value === 0) return x;
    let step = value / slope;
    if (!Number.isFinite(step)) return NaN;
    // Convergence is quadratic, so one more step from here is exact to rounding.
    if (Math.abs(step) <= 1e-9 * Math.abs(x)) return x - step;
    while (step !== 0 && !(Math.abs(f(x - step)[0]) < Math.abs(value))) step /= 2;
    x -= step;
  }
  return NaN;
}
