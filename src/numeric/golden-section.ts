const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Where a function with one dip is least, to a millionth of the interval. */
export function goldenSectionMinimum(cost: (x: number) => number, low: number, high: number): number {
  let [outer, far, inner] = [low, high, high - GOLDEN * (high - low)];
  let least = cost(inner);
  for (let step = 0; step < 30; step++) {
    const trial = outer + GOLDEN * (far - outer);
    const value = cost(trial);
    if (value < least) [outer, inner, least] = [inner, trial, value];
    else [outer, far] = [trial, outer];
  }
  return inner;
}
