import { simulateIsing } from './ising.js';
import type { Measurement, RunLength } from './jackknife.js';
import { simulatePercolation } from './percolation.js';
import type { Uniform } from './random.js';

/** A model, where to simulate it, and what its tables say of themselves. */
export interface Study {
  readonly name: string;
  readonly description: readonly string[];
  /** The definition and the exact exponents of each observable that `simulate` returns. */
  readonly observables: Readonly<Record<string, readonly string[]>>;
  readonly sizes: readonly number[];
  readonly length: RunLength;
  /** The values of T for one size. The critical region narrows as L^(-1/ν), and so does the grid. */
  grid(size: number): number[];
  simulate(size: number, control: number, length: RunLength, uniform: Uniform): Record<string, Measurement>;
}

const SIZES = [16, 24, 32, 48, 64];

/** 19 evenly spaced values, rounded so that a table shows exactly what was simulated. */
function gridAround(center: number, halfWidth: number): number[] {
  return Array.from({ length: 19 }, (_, index) => Number((center + halfWidth * (index / 9 - 1)).toFixed(4)));
}

const ising: Study = {
  name: 'ising',
  description: [
    'Ising model on a periodic L x L square lattice, by Wolff cluster flips. T is the temperature (J = kB = 1).',
    'Exact: Tc = 2/ln(1 + sqrt(2)) = 2.269185314, c1 = 1/nu = 1',
  ],
  observables: {
    binder: ['A is the Binder cumulant 1 - <m^4>/(3 <m^2>^2).', 'Exact: c2 = 0 (fit with --form x)'],
    magnetization: ['A is the magnetization per site <|m|>.', 'Exact: c2 = beta/nu = 1/8'],
    susceptibility: ['A is the susceptibility L^2 (<m^2> - <|m|>^2)/T.', 'Exact: c2 = -gamma/nu = -7/4'],
  },
  sizes: SIZES,
  length: { bins: 64, samplesPerBin: 400 },
  grid: (size) => gridAround(2.275, 2.7 / size),
  simulate: simulateIsing,
};

const percolation: Study = {
  name: 'percolation',
  description: [
    'Bond percolation on a periodic L x L square lattice. T is the probability that a bond is open.',
    'Exact: Tc = 1/2, c1 = 1/nu = 3/4',
  ],
  observables: {
    spanning: [
      'A is the probability that a cluster spans the lattice, wrapping around it along x.',
      'Exact: c2 = 0 (fit with --form x)',
    ],
    strength: ['A is the fraction of sites in the largest cluster.', 'Exact: c2 = beta/nu = 5/48'],
  },
  sizes: SIZES,
  length: { bins: 100, samplesPerBin: 50 },
  grid: (size) => gridAround(0.498, 0.6 / size ** 0.75),
  simulate: simulatePercolation,
};

export const STUDIES: readonly Study[] = [ising, percolation];
