/** A column counts as dependent once less than this share of it is left after the columns before it are taken out. */
const DEPENDENT = 1e-11;

interface LinearSolution {
  /** Zero for a column that depends on those before it. */
  readonly coefficients: Float64Array;
  /** Such columns. */
  readonly dependent: readonly number[];
  /** R·coefficients = Qᵀ·target. Entry (i, j) of R is triangle[j][i]. Meaningful only if no column is dependent. */
  readonly triangle: readonly Float64Array[];
}

/**
 * Minimises |Σ_j c_j·columns[j] - target|² by Householder reflections. Overwrites both arguments. A collapse calls
 * this thousands of times, and at 86 × 9 it takes a fifth of the time of ml-matrix.
 */
export function solveByQr(columns: readonly Float64Array[], target: Float64Array): LinearSolution {
  const n = target.length;
  const [kept, dependent]: number[][] = [[], []];
  columns.forEach((column, j) => {
    const row = kept.length;
    let [above, below] = [0, 0];
    for (let i = 0; i < row; i++) above += column[i] * column[i];
    for (let i = row; i < n; i++) below += column[i] * column[i];
    if (!(below > DEPENDENT ** 2 * (above + below))) return void dependent.push(j);
    const pivot = column[row] > 0 ? -Math.sqrt(below) : Math.sqrt(below);
    column[row] -= pivot;
    const scale = 1 / (pivot * column[row]);
    for (let k = j + 1; k <= columns.length; k++) {
      const other = k < columns.length ? columns[k] : target;
      let along = 0;
      for (let i = row; i < n; i++) along += column[i] * other[i];
      along *= scale;
      for (let i = row; i < n; i++) other[i] += along * column[i];
    }
    column[row] = pivot;
    kept.push(j);
  });
  const coefficients = new Float64Array(columns.length);
  for (let row = kept.length - 1; row >= 0; row--) {
    const column = columns[kept[row]];
    const coefficient = (coefficients[kept[row]] = target[row] / column[row]);
    for (let i = 0; i < row; i++) target[i] -= coefficient * column[i];
  }
  return { coefficients, dependent, triangle: columns };
}

/** The columns of R⁻¹. The coefficients' covariance is the sum of each one's outer product with itself. */
export function invertTriangle(triangle: LinearSolution['triangle']): Float64Array[] {
  return triangle.map((_, j) => {
    const inverse = new Float64Array(triangle.length);
    inverse[j] = 1;
    for (let row = j; row >= 0; row--) {
      inverse[row] /= triangle[row][row];
      for (let i = 0; i < row; i++) inverse[i] -= inverse[row] * triangle[row][i];
    }
    return inverse;
  });
}
