import { seededRandom } from '../../src/numeric/random.js';
import { linspace } from '../../src/numeric/statistics.js';

export interface Table {
  L: number[];
  T: number[];
  A: number[];
  dA: number[];
}

export const TRUTH = { Tc: 2.3, c1: 1.2, c2: 0.25 };

/** A smooth step from 1.2 down to 0.2. */
export const step = (x: number) => 0.7 - 0.5 * Math.tanh(0.6 * x - 0.2);

/** Samples `exact` with relative Gaussian noise, on the temperatures that `grid` gives for each size. */
export function sampleTable(
  exact: (L: number, T: number) => number,
  grid: (L: number) => number[],
  { sizes = [8, 16, 32, 64], noise = 0.003, seed = 1 } = {},
): Table {
  const random = seededRandom(seed, 'table');
  const table: Table = { L: [], T: [], A: [], dA: [] };
  for (const L of sizes) {
    for (const T of grid(L)) {
      const A = exact(L, T);
      table.L.push(L);
      table.T.push(T);
      table.A.push(A * (1 + noise * random.normal()));
      table.dA.push(Math.abs(A) * noise);
    }
  }
  return table;
}

/** A = L^-c2 · curve(x) · (1 + correction · (8/L)), with x = (T - Tc)·L^c1 running over ±reach at each size. */
export function scalingTable({
  Tc = TRUTH.Tc,
  c1 = TRUTH.c1,
  c2 = TRUTH.c2,
  curve = step,
  correction = 0,
  reach = 3,
  points = 21,
  sizes = [8, 16, 32, 64],
  noise = 0.003,
  seed = 1,
} = {}): Table {
  return sampleTable(
    (L, T) => L ** -c2 * curve((T - Tc) * L ** c1) * (1 + (correction * 8) / L),
    (L) => linspace(-0.9 * reach, 1.1 * reach, points).map((x) => Tc + x / L ** c1),
    { sizes, noise, seed },
  );
}

export function tableText({ L, T, A, dA }: Omit<Table, 'dA'> & { dA?: number[] }) {
  return L.map((size, i) => `${[size, T[i], A[i], ...(dA ? [dA[i]] : [])].join(' ')}\n`).join('');
}
