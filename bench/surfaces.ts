// npm run bench:surfaces -- coverage [TABLES] [FIRST SEED]: how often the error bars of a surface hold the truth.
// npm run bench:surfaces -- size [POINTS...]: time, memory, and the error on points that were not fitted.
import { spawnSync } from 'node:child_process';
import { analyze, compare, predict, type Result } from '../src/index.js';
import { seededRandom } from '../src/numeric/random.js';
import { mean } from '../src/numeric/statistics.js';
import { randomSurface, type SurfaceTable } from './surface-tables.js';

const cpuSeconds = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

function pullsOf({ parameters }: Result, { truth }: SurfaceTable): number[] {
  return Object.entries(truth).map(([name, value]) => (parameters[name].value - value) / parameters[name].error);
}

async function coverage([tables = 100, firstSeed = 0]: number[]): Promise<void> {
  const [all, trusted] = [[] as number[], [] as number[]];
  for (let seed = firstSeed; seed < firstSeed + tables; seed++) {
    const [table, before] = [randomSurface(seed), cpuSeconds()];
    const result = await analyze(table.data, { form: table.form });
    const pulls = pullsOf(result, table);
    all.push(...pulls);
    if (result.verdict === 'reliable') trusted.push(...pulls);
    const [shown, codes] = [pulls.map((pull) => pull.toFixed(1).padStart(5)), result.warnings.map(({ code }) => code)];
    const facts = `c1 ± ${result.parameters.c1.error.toFixed(3)}, χ²/dof ${result.chi2PerDof.toFixed(2)}, ${(cpuSeconds() - before).toFixed(1)} s`;
    console.log(`${seed} ${table.layout.padEnd(32)}${shown.join(' ')}  ${facts}  ${result.verdict} ${codes.join(' ')}`);
  }
  for (const [name, pulls] of Object.entries({ all, reliable: trusted })) {
    const shares = [1, 2, 4].map((sigmas) =>
      (100 * mean(pulls.map((pull) => Number(Math.abs(pull) <= sigmas)))).toFixed(0),
    );
    console.log(`${name}: of ${pulls.length} estimates, ${shares.join(', ')}% lie within 1, 2 and 4 errors`);
  }
}

/** The root mean square miss of the exact surface, in errors of one point, midway between points of the table. */
function heldOutError(result: Result, { data, exact }: SurfaceTable): number {
  const [random, [{ columns, count }]] = [seededRandom(0, 'held out'), data.series];
  const { used } = result.model.observables[0];
  const rows = Array.from({ length: 400 }, () => random.index(count - 1)).filter(
    (row) => used[row] && used[row + 1] && columns.T[row] === columns.T[row + 1],
  );
  const points = rows.map((row) => ({
    L: columns.L[row],
    T: columns.T[row],
    h: (columns.h[row] + columns.h[row + 1]) / 2,
  }));
  const misses = predict(result, points).predictions.map(
    ({ value }, k) => (value - exact(points[k].L, points[k].T, points[k].h)) / columns.dA[rows[k]],
  );
  return Math.sqrt(mean(misses.map((miss) => miss ** 2)));
}

const METHODS: Record<string, (table: SurfaceTable) => Promise<Result>> = {
  network: ({ data, form }) => analyze(data, { form }),
  'wide network on batches': ({ data, form }) => analyze(data, { form, features: [16, 32, 1] }),
  'spline, after the network': async ({ data, form }) =>
    (await compare(data, { form, qualities: ['single-spline'], bootstrap: 10, folds: 2 })).results[1],
};

async function once([count, index]: number[]): Promise<void> {
  const [table, [name, fit], began] = [randomSurface(2, count), Object.entries(METHODS)[index], performance.now()];
  const result = await fit(table);
  const cost = `${((performance.now() - began) / 1000).toFixed(0)} s, ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`;
  const worst = Math.max(...pullsOf(result, table).map(Math.abs)).toFixed(1);
  const facts = `held-out error ${heldOutError(result, table).toFixed(3)}, c1 ± ${result.parameters.c1.error.toFixed(4)}, worst pull ${worst}`;
  console.log(
    `${result.points.read} points, ${name}: ${cost}, ${facts}, ${result.verdict} ${result.warnings.map(({ code }) => code).join(' ')}`,
  );
}

/** Each fit gets a process of its own, so that the peak of memory is its own too. */
function size(counts: number[]): void {
  for (const count of counts.length > 0 ? counts : [1e4, 1e5, 1e6]) {
    for (const index of Object.keys(METHODS).keys())
      spawnSync(process.execPath, [...process.execArgv, process.argv[1], 'once', `${count}`, `${index}`], {
        stdio: 'inherit',
      });
  }
}

const [what, ...numbers] = process.argv.slice(2);
await (what === 'size' ? size : what === 'once' ? once : coverage)(numbers.map(Number));
