// A made-up table, so that the example runs with no file. Its curves have a plausible shape, and describe no real fluid.
import { normal, randomStream } from '../simulators/random.js';
import type { EquationOfState, Fluid } from './equation-of-state.js';
import { scaleFactor, type Property } from './properties.js';
import { stateAt } from './state.js';
import type { Table } from './table.js';

/** The logarithm of each scaled property. None is a polynomial. */
const TRUE_CURVES: Record<Property, (s: number) => number> = {
  viscosity: (s) => Math.log(0.27 + 0.35 * Math.expm1(0.7 * s)),
  conductivity: (s) => Math.log(3 + 2 * s + 0.6 * s ** 2),
  diffusion: (s) => Math.log(0.35) - 0.5 * (Math.hypot(s, 2) - 2),
};

const NOISE = 0.02;
/** In units of the critical temperature and pressure. */
const TEMPERATURES = [0.5, 0.6, 0.7, 0.8, 0.9, 1.05, 1.2, 1.5];
const PRESSURES = [0.1, 0.7, 1.5, 3, 10];

export function syntheticTable(property: Property, fluid: Fluid, energy: EquationOfState, seed: number): Table {
  const uniform = randomStream(seed, property);
  const measurements = TEMPERATURES.flatMap((T) =>
    PRESSURES.map((p) => {
      const conditions = { temperature: T * fluid.criticalTemperature, pressure: p * fluid.criticalPressure };
      const state = stateAt(energy, conditions, 'the synthetic table');
      const scaled = Math.exp(TRUE_CURVES[property](state.s) + NOISE * normal(uniform));
      return { ...state, value: scaled / scaleFactor(property, state, fluid.molarMass) };
    }),
  );
  const notes = [`These are not measurements: they are a made-up curve with ${100 * NOISE}% of noise.`];
  return { name: 'synthetic data', property, measurements, notes };
}
