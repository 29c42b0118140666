// What all models share: a property, in its natural units, is a function of the entropy alone.
import { dot } from '../../numeric/statistics.js';
import type { Fluid, State } from '../fluid/fluid.js';
import { AVOGADRO, BOLTZMANN, type Property } from '../units.js';

/** The coefficients of a model by name. In a mixture, each is one number for all components, or a list. */
export type Coefficients = Readonly<Record<string, number | readonly number[]>>;

/** A model as y = f(x), where x stands for the entropy and y for the property. */
export interface Curve {
  x(state: State): number;
  y(value: number, state: State): number;
  /** The inverse of `y`: the property in SI units. */
  value(y: number, state: State): number;
  f(x: number): number;
  /** Whether y is best seen on a logarithmic axis. */
  readonly isLogarithmic: boolean;
  /** The names of x and y on a plot. */
  readonly labels: readonly [x: string, y: string];
  /** If f, or ln f where `isLogarithmic`, is Σ coefficient · term: the term that a coefficient multiplies. */
  term?(name: string, x: number): number;
}

/** A kind of model. */
export interface Family {
  /** Every coefficient that goes with those given, and its default. NaN if it has none. */
  defaults(property: Property, given: readonly string[]): Record<string, number>;
  curve(fluid: Fluid, property: Property, coefficients: Coefficients): Curve;
}

export const SYMBOLS: Readonly<Record<Property, string>> = { viscosity: '$η$', conductivity: '$λ$', diffusion: '$D$' };

/**
 * What a property Y is multiplied by to give Y⁺. With number density n and molecular mass m, it is s^(2/3) times
 * n^(-2/3) (m kT)^(-1/2) for η, n^(-2/3) (m/kT)^(1/2) / k for λ, and n^(1/3) (m/kT)^(1/2) for D.
 * The s^(2/3) keeps Y⁺ finite in the dilute gas.
 */
export function plusFactor(property: Property, { T, density, s }: Omit<State, 'p'>, molarMass: number): number {
  const [n, m, kT] = [density * AVOGADRO, molarMass / AVOGADRO, BOLTZMANN * T];
  const factors = {
    viscosity: n ** (-2 / 3) / Math.sqrt(m * kT),
    conductivity: (n ** (-2 / 3) * Math.sqrt(m / kT)) / BOLTZMANN,
    diffusion: n ** (1 / 3) * Math.sqrt(m / kT),
  };
  return s ** (2 / 3) * factors[property];
}

/** A coefficient for each component. */
export function perComponent({ components }: Fluid, coefficient: Coefficients[string]): readonly number[] {
  return typeof coefficient === 'number' ? components.map(() => coefficient) : coefficient;
}

/** The mean of a coefficient over the mole fractions. */
export const meanCoefficient = (fluid: Fluid, coefficient: Coefficients[string]): number =>
  dot(fluid.fractions, perComponent(fluid, coefficient));
