// Schmitt, Hasse and Stephan, J. Mol. Liq. 395, 123811 (2024). With x = s/m, for m segments in a molecule,
//   y = Y⁺ [W/Y₀⁺(T) + (1 - W)/min Y₀⁺],   W = 1/(1 + exp(20 (x - 0.5))),
//   f = (a0 + aln ln(1 + x) + a1 x + a2 x² + a3 x³) / (1 + g₁ ln(1 + x) + g₂ x).
// y is f for the conductivity, and exp f for the others. Y₀⁺ is the Y⁺ of the dilute gas, where y = 1.
import { InputError } from '../../base/errors.js';
import { sum } from '../../numeric/statistics.js';
import { ternaryMinimum } from '../calculus.js';
import { entropyAt, weightedSum } from '../fluid/equation.js';
import { pureFluids, type Fluid, type State } from '../fluid/fluid.js';
import { AVOGADRO, BOLTZMANN, type Property } from '../units.js';
import { meanCoefficient, plusFactor, SYMBOLS, type Family } from './curve.js';
import { diluteGas, wilke } from './dilute-gas.js';

/** g₁ and g₂, which the paper fits to the Lennard-Jones fluid. */
const UNIVERSAL = { viscosity: [-1.6386, 1.3923], conductivity: [-1.9107, 1.0725], diffusion: [0.6632, 9.4714] };
/** kTc/ε and pc σ³/ε of the Lennard-Jones fluid, by which a critical point gives σ and ε. */
const LENNARD_JONES = { Tc: 1.321, pc: 0.129 };
const CROSSOVER = { at: 0.5, steepness: 20 };

const NUMERATOR: Readonly<Record<string, (x: number) => number>> = {
  a0: () => 1,
  aln: Math.log1p,
  a1: (x) => x,
  a2: (x) => x ** 2,
  a3: (x) => x ** 3,
};

/** The limit of s/n in a thin gas, B + T dB/dT, in m³. It is extrapolated from 1 and 2 mol/m³. */
const entropyVolume = ({ energy }: Fluid, T: number): number =>
  (2 * entropyAt(energy, T, 1) - entropyAt(energy, T, 2) / 2) / AVOGADRO;

/** Y₀⁺ of a pure fluid against the temperature, and its least value. */
function diluteLimit(pure: Fluid, property: Property): { at: (T: number) => number; least: number } {
  const { T: Tc, p: pc } = pure.criticalPoint();
  const epsilon = Tc / LENNARD_JONES.Tc;
  const sigma = Math.cbrt((LENNARD_JONES.pc * epsilon * BOLTZMANN) / pc);
  const at = (T: number): number => diluteGas(property, { sigma, epsilon }, T) * entropyVolume(pure, T) ** (2 / 3);
  // PC-SAFT has the minimum near 2 Tc. By a cubic equation Y₀⁺ may only fall, and its value at Tc then stands in.
  const [low, high] = [0.7 * Tc, 4 * Tc];
  const place = ternaryMinimum(at, low, high);
  return { at, least: at(place > 1.01 * low && place < 0.99 * high ? place : Tc) };
}

export const framework: Family = {
  defaults: (property) => ({ a0: property === 'conductivity' ? 1 : 0, aln: 0, a1: 0, a2: 0, a3: 0 }),

  curve(fluid, property, coefficients) {
    if (property === 'diffusion' && fluid.components.length > 1) {
      throw new InputError('the framework model of diffusion is for pure fluids only');
    }
    const limits = pureFluids(fluid).map((pure) => diluteLimit(pure, property));
    const minima = limits.map(({ least }) => least);
    const least = wilke(fluid, minima);
    const m = fluid.eos === 'pc-saft' ? weightedSum(fluid.fractions, (i) => fluid.components[i].pcSaft?.[0] ?? 1) : 1;
    const factor = (state: State): number => {
      const W = 1 / (1 + Math.exp(CROSSOVER.steepness * (state.s / m - CROSSOVER.at)));
      const dilute = limits.map(({ at }) => at(state.T));
      return plusFactor(property, state, fluid.molarMass) * (W / wilke(fluid, dilute) + (1 - W) / least);
    };
    const [g1, g2] = UNIVERSAL[property];
    const term = (name: string, x: number): number => NUMERATOR[name](x) / (1 + g1 * Math.log1p(x) + g2 * x);
    const series = (x: number): number =>
      sum(Object.keys(NUMERATOR).map((name) => meanCoefficient(fluid, coefficients[name]) * term(name, x)));
    const isLogarithmic = property !== 'conductivity';
    return {
      x: ({ s }) => s / m,
      y: (value, state) => value * factor(state),
      value: (y, state) => y / factor(state),
      f: isLogarithmic ? (x) => Math.exp(series(x)) : series,
      isLogarithmic,
      labels: ['$s$/$m$ = −$s$_{res}/($m R$)', `Scaled ${property} ${SYMBOLS[property]}^{s}`],
      term,
    };
  },
};
