// No flag without an effect: each is added to a command, and must change what that prints or writes.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { fitCommand } from '../../src/cli/commands/fit.js';
import { InputError } from '../../src/index.js';
import { parseFss, scratchFolder } from '../support/cli.js';
import { scalingTable, tableText } from '../support/tables.js';

const { path, write } = scratchFolder();
const table = scalingTable({ points: 9 });
const rows = table.L.map((L, i) => ({ L, T: table.T[i], A: table.A[i], dA: table.dA[i] }));
const DATA = write('data.dat', tableText(table));
const OUT = path('out.svg');
const MATRIX = write(
  'matrix.txt',
  rows.map((one, a) => rows.map((_, b) => (a === b ? 4 * one.dA ** 2 : 0)).join(' ')).join('\n'),
);
const GROUPS = write(
  'groups.csv',
  `L,T,A,dA,eta\n${[1, 2].flatMap((eta) => rows.map(({ L, T, A, dA }) => [L, T, A + eta * dA, dA, eta])).join('\n')}`,
);
const FIELD = write(
  'field.csv',
  `L,T,h,A,dA\n${[0, 1, 2].flatMap((x2) => rows.map(({ L, T, A, dA }) => [L, T, x2 / L, A * (1 + 0.1 * x2), dA])).join('\n')}`,
);
const COUNTS = write(
  'counts.csv',
  `d,p,rounds,failures,shots\n${rows.map(({ L, T, A }) => [L, T, 3, Math.round(1e5 * A), 1e6]).join('\n')}`,
);
const NAMED = [8, 16, 32, 64].map((size) =>
  write(
    `run${size}_${size * size}.dat`,
    rows.flatMap(({ L, T, A, dA }) => (L === size ? [`${T} ${A} ${dA}\n`] : [])).join(''),
  ),
);
const [MODEL, CHECKPOINT] = ['models/ising-binder.json', 'test/fixtures/checkpoint-format-1.json'];
const CHAINS = [8, 12, 16].map((L) => `examples/data/chains/L${L}_T2.27.dat`);
const ONE_RUN = [...CHAINS, '--quick', '--form', 'x', '--columns', 'A=binder(M)'];
const REWEIGHTED = [...ONE_RUN, '--reweight', 'E/T'];
const PLOT = [DATA, '--quick', '--plot', OUT];

/** For each flag: its value, and the rest of the command if that is not a quick fit of DATA. */
const CASES: Record<string, [value?: string, rest?: string[]]> = {
  form: ['xny'],
  x: ['(T/Tc-1)*L^c1'],
  y: ['A*L^eta'],
  x2: ['h*L^c3', [FIELD, '--quick']],
  reduced: [],
  fix: ['c2=0.25'],
  start: ['c1=1.1'],
  range: ['c1=1.3:2'],
  window: ['-2:2'],
  'min-size': ['16'],
  field: ['on'],
  correction: ['on'],
  seed: ['1'],
  quick: [undefined, [DATA]],
  bootstrap: ['3'],
  shard: ['1/2', [DATA, '--quick', '--bootstrap', '4']],
  model: ['rational'],
  features: ['6,1'],
  activation: ['sigmoid'],
  loss: ['student'],
  prior: ['nu=0.83(1)'],
  covariance: [MATRIX],
  dimension: ['1'],
  backend: ['cuda'],
  threads: ['0'],
  optimizer: ['adam', [DATA, '--steps', '50']],
  steps: ['300', [DATA, '--json']],
  'learning-rate': ['0.01', [DATA, '--json']],
  'batch-size': ['10', [DATA, '--json']],
  restarts: ['4', [DATA, '--json']],
  init: [MODEL, [DATA, '--json']],
  checkpoint: [DATA],
  resume: [CHECKPOINT],
  columns: ['A=4,dA=3'],
  where: ['L>8'],
  'size-from': ['run{L}_*.dat', [...NAMED, '--quick']],
  'from-name': ['run{L}_*.dat', [...NAMED, '--quick']],
  pool: [undefined, [GROUPS, '--quick']],
  by: ['eta', [GROUPS, '--quick']],
  per: ['round', [COUNTS, '--quick']],
  sheet: ['1'],
  axes: ['L,T'],
  discard: ['1000', REWEIGHTED],
  reweight: ['E/T', ONE_RUN],
  'reweight-points': ['5', REWEIGHTED],
  json: [undefined, [DATA, '--quick']],
  verbose: [undefined, [DATA, '--quick']],
  report: [OUT],
  save: [OUT],
  'export-points': [OUT],
  'export-curve': [OUT],
  plot: [OUT],
  'plot-parameters': ['c1', [DATA, '--quick', '--plot', `quality=${OUT}`]],
  'plot-levels': ['2,9', [DATA, '--quick', '--plot', `contour=${OUT}`]],
  'plot-title': ['A title', PLOT],
  'plot-x-label': ['x', PLOT],
  'plot-y-label': ['y', PLOT],
  'plot-x-range': ['-1:1', PLOT],
  'plot-y-range': ['0:2', PLOT],
  'plot-log': ['y', PLOT],
  'plot-size': ['300x300', PLOT],
  'plot-palette': ['#000000,#ff0000', PLOT],
  'plot-markers': ['square', PLOT],
  'plot-legend': ['none', PLOT],
  'plot-font-size': ['12', PLOT],
  'plot-marker-size': ['9', PLOT],
};
/** What these do needs other files or machines, or leaves no trace, and has tests of its own. Here they are refused. */
const REFUSED: Record<string, RegExp> = {
  backend: /cuda backend cannot be used/,
  threads: /number of threads/,
  checkpoint: /overwrite/,
  resume: /run of 10000000 steps/,
  sheet: /not a workbook/,
  axes: /not a matrix/,
};

const seen = new Map<string, string>();

/** What a command prints and writes, or why it is refused. */
async function outcome(words: string[]) {
  if (seen.has(String(words))) return seen.get(String(words))!;
  let printed = '';
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation((text) => Boolean((printed += text))),
    vi.spyOn(process.stderr, 'write').mockReturnValue(true),
  ];
  rmSync(OUT, { force: true });
  try {
    const { files, flags } = await parseFss(['fit', ...words]);
    await fitCommand.run(files, flags, { version: '0', command: 'fss' });
    printed += existsSync(OUT) ? readFileSync(OUT, 'utf8') : '';
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    printed = `refused: ${error.message}`;
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
  seen.set(String(words), printed);
  return printed;
}

it.each(Object.keys(fitCommand.flags))('--%s has an effect', async (flag) => {
  const [value, rest = [DATA, '--quick', '--json']] = CASES[flag];
  const after = await outcome([...rest, value === undefined ? `--${flag}` : `--${flag}=${value}`]);
  expect(after).toMatch(REFUSED[flag] ?? /^(?!refused)/);
  expect(after).not.toBe(await outcome(rest));
});
