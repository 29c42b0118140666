import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { expect, it } from 'vitest';
import { dot } from '../../src/numeric/statistics.js';
import { leadingSingular, productOf, transposeOf } from '../../src/spectra/krylov.js';
import { centred, combine, dots, toLists, transposed, zeros } from '../../src/spectra/matrix.js';
import { closeTo, powerLaw, randomStream, simulateRecording } from './support.js';

const uniform = randomStream(0);
const random = (rows: number, columns: number) => zeros(rows, columns).map((row) => row.map(() => uniform() - 0.5));
const plain = (matrix) => new Matrix(toLists(matrix));

it.each([
  [1, 1, 1],
  [5, 7, 6],
  [8, 3, 9],
])('multiplies %i by %i by %i', (rows, inner, columns) => {
  const [a, b] = [random(rows, inner), random(inner, columns)];
  const exact = closeTo(plain(a).mmul(plain(b)).to1DArray(), 12);
  expect(toLists(combine(a, b)).flat()).toEqual(exact);
  expect(toLists(dots(a, transposed(b))).flat()).toEqual(exact);
});

it('finds the leading singular values of a covariance that it never forms, though they fall slowly', () => {
  const { traces } = simulateRecording({ neurons: 420, frames: 200, signals: powerLaw(60, 0.5), noise: 5 }, 0);
  const [a, b] = [centred(traces.slice(0, 210)), centred(traces.slice(210))];
  const exact = new SingularValueDecomposition(plain(a).mmul(plain(b).transpose()));
  const { values, left, right } = leadingSingular(productOf(a, b, 12), 12, uniform);
  expect(values.map((value, k) => value / exact.diagonal[k])).toEqual(closeTo(Array(12).fill(1), 3));
  const along = (found, vectors) => dot(found[2], Float64Array.from(vectors.getColumn(2)));
  expect(along(left, exact.leftSingularVectors) * along(right, exact.rightSingularVectors)).toBeCloseTo(1, 5);
});

it('gives zeros past the rank of a matrix', () => {
  const rows = zeros(50, 60).map((row, i) => row.map((_, j) => +(i < 2 && j === i + 7) / (i + 1)));
  expect(leadingSingular(transposeOf(rows), 4, uniform).values).toEqual(closeTo([1, 1 / 2, 0, 0], 7));
});
