import { readFileSync } from 'node:fs';
import { seededRandom } from '../src/numeric/random.js';
import { linspace } from '../src/numeric/statistics.js';

/** The example Binder cumulant, thinned evenly to the 86 points at which the peers were timed. */
export function smallTable(): string {
  const text = readFileSync(new URL('../examples/data/ising-binder.dat', import.meta.url), 'utf8');
  const rows = text.split('\n').filter((line) => /^\s*\d/.test(line));
  return linspace(0, rows.length - 1, 86)
    .map((place) => `${rows[Math.round(place)]}\n`)
    .join('');
}

/** An order parameter with Tc = 1, c1 = 1, c2 = 0.125 and a correction in 1/L, at five sizes. */
export function largeTable(points: number): string {
  const random = seededRandom(0, 'bench');
  const row = (L: number, x: number): string => {
    const A = L ** -0.125 * (0.7 - 0.5 * Math.tanh(0.6 * x)) * (1 + 0.3 / L);
    return `${L} ${1 + x / L} ${A * (1 + 0.005 * random.normal())} ${0.005 * A}\n`;
  };
  return [8, 16, 32, 64, 128].flatMap((L) => linspace(-2.7, 3.3, points / 5).map((x) => row(L, x))).join('');
}
