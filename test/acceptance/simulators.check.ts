import { describe, expect, it } from 'vitest';
import { LATTICES } from '../examples/enumerate.js';

const RUNS = 200;

describe.each(LATTICES)('$name at L = $size, T = $control', ({ size, control, enumerate, run }) => {
  it('scatters about the exact enumeration by as much as its errors say', () => {
    const runs = Array.from({ length: RUNS }, (_, seed) => run(seed));
    for (const [observable, exact] of Object.entries(enumerate(size, control))) {
      const misses = runs.map((measured) => measured[observable].value - exact);
      const error = Math.hypot(...runs.map((measured) => measured[observable].error)) / Math.sqrt(RUNS);
      const bias = misses.reduce((sum, miss) => sum + miss) / RUNS;
      const scatter = Math.hypot(...misses) / Math.sqrt(RUNS);
      // Both bounds are four standard deviations.
      expect(Math.abs(bias) / error, observable).toBeLessThan(4 / Math.sqrt(RUNS));
      expect(Math.abs(scatter / error - 1), observable).toBeLessThan(4 / Math.sqrt(2 * RUNS));
    }
  });
});
