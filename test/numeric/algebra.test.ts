import { determinant, inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { withError } from '../../src/base/rounding.js';
import { Cholesky } from '../../src/numeric/linear.js';
import { dualEquations, primalEquations } from '../../src/numeric/normal-equations.js';
import { seededRandom } from '../../src/numeric/random.js';
import { minimizeSimplex } from '../../src/numeric/simplex.js';
import { mean, standardDeviation } from '../../src/numeric/statistics.js';

describe.each([
  ['primal', (slabs, size) => primalEquations(slabs, size)],
  ['dual', (slabs, size, n) => dualEquations(slabs, size, n, 2)],
])('the %s normal equations', (_, build) => {
  it.each([
    [7, 13],
    [301, 9],
  ])('agree with plain matrix algebra for %i points and %i unknowns', (n, size) => {
    const random = seededRandom(3);
    const draw = (length: number) => Float64Array.from({ length }, () => random.normal());
    const [rows, vector] = [draw((size + 1) * n), draw(size)];
    const diagonal = draw(size).map((value, i) => (i < 2 ? 1e-9 : 0.1 + value ** 2));
    const transposed = Matrix.from1DArray(size, n, [...rows.subarray(0, size * n)]);
    const product = transposed.mmul(transposed.transpose());
    const system = Matrix.add(product, Matrix.diag([...diagonal]));

    const equations = build([{ unknowns: [...vector.keys()], rows }], size, n);
    const factorised = equations.factorise(diagonal)!;
    const close = (values: number[]) => values.map((value) => expect.closeTo(value, 8));
    expect([...equations.gradient]).toEqual(
      close(transposed.mmul(Matrix.columnVector([...rows.subarray(size * n)])).to1DArray()),
    );
    expect([...factorised.solve(vector)]).toEqual(
      close(
        inverse(system)
          .mmul(Matrix.columnVector([...vector]))
          .to1DArray(),
      ),
    );
    expect(factorised.effectiveUnknowns()).toBeCloseTo(inverse(system).mmul(product).trace(), 8);
    expect(factorised.logDeterminant()).toBeCloseTo(Math.log(determinant(system)), 8);
  });
});

it('refuses to factorise a matrix that is not positive definite', () => {
  expect(Cholesky.of(Float64Array.of(1, 2, 2, 1))).toBeNull();
  expect(Cholesky.of(Float64Array.of(NaN))).toBeNull();
});

it("finds the minimum of Rosenbrock's valley, and stops at a bound", () => {
  const valley = ([a, b]: number[]) => (1 - a) ** 2 + 100 * (b - a * a) ** 2;
  expect(minimizeSimplex(valley, [-1.2, 1], { steps: [0.5, 0.5] }).point).toEqual([
    expect.closeTo(1, 4),
    expect.closeTo(1, 4),
  ]);
  const bounded = minimizeSimplex(valley, [-1.2, 1], { steps: [0.5, 0.5], upper: [0.5, 9] });
  expect(bounded.point).toEqual([expect.closeTo(0.5, 4), expect.closeTo(0.25, 4)]);
});

it('draws first numbers from neighbouring streams that are standard normal', () => {
  const first = Array.from({ length: 10_000 }, (_, replica) => seededRandom(0, 'replica', replica).normal());
  expect(Math.abs(mean(first))).toBeLessThan(0.04);
  expect(Math.abs(standardDeviation(first) - 1)).toBeLessThan(0.03);
  expect(Math.abs(mean(first.slice(1).map((value, i) => value * first[i])))).toBeLessThan(0.04);
});

it.each([
  [0.4406868, 2.1e-5, '0.440687(21)'],
  [-1.7512, 0.0996, '-1.75(10)'],
  [12.34, 1.26, '12.3(1.3)'],
  [1234.4, 56, '1234(56)'],
  [1.2512e-7, 1.2e-8, '1.25(12)e-7'],
  [-0.00004, 0.012, '0.000(12)'],
])('rounds %d by an error of %d', (value, error, text) => expect(withError(value, error)).toBe(text));
