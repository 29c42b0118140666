import { monomials } from '../../numeric/polynomial-design.js';
import { solveByQr } from '../../numeric/qr.js';
import { range } from '../../numeric/statistics.js';
import type { Cloud } from '../cloud.js';
import type { QualitySettings } from '../settings.js';

/** y less the least-squares polynomial P(x), or P(x) + mix·Q(x), with weights 1/errors². */
function residuals({ count, x, y, mix }: Cloud, degree: number, errors: Float64Array): Float64Array {
  const [centre, width] = [(x[0] + x[count - 1]) / 2, (x[count - 1] - x[0]) / 2];
  const u = x.map((value) => (value - centre) / width);
  const powers = range(degree + 1);
  const exponents = mix ? powers.flatMap((power) => [[power], [power, 1]]) : powers.map((power) => [power]);
  const columns = monomials(mix ? [u, mix] : [u], exponents);
  const misses = new Float64Array(count);
  for (const column of columns) for (let i = 0; i < count; i++) column[i] /= errors[i];
  for (let i = 0; i < count; i++) misses[i] = y[i] / errors[i];
  const { coefficients } = solveByQr(columns, misses);
  for (let i = 0; i < count; i++) {
    let fitted = 0;
    for (let power = degree; power >= 0; power--) {
      fitted =
        fitted * u[i] + (mix ? coefficients[2 * power] + mix[i] * coefficients[2 * power + 1] : coefficients[power]);
    }
    misses[i] = y[i] - fitted;
  }
  return misses;
}

/**
 * The sum of the squared residuals r about a polynomial. `chi2` weights the fit by 1/dy² and sums r²/dy². `plain` and
 * `relative` weight it by 1/dA², as FiniteSizeScaling.jl's examples do, and sum r² and r²/y².
 * Where the parameters can shrink y, `plain` carries r back to the units of A, which they cannot shrink.
 */
export function polynomialQuality(
  cloud: Cloud,
  { degree, score }: Pick<QualitySettings, 'degree' | 'score'>,
  canShrink: boolean,
): number {
  const { count, y, dy, dA } = cloud;
  const misses = residuals(cloud, degree, score === 'chi2' ? dy : dA);
  let total = 0;
  for (let i = 0; i < count; i++) {
    const unit = score === 'chi2' ? dy[i] : score === 'relative' ? y[i] || dy[i] : canShrink ? dy[i] / dA[i] : 1;
    total += (misses[i] / unit) ** 2;
  }
  return total;
}

const HIGHEST_DEGREE = 16;

/** The degree that Schwarz's criterion prefers. The scatter is taken from the fit of highest degree. */
export function chooseDegree(cloud: Cloud): number {
  const outputs = cloud.mix ? 2 : 1;
  const highest = Math.max(1, Math.min(HIGHEST_DEGREE, Math.floor(cloud.count / (3 * outputs)) - 1));
  const chi2 = range(highest, 1).map((degree) => polynomialQuality(cloud, { degree, score: 'chi2' }, true));
  const variance = chi2[highest - 1] / (cloud.count - (highest + 1) * outputs);
  const costs = chi2.map((value, below) => value + variance * below * outputs * Math.log(cloud.count));
  return Math.max(0, costs.indexOf(Math.min(...costs))) + 1;
}
