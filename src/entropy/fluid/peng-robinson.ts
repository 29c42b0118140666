import { InputError } from '../../base/errors.js';
import { GAS_CONSTANT as R } from '../units.js';
import { pairSum, weightedSum, type Composition, type ResidualEnergy } from './equation.js';
import type { Substance } from './substances.js';

function constantsOf(substance: Substance): { b: number; rootOfA: (T: number) => number } {
  const { name, criticalTemperature: Tc, criticalPressure: pc, acentricFactor: omega } = substance;
  if (Tc === undefined || pc === undefined || omega === undefined) {
    throw new InputError(
      `Peng-Robinson needs the critical temperature and pressure of ${name}, and its acentric factor`,
    );
  }
  const kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega ** 2;
  return {
    b: (0.0777960739 * R * Tc) / pc,
    rootOfA: (T) => R * Tc * Math.sqrt(0.4572355289 / pc) * Math.abs(1 + kappa * (1 - Math.sqrt(T / Tc))),
  };
}

/**
 * Peng and Robinson (1976): p = RT/(v - b) - a(T)/(v² + 2bv - b²).
 * In a mixture, b = Σ xᵢbᵢ and a = Σ Σ xᵢxⱼ (1 - kᵢⱼ) √(aᵢaⱼ).
 */
export function pengRobinson({ components, fractions: x, kij }: Composition): ResidualEnergy {
  const constants = components.map(constantsOf);
  const b = weightedSum(x, (i) => constants[i].b);

  return (T, density) => {
    const roots = constants.map(({ rootOfA }) => rootOfA(T));
    const a = pairSum(x, (i, j) => (1 - kij[i][j]) * roots[i] * roots[j]);
    const packing = b * density;
    const attraction = Math.log1p((1 + Math.SQRT2) * packing) - Math.log1p((1 - Math.SQRT2) * packing);
    return -Math.log1p(-packing) - (a * attraction) / (2 * Math.SQRT2 * b * R * T);
  };
}
