import { centred, combine, dots, eigen, transposed, type Matrix } from './matrix.js';

/** Predicts some traces from others. Both are rows of variables, with a column for each frame. */
export type Predictor = (inputs: Matrix) => Matrix;

/**
 * Ridge regression, B = (XXᵀ + λn)⁻¹XYᵀ on n frames. A `rank` keeps only that many leading directions of the fitted
 * outputs, which is reduced-rank regression. It leaves out the means, which no covariance sees.
 */
export function ridge(inputs: Matrix, outputs: Matrix): (penalty: number) => (rank?: number) => Predictor {
  const x = centred(inputs);
  const { values, vectors } = eigen(dots(x, x));
  const moments = dots(dots(outputs, x), vectors);
  return (penalty) => {
    const shrunk = moments.map((row) => row.map((value, j) => value / (values[j] + penalty * x[0].length)));
    const coefficients = combine(shrunk, vectors);
    let directions: Matrix | undefined;
    return (rank) => {
      if (rank === undefined) return (given) => combine(coefficients, given);
      const kept = (directions ??= eigen(dots(shrunk, moments)).vectors).slice(0, rank);
      return (given) => combine(transposed(kept), combine(combine(kept, coefficients), given));
    };
  };
}
