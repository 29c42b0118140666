// Weights that the user gives. They decide how much a point counts in a quality; its noise is still that of its error.
import { InputError } from '../base/errors.js';
import type { CriticalData, Series } from '../data/critical-data.js';
import { evaluateFormulas } from '../numeric/formula/evaluate.js';
import { namesIn } from '../numeric/formula/expression.js';
import { parseFormula } from '../numeric/formula/parse.js';
import { extent, gather } from '../numeric/statistics.js';
import type { Noise } from '../scaling/noise/noise.js';

function byFormula({ columns, count }: Series, text: string): Float64Array {
  const formula = parseFormula(text);
  const missing = namesIn(formula).find((name) => !Object.hasOwn(columns, name));
  if (missing === undefined) return evaluateFormulas([formula], columns, count, {})[0];
  throw new InputError(`the weights use "${missing}", but the columns are ${Object.keys(columns).join(', ')}`);
}

/** The weight of each row of each observable. */
export function weightsOf({ series }: CriticalData, given: string | ArrayLike<number>): Float64Array[] {
  const rowCount = Math.max(...series.map(({ rows }) => extent(rows)[1])) + 1;
  if (typeof given !== 'string' && given.length !== rowCount && given.length !== series[0].rowsGiven) {
    throw new InputError(`there are ${given.length ?? 'no'} weights, but the data has ${rowCount} rows`);
  }
  return series.map((one) => {
    const weights = typeof given === 'string' ? byFormula(one, given) : gather(given, one.rows);
    const wrong = weights.findIndex((weight) => !(weight > 0 && weight < Infinity));
    if (wrong < 0) return weights;
    throw new InputError(
      `the weight of data row ${one.rows[wrong] + 1} is ${weights[wrong]}, but a weight must be positive; leave rows out with --where`,
    );
  });
}

/** The noise under these weights, or under none. A weight w counts as an error of 1/√w would. */
export function underWeights(noise: Noise, weights: readonly Float64Array[] | null): Noise {
  const series = noise.series.map((one, k) => ({
    ...one,
    weighedBy: weights && weights[k].map((weight) => weight ** -0.5),
  }));
  return { ...noise, series };
}
