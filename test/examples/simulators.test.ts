import { describe, expect, it } from 'vitest';
import { simulateIsing } from '../../examples/simulators/ising.js';
import { jackknife } from '../../examples/simulators/jackknife.js';
import { simulatePercolation } from '../../examples/simulators/percolation.js';
import { randomStream } from '../../examples/simulators/random.js';
import { exactIsing, exactPercolation } from './enumerate.js';

const RUNS = 200;
const LENGTH = { bins: 32, samplesPerBin: 100 };

describe.each([
  { name: 'Ising', size: 3, control: 2, simulate: simulateIsing, enumerate: exactIsing },
  { name: 'Ising', size: 4, control: 2.6, simulate: simulateIsing, enumerate: exactIsing },
  { name: 'percolation', size: 2, control: 0.6, simulate: simulatePercolation, enumerate: exactPercolation },
  { name: 'percolation', size: 3, control: 0.45, simulate: simulatePercolation, enumerate: exactPercolation },
])('$name at L = $size, T = $control', ({ name, size, control, simulate, enumerate }) => {
  const run = (seed: number) => simulate(size, control, LENGTH, randomStream(seed, name, size));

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

  it('gives one result for one seed', () => {
    expect(run(1)).toEqual(run(1));
    expect(run(1)).not.toEqual(run(2));
  });
});

it('reduces the jackknife of a mean to the standard error', () => {
  const { value, error } = jackknife([[1], [2], [3], [6]], ([mean]) => mean);
  expect(value).toBe(3);
  expect(error).toBeCloseTo(Math.sqrt(14 / (4 * 3)), 12);
});
