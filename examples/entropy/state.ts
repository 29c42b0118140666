import { InputError } from 'tfjs-fss';
import { densityAt, reducedEntropy, type EquationOfState } from './equation-of-state.js';
import type { State } from './properties.js';
import { GAS_CONSTANT } from './units.js';

/** What is known of a state, in SI units: a density or else a pressure, and perhaps the residual entropy. */
export interface Conditions {
  readonly temperature: number;
  readonly density?: number;
  readonly pressure?: number;
  readonly entropy?: number;
}

/** Fills in what is not known from the equation of state. `where` starts the message of a refusal. */
export function stateAt(energy: EquationOfState, conditions: Conditions, where: string): State {
  const { temperature, pressure = NaN, entropy } = conditions;
  const positive = (name: string, value: number, advice = 'check its unit'): number => {
    if (Number.isFinite(value) && value > 0) return value;
    throw new InputError(`${where}: ${name} is ${value}, and must be positive; ${advice}`);
  };
  positive('the temperature in K', temperature);
  const density = conditions.density ?? densityAt(energy, temperature, positive('the pressure', pressure));
  positive('the density', density);
  if (entropy !== undefined) {
    const s = positive('s = -s_res/R', -entropy / GAS_CONSTANT, 'if the column is s itself, its unit is minus-R');
    return { temperature, density, s };
  }
  const s = reducedEntropy(energy, temperature, density);
  const advice = `the equation of state does not reach ${density.toPrecision(5)} mol/m3; check the unit and the fluid`;
  return { temperature, density, s: positive('s = -s_res/R', s, advice) };
}
