import type { EquationOfState, Fluid } from './equation-of-state.js';
import { GAS_CONSTANT as R } from './units.js';

/**
 * Peng and Robinson (1976): p = RT/(v - b) - a(T)/(v² + 2bv - b²).
 * A module for `--eos` has a default export like this one.
 */
export default function pengRobinson(fluid: Fluid): EquationOfState {
  const { criticalTemperature: Tc, criticalPressure: pc, acentricFactor: omega } = fluid;
  const b = (0.0777960739 * R * Tc) / pc;
  const kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega ** 2;

  return (T, density) => {
    const a = ((0.4572355289 * (R * Tc) ** 2) / pc) * (1 + kappa * (1 - Math.sqrt(T / Tc))) ** 2;
    const packing = b * density;
    const attraction = Math.log1p((1 + Math.SQRT2) * packing) - Math.log1p((1 - Math.SQRT2) * packing);
    return -Math.log1p(-packing) - (a * attraction) / (2 * Math.SQRT2 * b * R * T);
  };
}
