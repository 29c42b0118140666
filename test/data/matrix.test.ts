import { expect, test } from 'vitest';
import { readMatrix } from '../../src/data/sources/matrix.js';
import { matFile, matrix } from './matlab-support.js';
import { lines, reader, refusal, xlsx } from './support.js';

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
