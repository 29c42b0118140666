// Two curves for ln Y⁺ against s that know nothing of the dilute gas: a polynomial and a network.
import { recordOf } from '../../base/records.js';
import { range, sum } from '../../numeric/statistics.js';
import type { Fluid } from '../fluid/fluid.js';
import type { Property } from '../units.js';
import { meanCoefficient, plusFactor, SYMBOLS, type Curve, type Family } from './curve.js';

export const HIGHEST_DEGREE = 8;
/** The hidden units of the network, by their numbers. */
export const HIDDEN_UNITS = [1, 2, 3, 4, 5, 6];

export function plusCurve({ molarMass }: Fluid, property: Property, logarithm: (s: number) => number): Curve {
  return {
    x: ({ s }) => s,
    y: (value, state) => value * plusFactor(property, state, molarMass),
    value: (y, state) => y / plusFactor(property, state, molarMass),
    f: (s) => Math.exp(logarithm(s)),
    isLogarithmic: true,
    labels: ['$s$ = −$s$_{res}/$R$', `Scaled ${property} ${SYMBOLS[property]}^{+}`],
  };
}

export const polynomialNames = (degree: number): string[] => range(degree + 1).map((power) => `c${power}`);

/** ln Y⁺ = c0 + c1 s + c2 s² + … */
export const polynomial: Family = {
  defaults(_, given) {
    const degree = polynomialNames(HIGHEST_DEGREE).findLastIndex((name) => given.includes(name));
    return recordOf(polynomialNames(Math.max(1, degree)), () => 0);
  },
  curve(fluid, property, coefficients) {
    const names = polynomialNames(HIGHEST_DEGREE);
    const term = (name: string, s: number): number => s ** names.indexOf(name);
    const series = (s: number): number =>
      sum(Object.entries(coefficients).map(([name, value]) => meanCoefficient(fluid, value) * term(name, s)));
    return { ...plusCurve(fluid, property, series), term };
  },
};

/** ln Y⁺ = v0 + Σⱼ vⱼ tanh(wⱼ s + bⱼ). */
export const network: Family = {
  defaults: () => recordOf(['v0', ...HIDDEN_UNITS.flatMap((j) => [`v${j}`, `w${j}`, `b${j}`])], () => NaN),
  curve(fluid, property, coefficients) {
    const c = (name: string): number => meanCoefficient(fluid, coefficients[name]);
    const unit = (j: number, s: number): number => c(`v${j}`) * Math.tanh(c(`w${j}`) * s + c(`b${j}`));
    return plusCurve(fluid, property, (s) => c('v0') + sum(HIDDEN_UNITS.map((j) => unit(j, s))));
  },
};
