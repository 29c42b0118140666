import { CriticalData } from '../../src/index.js';
import { seededRandom } from '../../src/numeric/random.js';
import { linspace } from '../../src/numeric/statistics.js';

export const TRUTH = { Tc: 2, c1: 1.2, c2: 0.3, c3: 1.8, z: 1.8 };
type Law = (L: number, T: number, second: number) => number;

const xOf = (L: number, T: number) => 10 * (T - 2) * (L / 8) ** 1.2;
export const magnet: Law = (L, T, h) => L ** -0.3 * Math.tanh((h * (L / 8) ** 1.8) / (1 + Math.exp(xOf(L, T))));
export const linearResponse: Law = (L, T, h) => (L ** -0.3 * h * (L / 8) ** 1.8) / (1 + Math.exp(xOf(L, T)));
/** The same exponents, but no L. */
export const young: Law = (_, T, t) => t ** (-0.3 / 1.8) * Math.exp(0.5 * Math.tanh(2 * (T - 2) * t ** (1.2 / 1.8)));

/** Noise of 0.5%, of which each point keeps the share `kept` from the one before it in its run. */
export function tableOf(
  law: Law,
  name: string,
  seconds: number[],
  { steps = 7, kept = 0, sizes = [8, 12, 16, 24] } = {},
) {
  const random = seededRandom(1, name);
  const rows = sizes.flatMap((L) =>
    linspace(1.95, 2.06, steps).flatMap((T) => {
      let draw = random.normal();
      return seconds.map((second) => {
        const [A, dA] = [law(L, T, second), 0.005 * Math.hypot(law(L, T, second), 0.02)];
        draw = kept * draw + Math.sqrt(1 - kept ** 2) * random.normal();
        return [L, T, second, A + dA * draw, dA];
      });
    }),
  );
  const [L, T, second, A, dA] = [0, 1, 2, 3, 4].map((column) => rows.map((row) => row[column]));
  return { rows, data: CriticalData.fromArrays({ L, T, A, dA, [name]: second }) };
}
