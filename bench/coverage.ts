// npm run bench:coverage -- [TABLES] [FIRST SEED]
// How often the error bars hold the truth, on random tables of three kinds, for the full fit and for the quick one.
import { analyze, CriticalData } from '../src/index.js';
import { seededRandom } from '../src/numeric/random.js';
import { linspace, median } from '../src/numeric/statistics.js';

const KINDS = ['no corrections', 'corrections', 'narrow range'] as const;
const SIZES = [
  [8, 16, 32, 64],
  [12, 16, 24, 32, 48, 64],
  [16, 32, 64, 128, 256],
];
/** A ratio, an order parameter and a susceptibility, each with the range of its c2. */
const OBSERVABLES: { curve: (x: number) => number; c2: [number, number] }[] = [
  { curve: (x) => 0.55 - 0.4 * Math.tanh(0.7 * x - 0.3), c2: [0, 0] },
  { curve: (x) => (Math.hypot(x, 1) - x) ** 0.4, c2: [0.1, 0.5] },
  { curve: (x) => 1 / (1.5 + (x - 0.8) ** 2 - 0.5 * Math.tanh(x)), c2: [-2, -1] },
];

function randomTable(
  kind: (typeof KINDS)[number],
  seed: number,
): { data: CriticalData; truth: Record<string, number> } {
  const random = seededRandom(seed, kind);
  const between = (low: number, high: number): number => low + (high - low) * random.uniform();
  const [sizes, { curve, c2: range }] = [SIZES[random.index(3)], OBSERVABLES[random.index(3)]];
  const [Tc, c1, c2, noise] = [between(0.2, 5), between(0.7, 1.6), between(...range), between(0.001, 0.006)];
  const strength = kind === 'corrections' ? 1 : 0;
  const [omega, level, tilt, bend] = [
    between(0.8, 2),
    ...[0.1, 0.03, 0.08].map((most) => strength * between(-most, most)),
  ];
  const reach = kind === 'narrow range' ? 0.4 : 3;
  const grid = linspace(-reach, reach, 17).map((x) => x + reach * 0.1);
  const rows = sizes.flatMap((L) =>
    grid.map((place) => {
      const [ratio, t] = [L / sizes[0], place / (L / sizes[0]) ** c1];
      const x = (t + bend * t * t) * ratio ** c1;
      const A = L ** -c2 * curve(x) * (1 + ratio ** -omega * (level + tilt * x));
      return [L, Tc * (1 + 0.04 * t), A * (1 + noise * random.normal()), A * noise];
    }),
  );
  const [L, T, A, dA] = [0, 1, 2, 3].map((column) => rows.map((row) => row[column]));
  return { data: CriticalData.fromArrays({ L, T, A, dA }), truth: c2 === 0 ? { Tc, c1 } : { Tc, c1, c2 } };
}

const [tables = 100, firstSeed = 0] = process.argv.slice(2).map(Number);
const report = [];
for (const kind of KINDS) {
  const [pulls, widths] = [{ full: [] as number[], quick: [] as number[] }, [] as number[]];
  let reliable = 0;
  for (let seed = firstSeed; seed < firstSeed + tables; seed++) {
    const { data, truth } = randomTable(kind, seed);
    const form = 'c2' in truth ? 'xy' : 'x';
    const results = { full: await analyze(data, { form }), quick: await analyze(data, { form, quick: true }) };
    reliable += Number(results.full.verdict === 'reliable');
    for (const [name, value] of Object.entries(truth)) {
      const [full, quick] = [results.full.parameters[name], results.quick.parameters[name]];
      pulls.full.push(Math.abs(full.value - value) / full.error);
      pulls.quick.push(Math.abs(quick.value - value) / quick.error);
      widths.push(full.error / quick.error);
    }
  }
  const shares = (own: number[]): string =>
    [1, 2, 4].map((sigmas) => ((100 * own.filter((pull) => pull <= sigmas).length) / own.length).toFixed(0)).join(', ');
  report.push({
    kind,
    'full: % within 1, 2, 4σ': shares(pulls.full),
    quick: shares(pulls.quick),
    'median full/quick error': Number(median(widths).toFixed(1)),
    '% reliable': Math.round((100 * reliable) / tables),
  });
}
console.table(report);
