import { checkChoice, checkPositive } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { rounded } from '../../base/rounding.js';
import { range, sum } from '../../numeric/statistics.js';
import { checkNumbers } from '../check.js';
import { GAS_CONSTANT, inSi } from '../units.js';
import { entropyAt, pressureAt, weightedSum, type EquationOfState, type ResidualEnergy } from './equation.js';
import { criticalPointOf, Isotherm, PHASES, type Phase } from './isotherm.js';
import { pcSaft } from './pc-saft.js';
import { pengRobinson } from './peng-robinson.js';
import { isStable } from './stability.js';
import { toSubstance, type Substance } from './substances.js';

const EQUATIONS = { 'pc-saft': pcSaft, 'peng-robinson': pengRobinson };

/** Options of `Fluid`. */
export interface FluidOptions {
  /** Default `pc-saft` if every component has its constants, and otherwise `peng-robinson`. */
  readonly eos?: 'pc-saft' | 'peng-robinson' | EquationOfState;
  /** The mole fractions of a mixture. */
  readonly fractions?: readonly number[];
  /** The binary interaction parameters of a mixture, in the order k₁₂, k₁₃, …, k₂₃, …. Default 0. */
  readonly kij?: readonly number[];
}

/** What is known of a state. A number is in SI and molar units; a text carries its own unit, as in `'1 bar'`. */
export interface Conditions {
  readonly temperature: number | string;
  /** Give this or the density. */
  readonly pressure?: number | string;
  readonly density?: number | string;
  /** Which density a pressure stands for. Default: that of the stable phase. */
  readonly phase?: Phase;
  /** The residual entropy, in place of that of the equation of state. */
  readonly entropy?: number | string;
}

/** A state of a fluid, in K, Pa and mol/m³. */
export interface State {
  readonly T: number;
  readonly p: number;
  readonly density: number;
  /** -s_res/R, against the ideal gas at the same temperature and density. */
  readonly s: number;
}

/** Fractions such as 0.333, 0.333, 0.333 are taken as meant. */
function moleFractions(count: number, given: readonly number[] | undefined): number[] {
  if (given === undefined && count > 1) throw new InputError('a mixture needs its mole fractions');
  const fractions = checkNumbers('the mole fractions', given ?? [1], count);
  const total = sum(fractions);
  if (fractions.some((share) => share < 0) || Math.abs(total - 1) > 0.002) {
    throw new InputError(`the mole fractions must add up to 1, and none be negative, but they are ${fractions}`);
  }
  return fractions.map((share) => share / total);
}

/** The symmetric matrix whose upper triangle is the list. */
function interactions(count: number, list: readonly number[]): number[][] {
  const place = (i: number, j: number): number => (i * (2 * count - i - 1)) / 2 + j - i - 1;
  return range(count).map((i) => range(count).map((j) => (i === j ? 0 : list[place(Math.min(i, j), Math.max(i, j))])));
}

/** A substance or a mixture of fixed composition, with its equation of state. */
export class Fluid {
  /** As in `butane`, or `0.3 hexane + 0.7 decane`. */
  readonly name: string;
  readonly components: readonly Substance[];
  readonly fractions: readonly number[];
  readonly kij: readonly number[];
  readonly eos: NonNullable<FluidOptions['eos']>;
  /** In kg/mol. */
  readonly molarMass: number;
  /** a_res/RT at a temperature and a density. */
  readonly energy: ResidualEnergy;
  #critical: ReturnType<typeof criticalPointOf>;

  /** Takes the name of a common fluid, the constants of another, or a list of either. */
  constructor(components: string | Substance | readonly (string | Substance)[], options: FluidOptions = {}) {
    this.components = [components].flat().map(toSubstance);
    const count = this.components.length;
    if (count === 0) throw new InputError('a fluid needs at least one component');
    if (count === 1 && options.kij?.length) throw new InputError('only a mixture takes kij');
    const pairs = (count * (count - 1)) / 2;
    this.fractions = moleFractions(count, options.fractions);
    this.kij = checkNumbers('kij, with one for each pair,', options.kij ?? new Array(pairs).fill(0), pairs);
    this.eos = options.eos ?? (this.components.every((one) => one.pcSaft) ? 'pc-saft' : 'peng-robinson');
    if (typeof this.eos !== 'function') checkChoice('the equation of state', this.eos, Object.keys(EQUATIONS));
    const parts = this.components.map(({ name }, i) => `${rounded(this.fractions[i], 4)} ${name}`);
    this.name = count > 1 ? parts.join(' + ') : this.components[0].name;
    this.molarMass = weightedSum(this.fractions, (i) => this.components[i].molarMass);
    this.energy = this.#energyAt(this.fractions);
    if (typeof this.energy !== 'function' || !Number.isFinite(this.energy(300, 1))) {
      throw new InputError(
        `the equation of state gives no number for ${this.name}; it must be (fluid) => (T, density) => a_res/RT`,
      );
    }
  }

  #energyAt(fractions: readonly number[]): ResidualEnergy {
    const { name, components, eos } = this;
    const molarMass = weightedSum(fractions, (i) => components[i].molarMass);
    const whole = components.length > 1 ? { name, molarMass } : components[0];
    const kij = interactions(components.length, this.kij);
    return (typeof eos === 'function' ? eos : EQUATIONS[eos])({ ...whole, components, fractions, kij });
  }

  #positive(quantity: 'temperature' | 'pressure' | 'density', given: number | string): number {
    const what = quantity === 'temperature' ? 'the temperature in K' : `the ${quantity}`;
    return checkPositive(what, inSi(quantity, given, this.molarMass));
  }

  #densityAt(T: number, p: number, phase: Phase | undefined): number {
    const density = new Isotherm(this.energy, T).densityAt(p, phase && checkChoice('the phase', phase, PHASES));
    if (density !== undefined) return density;
    throw new InputError(
      `the equation of state has no ${phase ?? 'fluid'} of ${this.name} at ${rounded(T, 5)} K and ${rounded(p, 5)} Pa`,
    );
  }

  /** Fills in from the equation of state what the conditions leave open. */
  state({ temperature, pressure, density: given, phase, entropy }: Conditions): State {
    if ((pressure === undefined) === (given === undefined)) {
      throw new InputError('a state needs a temperature, and either a pressure or a density');
    }
    if (phase && given !== undefined) throw new InputError('a density settles the phase, so give only one of them');
    const T = this.#positive('temperature', temperature);
    const known = pressure === undefined ? undefined : this.#positive('pressure', pressure);
    const density = known ? this.#densityAt(T, known, phase) : this.#positive('density', given ?? NaN);
    const p = known ?? pressureAt(this.energy, T, density);
    if (entropy !== undefined) {
      const s = -inSi('entropy', entropy, this.molarMass) / GAS_CONSTANT;
      if (s > 0 && s < Infinity) return { T, p, density, s };
      throw new InputError(`s = -s_res/R is ${s}, and must be above 0; if s itself was given, its unit is minus-R`);
    }
    const s = entropyAt(this.energy, T, density);
    if (s > 0 && Number.isFinite(s + p)) return { T, p, density, s };
    throw new InputError(
      `the equation of state does not reach ${rounded(density, 5)} mol/m3 (${rounded(density * this.molarMass, 5)} kg/m3) at ${rounded(T, 5)} K; check the unit and the fluid`,
    );
  }

  /** False if the fluid would boil, condense or separate, by its equation of state. */
  isStable(state: State): boolean {
    return isStable((fractions) => this.#energyAt(fractions), this.fractions, state);
  }

  #checkPure(what: string): void {
    if (this.components.length > 1) throw new InputError(`${what} is found only for a pure fluid`);
  }

  /** The liquid and the gas of a pure fluid that coexist at a temperature. Their `p` is the vapour pressure. */
  saturation(temperature: number | string): Record<Phase, State> {
    this.#checkPure('the vapour pressure');
    const T = this.#positive('temperature', temperature);
    const isotherm = new Isotherm(this.energy, T);
    if (!isotherm.hasLoop) throw new InputError(`${this.name} has only one phase at ${rounded(T, 5)} K`);
    const pressure = isotherm.vapourPressure();
    const [liquid, gas] = PHASES.map((phase) => this.state({ temperature: T, pressure, phase }));
    return { liquid, gas };
  }

  /** That of the equation of state, for a pure fluid. PC-SAFT's lies a few percent above the measured temperature. */
  criticalPoint(): State {
    this.#checkPure('the critical point');
    const point = (this.#critical ??= criticalPointOf(this.energy));
    if (!point) throw new InputError(`the equation of state has no critical point for ${this.name}`);
    return { ...point, s: entropyAt(this.energy, point.T, point.density) };
  }
}

/** Each component by itself. */
export const pureFluids = (fluid: Fluid): Fluid[] =>
  fluid.components.length === 1 ? [fluid] : fluid.components.map((one) => new Fluid(one, { eos: fluid.eos }));

/** Whether two fluids give the same states. */
export const isSameFluid = (a: Fluid, b: Fluid): boolean =>
  a.molarMass === b.molarMass && a.energy(300, 100) === b.energy(300, 100);

export function equationName({ eos }: Fluid): string {
  return typeof eos === 'function' ? 'your own equation of state' : eos === 'pc-saft' ? 'PC-SAFT' : 'Peng-Robinson';
}
