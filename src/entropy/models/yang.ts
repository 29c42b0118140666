// Yang, Xiao, Thol, Richter and Bell, Int. J. Thermophys. 43, 183 (2022) for the viscosity, and Yang, Kim, May and Bell,
// Ind. Eng. Chem. Res. 60, 13052 (2021) for the conductivity. What exceeds the dilute gas is scaled to Y⁺, and
//   n1 (s/ξ) + n2 (s/ξ)^1.5 + n3 (s/ξ)² + n4 (s/ξ)^2.5
// is ln(1 + η⁺), or λ⁺. A mixture takes the mean of this series over its mole fractions.
import { checkPositive } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { dot, sum } from '../../numeric/statistics.js';
import { logDerivative, powerSeries } from '../calculus.js';
import { entropyAt, pressureAt, pressureSlopeAt, SECOND_STEP } from '../fluid/equation.js';
import type { Fluid, State } from '../fluid/fluid.js';
import { criticalPointOf } from '../fluid/isotherm.js';
import { AVOGADRO, BOLTZMANN, GAS_CONSTANT as R } from '../units.js';
import { meanCoefficient, perComponent, plusFactor, SYMBOLS, type Coefficients, type Family } from './curve.js';
import { diluteGas, wilke } from './dilute-gas.js';
import { plusCurve } from './empirical.js';

const POWERS = [1, 1.5, 2, 2.5];
/** How much of the heat that a molecule holds within itself it carries along, in the rule of Chichester and Huber. */
const INNER_SHARE = 1.32;
/** Olchowy and Sengers' universal amplitude, and the ratio ν/γ of the critical exponents. */
const CRITICAL = { amplitude: 1.02, exponent: 0.63 / 1.239 };

/** The Lennard-Jones σ is in Å, and ε/k in K. */
const BASIC = { n1: NaN, n2: NaN, n3: NaN, n4: NaN, xi: 1, sigma: NaN, epsilon: NaN };
/** For the conductivity's critical enhancement: φ₀ in m, Γ, q_D in 1/m, T_ref in K, and the viscosity's n and ξ. */
const ENHANCEMENT = { phi0: NaN, gamma: NaN, qd: NaN, tref: NaN, eta1: NaN, eta2: NaN, eta3: NaN, eta4: NaN, etaxi: 1 };
const POSITIVE = ['xi', 'sigma', 'epsilon', 'phi0', 'gamma', 'qd', 'tref', 'etaxi'];

function series(fluid: Fluid, c: Coefficients, s: number, prefix: 'n' | 'eta'): number {
  const xi = perComponent(fluid, prefix === 'n' ? c.xi : c.etaxi);
  const terms = POWERS.map((power, k) =>
    perComponent(fluid, c[`${prefix}${k + 1}`]).map((n, i) => n * (s / xi[i]) ** power),
  );
  return sum(terms.map((term) => dot(fluid.fractions, term)));
}

/** η₀ of each component. */
function gasViscosities(fluid: Fluid, c: Coefficients, T: number): number[] {
  const [sigma, epsilon] = [perComponent(fluid, c.sigma), perComponent(fluid, c.epsilon)];
  return fluid.components.map(({ molarMass }, i) => {
    const particle = { sigma: 1e-10 * sigma[i], epsilon: epsilon[i] };
    return diluteGas('viscosity', particle, T) * Math.sqrt((molarMass / AVOGADRO) * BOLTZMANN * T);
  });
}

/** The ideal gas's cp of each component, in J/(mol K). */
function heatCapacities({ components }: Fluid, T: number): number[] {
  return components.map(({ name, heatCapacity }) => {
    if (!heatCapacity) throw new InputError(`Yang's conductivity needs the heat capacity of ${name} as an ideal gas`);
    return R * powerSeries(heatCapacity, T);
  });
}

/** λ₀ = (η₀/M) [15R/4 + 1.32 (cp - 5R/2)]. */
function gasConductivity(fluid: Fluid, c: Coefficients, T: number): number {
  const perMass = gasViscosities(fluid, c, T).map((eta, i) => eta / fluid.components[i].molarMass);
  const whole = heatCapacities(fluid, T).map((cp, i) => perMass[i] * (3.75 * R + INNER_SHARE * (cp - 2.5 * R)));
  return wilke(fluid, whole, perMass);
}

/**
 * The conductivity that critical fluctuations add, by Olchowy and Sengers (1989): 1.02 ρ cp kT (Ω - Ω₀)/(6π η φ).
 * The correlation length φ grows with what ∂ρ/∂p has above its background, which is taken at T_ref.
 */
function enhancement(fluid: Fluid, c: Coefficients): (state: State) => number {
  if (c.phi0 === undefined) return () => 0;
  const { energy, molarMass } = fluid;
  const critical = criticalPointOf(energy);
  if (!critical) throw new InputError(`the equation of state has no critical point for ${fluid.name}`);
  const [phi0, gamma, qd, tref] = [c.phi0, c.gamma, c.qd, c.tref].map((one) => meanCoefficient(fluid, one));

  return (state) => {
    const { T, density, s } = state;
    const slope = pressureSlopeAt(energy, T, density);
    const excess = 1 / slope - tref / T / pressureSlopeAt(energy, tref, density);
    if (!(excess > 0)) return 0;
    const phi = phi0 * ((critical.p * density * excess) / (gamma * critical.density ** 2)) ** CRITICAL.exponent;
    const byT = (f: typeof entropyAt): number => logDerivative((t) => f(energy, t, density), T, SECOND_STEP);
    const cv = dot(fluid.fractions, heatCapacities(fluid, T)) - R - R * byT(entropyAt);
    const cp = cv + byT(pressureAt) ** 2 / (T * density ** 2 * slope);
    const q = qd * phi;
    const omega = (1 - cv / cp) * Math.atan(q) + (cv / cp) * q;
    const omega0 = -Math.expm1(-1 / (1 / q + ((q * critical.density) / density) ** 2 / 3));
    const dense = Math.expm1(series(fluid, c, s, 'eta')) / plusFactor('viscosity', state, molarMass);
    const eta = wilke(fluid, gasViscosities(fluid, c, T)) + dense;
    const diffusivity = (CRITICAL.amplitude * BOLTZMANN * T) / (6 * Math.PI * eta * phi);
    return density * cp * diffusivity * (2 / Math.PI) * (omega - omega0);
  };
}

export const yang: Family = {
  defaults(property, given) {
    if (property === 'diffusion') throw new InputError("Yang's model gives the viscosity and the conductivity only");
    const isEnhanced = property === 'conductivity' && given.some((name) => !(name in BASIC));
    return isEnhanced ? { ...BASIC, ...ENHANCEMENT } : BASIC;
  },

  curve(fluid, property, c) {
    for (const name of POSITIVE) for (const value of [c[name] ?? []].flat()) checkPositive(name, value);
    const isViscosity = property === 'viscosity';
    const critical = enhancement(fluid, c);
    const background = (state: State): number =>
      isViscosity
        ? wilke(fluid, gasViscosities(fluid, c, state.T))
        : gasConductivity(fluid, c, state.T) + critical(state);
    const ofEntropy = (s: number): number => series(fluid, c, s, 'n');
    const plus = plusCurve(fluid, property, ofEntropy);
    const offset = isViscosity ? 1 : 0;
    return {
      x: plus.x,
      y: (value, state) => offset + plus.y(value - background(state), state),
      value: (y, state) => background(state) + plus.value(y - offset, state),
      f: isViscosity ? plus.f : ofEntropy,
      isLogarithmic: isViscosity,
      labels: [plus.labels[0], `Scaled ${property} ${isViscosity ? '1 + ' : ''}${SYMBOLS[property]}^{+}_{res}`],
    };
  },
};
