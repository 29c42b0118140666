// Transport properties, made dimensionless with the distance between molecules and their thermal speed.
import { AVOGADRO, BOLTZMANN } from './units.js';

export const PROPERTIES = ['viscosity', 'conductivity', 'diffusion'] as const;
export type Property = (typeof PROPERTIES)[number];

export const SYMBOLS: Record<Property, string> = { viscosity: 'η', conductivity: 'λ', diffusion: 'D' };

/** A state of the fluid, in K and mol/m³, with s = -s_res/R. */
export interface State {
  readonly temperature: number;
  readonly density: number;
  readonly s: number;
}

/** A state, and the property there in SI units. */
export interface Measurement extends State {
  readonly value: number;
}

/**
 * What a property is multiplied by to fall on one curve against s. With number density n and molecular mass m, it is
 * s^(2/3) times n^(-2/3) (m kT)^(-1/2) for η, n^(-2/3) (m/kT)^(1/2) / k for λ, and n^(1/3) (m/kT)^(1/2) for D.
 * The s^(2/3) keeps the curve finite in the dilute gas.
 */
export function scaleFactor(property: Property, { temperature, density, s }: State, molarMass: number): number {
  const [n, m, kT] = [density * AVOGADRO, molarMass / AVOGADRO, BOLTZMANN * temperature];
  const factors = {
    viscosity: n ** (-2 / 3) / Math.sqrt(m * kT),
    conductivity: (n ** (-2 / 3) * Math.sqrt(m / kT)) / BOLTZMANN,
    diffusion: n ** (1 / 3) * Math.sqrt(m / kT),
  };
  return s ** (2 / 3) * factors[property];
}
