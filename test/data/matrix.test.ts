import { expect, test } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { CriticalData } from '../../src/data/critical-data.js';
import { readMatrix } from '../../src/data/sources/raw.js';
import { matFile, matrix } from './matlab-support.js';
import { lines, reader, refusal, ROWS, xlsx } from './support.js';

const { write } = reader();
const C = [
  [4, 0.5, 0.25],
  [0.5, 3, -0.75],
  [0.25, -0.75, 2],
];
const beside = (...labels: (string | number)[][]) => C.map((row, at) => [...labels.map((level) => level[at]), ...row]);
const csv = (...rows: unknown[][]) => lines(rows, ',');
const [numbers, names, sizes, temperatures] = [
  [0, 1, 2],
  ['a', 'b', 'c'],
  [8, 8, 16],
  [2.1, 2.2, 2.1],
];

test.each([
  ['bare', lines(C)],
  ['with an empty column and row', csv(...C.map((row) => [...row, '']), ['', '', '', ''])],
  ['by to_csv', csv(['', ...numbers], ...beside(numbers))],
  ['by to_csv with index=False', csv(numbers, ...C)],
  ['by to_csv with header=False', csv(...beside(numbers))],
  ['with names', csv(['', ...names], ...beside(names))],
  ['with temperatures', csv(['T', ...temperatures], ...beside(temperatures))],
  [
    'with a MultiIndex',
    csv(['L', '', ...sizes], ['T', '', ...temperatures], ['L', 'T', '', '', ''], ...beside(sizes, temperatures)),
  ],
  [
    'with a MultiIndex that has no names',
    csv(['', '', ...sizes], ['', '', ...temperatures], ...beside(sizes, temperatures)),
  ],
  ['by to_excel', xlsx({ cov: [[null, ...numbers], ...beside(numbers)] })],
  ['in a MAT-file, beside a number', matFile(matrix('n', [100]), matrix('C', C.flat(), [3, 3]))],
])('a covariance matrix saved %s', async (_, content) => {
  expect(await readMatrix(write('covariance', content))).toEqual(C);
});

test('a faulty matrix is not trimmed to a sound one', async () => {
  for (const rows of [C.slice(0, 2), C.with(0, [4, 0.6, 0.25])])
    expect(await readMatrix(write('faulty', lines(rows)))).toEqual(rows);
  expect(await refusal(readMatrix(write('text', '4,1,1\n1,x,1\n1,1,2\n')))).toMatch(/line 2, column 2: "x"/);
});

test('a matrix for the whole file serves the rows that --where or --by keep', async () => {
  const path = write(
    'table.csv',
    csv(['h', 'L', 'T', 'A', 'dA'], ...[1, 2].flatMap((h) => ROWS.map((row) => [h, ...row]))),
  );
  const diagonal = (size: number) =>
    Array.from({ length: size }, (_, a) => Array.from({ length: size }, (_, b) => (a === b ? (a + 1) / 1e4 : 0)));
  const options = { form: 'x', quick: true, threads: 1, steps: 20 } as const;
  const [{ data: group }] = await CriticalData.groupsFromFile(path, 'h');
  const kept = await CriticalData.fromFile(path, { where: 'h == 1' });
  const { parameters } = await analyze(kept, { ...options, covariance: diagonal(12) });
  for (const data of [kept, group!])
    expect((await analyze(data, { ...options, covariance: diagonal(24) })).parameters).toEqual(parameters);
  expect(await refusal(analyze(kept, { ...options, covariance: diagonal(25) }))).toContain('has 25 rows');
}, 60_000);
