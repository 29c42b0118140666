// Chapman and Enskog's theory of a thin gas of Lennard-Jones particles, to first order.
import { dot, sum } from '../../numeric/statistics.js';
import { powerSeries } from '../calculus.js';
import type { Fluid } from '../fluid/fluid.js';
import type { Property } from '../units.js';

/** A Lennard-Jones particle: σ in m, and ε/k in K. */
export interface Particle {
  readonly sigma: number;
  readonly epsilon: number;
}

/**
 * The collision integrals Ω(1,1) and Ω(2,2) of Kim and Monroe, J. Comput. Phys. 273, 358 (2014): a series in 1/T* plus
 * one in ln T*, for T* = kT/ε from 0.3 to 400.
 */
const OMEGA_11 = {
  inverse: [-1.1036729, 2.6431984, 0.0060432255, -0.15158773, 0.054237938, -0.0090468682, 6.1742007e-4],
  logarithm: [0, 1.6690746, -0.6914589, 0.15502132, -0.020642189, 0.0015402077, -4.9729535e-5],
};
const OMEGA_22 = {
  inverse: [-0.92032979, 2.3508044, 0.50110649, -0.47193769, 0.15806367, -0.026367184, 0.0018120118],
  logarithm: [0, 1.6330213, -0.69795156, 0.16096572, -0.02210944, 0.0017031434, -5.6699986e-5],
};
const COLDEST = 0.3;
const HARD_SPHERES = { viscosity: 5 / 16, conductivity: 75 / 64, diffusion: 3 / 8 };

/** Below the range of the series, Ω goes on as T*^(-1/3), the law of the potential's r⁻⁶ tail. */
export function collisionIntegral(property: Property, reduced: number): number {
  if (reduced < COLDEST) return collisionIntegral(property, COLDEST) * Math.cbrt(COLDEST / reduced);
  const { inverse, logarithm } = property === 'diffusion' ? OMEGA_11 : OMEGA_22;
  return powerSeries(inverse, 1 / reduced) + powerSeries(logarithm, Math.log(reduced));
}

/** In 1/m²: η₀/√(m kT), or λ₀ √(m/kT)/k without the molecule's inner motion, or n D₀ √(m/kT). */
export function diluteGas(property: Property, { sigma, epsilon }: Particle, T: number): number {
  return HARD_SPHERES[property] / (Math.sqrt(Math.PI) * sigma ** 2 * collisionIntegral(property, T / epsilon));
}

/**
 * Wilke's rule for the viscosity of a mixture of gases, which is Mason and Saxena's for its conductivity:
 * Σᵢ xᵢYᵢ / Σⱼ xⱼφᵢⱼ, with φᵢⱼ = [1 + (Wᵢ/Wⱼ)^(1/2) (Mⱼ/Mᵢ)^(1/4)]² / [8 (1 + Mᵢ/Mⱼ)]^(1/2). W is Y unless it is given.
 */
export function wilke({ components, fractions: x }: Fluid, Y: readonly number[], W = Y): number {
  const M = components.map(({ molarMass }) => molarMass);
  const phi = (i: number): number[] =>
    M.map((_, j) => (1 + Math.sqrt(W[i] / W[j]) * (M[j] / M[i]) ** 0.25) ** 2 / Math.sqrt(8 * (1 + M[i] / M[j])));
  return sum(x.map((share, i) => (share * Y[i]) / dot(x, phi(i))));
}
