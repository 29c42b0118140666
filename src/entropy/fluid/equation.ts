// An equation of state is one function. The entropy, the pressure and their slopes all follow from it.
import { logDerivative } from '../calculus.js';
import { GAS_CONSTANT } from '../units.js';
import type { Substance } from './substances.js';

/** The residual Helmholtz energy over RT, at T in K and a density in mol/m³. NaN if the fluid cannot be that dense. */
export type ResidualEnergy = (temperature: number, density: number) => number;

/** What a fluid is made of. That of a pure fluid also has the constants of its substance. */
export interface Composition extends Substance {
  readonly components: readonly Substance[];
  /** The mole fraction of each component. */
  readonly fractions: readonly number[];
  /** For each pair of components, by what share their attraction falls short of the geometric mean. */
  readonly kij: readonly (readonly number[])[];
}

/** An equation of state of your own: `(fluid) => (T, density) => a_res/RT`. */
export type EquationOfState = (fluid: Composition) => ResidualEnergy;

/** The relative step for the derivative of what is itself a difference. */
export const SECOND_STEP = 1e-4;

/** s = -s_res/R = a + T ∂a/∂T, against the ideal gas at the same temperature and density. */
export const entropyAt = (energy: ResidualEnergy, T: number, density: number): number =>
  energy(T, density) + logDerivative((t) => energy(t, density), T);

/** p = ρRT (1 + ρ ∂a/∂ρ). */
export const pressureAt = (energy: ResidualEnergy, T: number, density: number): number =>
  density * GAS_CONSTANT * T * (1 + logDerivative((rho) => energy(T, rho), density));

/** ∂p/∂ρ at constant temperature. Where it is negative, a fluid falls apart into two phases. */
export const pressureSlopeAt = (energy: ResidualEnergy, T: number, density: number): number =>
  logDerivative((rho) => pressureAt(energy, T, rho), density, SECOND_STEP) / density;

/** Σᵢ xᵢ term(i). */
export const weightedSum = (x: readonly number[], term: (i: number) => number): number =>
  x.reduce((total, share, i) => total + share * term(i), 0);

/** Σᵢ Σⱼ xᵢ xⱼ term(i, j). */
export function pairSum(x: readonly number[], term: (i: number, j: number) => number): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) for (let j = 0; j < x.length; j++) total += x[i] * x[j] * term(i, j);
  return total;
}
