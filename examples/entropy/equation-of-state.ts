// An equation of state is one function. The entropy, the pressure and the density at a pressure all follow from it.
import { InputError } from 'tfjs-fss';
import { GAS_CONSTANT } from './units.js';

/** A pure fluid, in SI units. */
export interface Fluid {
  readonly criticalTemperature: number;
  readonly criticalPressure: number;
  readonly acentricFactor: number;
  /** In kg/mol. */
  readonly molarMass: number;
}

/** The residual Helmholtz energy over RT, at T in K and a density in mol/m³. NaN if the fluid cannot be that dense. */
export type EquationOfState = (temperature: number, density: number) => number;

/** Above that of any liquid, in mol/m³. */
const GREATEST_DENSITY = 1e6;

/** x · df/dx, by a central difference. */
function logDerivative(f: (x: number) => number, x: number): number {
  const step = 1e-6;
  return (f(x * (1 + step)) - f(x * (1 - step))) / (2 * step);
}

/** s = -s_res/R = a + T ∂a/∂T, against the ideal gas at the same temperature and density. */
export function reducedEntropy(energy: EquationOfState, temperature: number, density: number): number {
  return energy(temperature, density) + logDerivative((T) => energy(T, density), temperature);
}

/** p = ρRT (1 + ρ ∂a/∂ρ). */
export function pressureAt(energy: EquationOfState, temperature: number, density: number): number {
  return density * GAS_CONSTANT * temperature * (1 + logDerivative((rho) => energy(temperature, rho), density));
}

/** The density of the stable phase: of those that give this pressure, the one with the least Gibbs energy. */
export function densityAt(energy: EquationOfState, temperature: number, pressure: number): number {
  const ideal = pressure / (GAS_CONSTANT * temperature);
  const isBelow = (density: number): boolean => pressureAt(energy, temperature, density) < pressure;
  const bisect = (low: number, high: number): number => {
    const middle = (low + high) / 2;
    if (high - low < 1e-13 * high) return low;
    return isBelow(middle) ? bisect(middle, high) : bisect(low, middle);
  };

  const roots: number[] = [];
  const ratio = 1.02;
  for (let low = Math.min(ideal / 100, 1); low > 0 && low < GREATEST_DENSITY; low *= ratio) {
    if (Number.isNaN(energy(temperature, low))) break;
    if (isBelow(low) && !isBelow(low * ratio)) roots.push(bisect(low, low * ratio));
  }
  if (roots.length === 0) {
    throw new InputError(`the equation of state has no density at ${temperature} K and ${pressure} Pa`);
  }
  const gibbs = (density: number): number => energy(temperature, density) + Math.log(density) + ideal / density;
  return roots.reduce((best, root) => (gibbs(root) < gibbs(best) ? root : best));
}
