import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fss, runFss, scratchFolder } from '../support/cli.js';
import { scalingTable, tableText } from '../support/tables.js';
import { csv } from '../data/support.js';

const { write } = scratchFolder();
const table = scalingTable({ sizes: [8, 16, 32], points: 11 });
const FIT = ['fit', '--quick', '--steps', '4', '--json'];

test('standard input, chosen columns and a filter give the fit of the clean table', async () => {
  const rows = ['a', 'b'].flatMap((kind) =>
    table.L.map((L, at) => [kind, table.T[at], L * L, table.A[at], table.dA[at], 4]),
  );
  const input = gzipSync(csv('kind,beta,N,u,s,k', rows));
  const flags = [
    '--columns',
    'L=max(sqrt(N),k),A=u',
    '--columns',
    'dA=5',
    '--where',
    'kind=="a"',
    '--where',
    'L>0 || L<0',
  ];
  const [piped, clean] = [
    await runFss([...FIT, '-', ...flags], { input }),
    await runFss([...FIT, write('clean.dat', tableText(table))]),
  ];
  expect(piped.stderr).toContain('standard input: L = max(sqrt(N),k), T = beta, A = u, dA = s\n');
  expect(JSON.parse(piped.stdout).parameters).toEqual(JSON.parse(clean.stdout).parameters);
});

test('standard input keeps its place among the files', async () => {
  const files = [write('B.dat', tableText(table)), '-', write('X.dat', tableText(table))];
  const { stderr } = await runFss([...FIT, ...files, '--min-size', '99'], { input: tableText(table) });
  expect(stderr).toMatch(/3 observables: B, stdin, X/);
});

test('a plain table loads none of the packages that other formats need', () => {
  const hook = `export function resolve(name, context, next) { console.error('loads ' + name); return next(name, context); }`;
  const toUrl = (code: string) => `data:text/javascript,${encodeURIComponent(code)}`;
  const register = toUrl(
    `import { register } from 'node:module'; register(${JSON.stringify(toUrl(hook).replaceAll("'", '%27'))});`,
  );
  const { stderr } = fss([...FIT, write('plain.dat', tableText(table))], {
    env: { NODE_OPTIONS: `--import=${register}` },
  });
  expect(stderr).toContain('loads jsep');
  expect(stderr).not.toMatch(/loads (?:fflate|h5wasm|npyjs|read-excel-file)/);
});

test('bad input exits with 2 and one line', async () => {
  const { status, stdout, stderr } = await runFss([...FIT, write('bad.csv', 'L,T,m\n8,1,2\n8,2,x\n8,3,4\n')]);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^fss: .*bad.csv, line 3, column m: "x" is not a number\n$/);
});
