import { bisect, ternaryMinimum } from '../calculus.js';
import { GAS_CONSTANT } from '../units.js';
import { pressureAt, pressureSlopeAt, type ResidualEnergy } from './equation.js';

/** One of the two branches of an isotherm below the critical temperature. */
export type Phase = 'liquid' | 'gas';
export const PHASES: readonly Phase[] = ['liquid', 'gas'];

/** In mol/m³: from nothing to beyond any liquid, in steps of 3% wherever a critical point may lie. */
const DENSITIES = [0];
for (let rho = 0.01; rho < 1e6; rho *= rho < 100 ? 1.25 : 1.03) DENSITIES.push(rho);

/** The pressure of a fluid of fixed composition against its density, at one temperature. */
export class Isotherm {
  /** At each of DENSITIES, up to the first at which the equation ends. That one has an infinite pressure. */
  readonly #pressures = [0];
  /** The top of the gas's branch, as a place in DENSITIES. -1 if the pressure rises all the way. */
  readonly #top: number;

  constructor(
    private readonly energy: ResidualEnergy,
    private readonly T: number,
  ) {
    const pressures = this.#pressures;
    while (pressures.length < DENSITIES.length && pressures.at(-1) !== Infinity) {
      const p = pressureAt(energy, T, DENSITIES[pressures.length]);
      pressures.push(Number.isNaN(p) ? Infinity : p);
    }
    this.#top = pressures.findIndex((p, at) => pressures[at + 1] < p);
  }

  /** Whether gas and liquid differ at this temperature. */
  get hasLoop(): boolean {
    return this.#top >= 0;
  }

  phaseAt(density: number): Phase | 'supercritical' {
    return !this.hasLoop ? 'supercritical' : density < DENSITIES[this.#top + 1] ? 'gas' : 'liquid';
  }

  /** The density at which the pressure rises through p, between two neighbours of DENSITIES. */
  #root(p: number, at: number): number | undefined {
    const pressure = (rho: number): number => pressureAt(this.energy, this.T, rho);
    const root = bisect((rho) => pressure(rho) < p, DENSITIES[at], DENSITIES[at + 1]);
    return Number.isNaN(pressure(root)) ? undefined : root;
  }

  /**
   * The gas lies on the first rising branch, and the liquid on the last that reaches p: equations with many terms have
   * other branches in between. With no loop, both are the one root.
   */
  #branch(p: number, phase: Phase): number | undefined {
    const crosses = (below: number, at: number): boolean => below < p && p <= this.#pressures[at + 1];
    const at = phase === 'gas' ? this.#pressures.findIndex(crosses) : this.#pressures.findLastIndex(crosses);
    const isRight = !this.hasLoop || at < this.#top === (phase === 'gas');
    return at >= 0 && isRight ? this.#root(p, at) : undefined;
  }

  /** The density of a phase at a pressure, if it has one. With no phase, that of the one with less Gibbs energy. */
  densityAt(p: number, phase?: Phase): number | undefined {
    if (phase || !this.hasLoop) return this.#branch(p, phase ?? 'gas');
    const [liquid, gas] = PHASES.map((one) => this.#branch(p, one));
    if (liquid === undefined || gas === undefined) return liquid ?? gas;
    const gibbs = (rho: number): number => this.energy(this.T, rho) + Math.log(rho) + p / (rho * GAS_CONSTANT * this.T);
    return gibbs(liquid) < gibbs(gas) ? liquid : gas;
  }

  /** The pressure above which the liquid is the stable phase. The isotherm must have a loop. */
  vapourPressure(): number {
    const isGas = (p: number): boolean => this.phaseAt(this.densityAt(p) ?? Infinity) === 'gas';
    let high = this.#pressures[this.#top];
    while (high > 1e-100 && !isGas(high / 10)) high /= 10;
    return bisect(isGas, high / 10, high);
  }

  /** The density at which the pressure rises least, or falls most. */
  flattestDensity(): number {
    const slopes = this.#pressures
      .slice(1)
      .map((p, at) => (p - this.#pressures[at]) / (DENSITIES[at + 1] - DENSITIES[at]));
    const at = Math.max(2, slopes.indexOf(Math.min(...slopes)));
    return ternaryMinimum((rho) => pressureSlopeAt(this.energy, this.T, rho), DENSITIES[at - 1], DENSITIES[at + 2]);
  }
}

/** Where the loop of the isotherms closes, if it does so between 1 and 10,000 K. */
export function criticalPointOf(energy: ResidualEnergy): { T: number; p: number; density: number } | undefined {
  const flattest = (T: number): number => new Isotherm(energy, T).flattestDensity();
  const isBelow = (T: number): boolean => pressureSlopeAt(energy, T, flattest(T)) < 0;
  const ratio = 1.5;
  let low = 300;
  while (low > 1 && !isBelow(low)) low /= ratio;
  while (low < 1e4 && isBelow(low * ratio)) low *= ratio;
  if (low <= 1 || low >= 1e4) return undefined;
  const T = bisect(isBelow, low, low * ratio);
  const density = flattest(T);
  return { T, p: pressureAt(energy, T, density), density };
}
