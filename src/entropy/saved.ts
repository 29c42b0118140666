import { InputError } from '../base/errors.js';
import { isRecord } from '../base/json-file.js';
import { checkNumbers } from './check.js';
import type { EquationOfState } from './fluid/equation.js';
import { Fluid, type FluidOptions } from './fluid/fluid.js';
import type { Substance } from './fluid/substances.js';

const KIND = 'tfjs-fss transport model';
const FORMAT = 1;

interface SavedFluid extends Omit<FluidOptions, 'eos'> {
  /** With their constants, so that a model outlives any change to the table of fluids. */
  readonly components: readonly Substance[];
  readonly eos: 'pc-saft' | 'peng-robinson' | 'own';
  /** A function cannot be stored. These values of it tell whether the one given later is the same. */
  readonly fingerprint?: readonly number[];
}

const fingerprintOf = ({ energy }: Fluid): number[] => [energy(300, 100), energy(500, 200)];

export function toSaved(fluid: Fluid, description: object): object {
  const { components, fractions, kij, eos } = fluid;
  const equation = typeof eos === 'function' ? { eos: 'own' as const, fingerprint: fingerprintOf(fluid) } : { eos };
  const saved: SavedFluid = { components, fractions, kij, ...equation };
  return { kind: KIND, format: FORMAT, fluid: saved, ...description };
}

function restoreFluid({ components, fractions, kij, eos, fingerprint }: SavedFluid, given?: EquationOfState): Fluid {
  if (eos !== 'own') {
    if (given) throw new InputError(`it was made with ${eos}, and takes no other equation of state`);
    return new Fluid(components, { fractions, kij, eos });
  }
  if (!given) throw new InputError('it was made with an equation of state of your own; give that again with --eos');
  const fluid = new Fluid(components, { fractions, kij, eos: given });
  const stored = checkNumbers('the fingerprint', fingerprint, 2);
  if (fingerprintOf(fluid).every((value, at) => Math.abs(value - stored[at]) <= 1e-9 * Math.abs(value))) return fluid;
  throw new InputError('it was made with another equation of state than the one given');
}

/** Checks the outline of a saved model. Its fluid and its description are checked as a user's would be. */
export function savedFluid(saved: unknown, given?: EquationOfState): Fluid {
  if (!isRecord(saved) || saved.kind !== KIND) throw new InputError('this is not a saved transport model');
  if (typeof saved.format === 'number' && saved.format > FORMAT) {
    throw new InputError(
      `it has format ${saved.format}, and this version reads up to format ${FORMAT}; update tfjs-fss`,
    );
  }
  const { format, fluid, model, coefficients } = saved;
  const isWhole = {
    format: format === FORMAT,
    fluid: isRecord(fluid) && typeof fluid.eos === 'string' && Array.isArray(fluid.kij),
    model,
    coefficients: isRecord(coefficients),
  };
  const [damaged] = Object.entries(isWhole).find(([, is]) => !is) ?? [];
  if (damaged) throw new InputError(`it is damaged: its ${damaged} cannot be read`);
  return restoreFluid(fluid as unknown as SavedFluid, given);
}
