// The command line, turned into SI units.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { InputError } from 'tfjs-fss';
import { checkPositive, commandLine } from '../support/command.js';
import type { EquationOfState, Fluid } from './equation-of-state.js';
import pengRobinson from './peng-robinson.js';
import { PROPERTIES } from './properties.js';
import type { Conditions } from './state.js';
import type { TableOptions } from './table.js';
import { conversion, QUANTITIES, unitNames, type Conversions } from './units.js';

export const MODELS = ['polynomial', 'network'] as const;

export const BUTANE: Fluid = {
  criticalTemperature: 425.125,
  criticalPressure: 3.796e6,
  acentricFactor: 0.201,
  molarMass: 0.0581222,
};

export interface Options extends TableOptions {
  readonly file?: string;
  readonly fluid: Fluid;
  /** The fluid and its equation of state, in words. */
  readonly description: string;
  readonly degree: number;
  /** The fit whose deviation decides the exit code. */
  readonly model: (typeof MODELS)[number];
  /** In percent. */
  readonly tolerance: number;
  /** The states to predict. */
  readonly wanted: readonly Conditions[];
  readonly out: string;
  readonly seed: number;
}

const NUMBER = { type: 'number', requiresArg: true } as const;
const TEXT = { type: 'string', requiresArg: true } as const;
const FLUID = { ...NUMBER, group: 'The fluid (give all four, or none for n-butane):' } as const;
const PREDICT = { ...TEXT, group: 'Predictions, as lists such as 300,350, in the units of the table:' } as const;

const FLAGS = {
  property: { choices: PROPERTIES, describe: 'What to fit [the first that the table has]' },
  degree: { ...NUMBER, default: 3, describe: 'Of the polynomial in s for the logarithm' },
  model: { choices: MODELS, default: MODELS[0], describe: 'The fit that the last line judges' },
  tolerance: { ...NUMBER, default: 5, describe: 'Exit 1 above this median deviation, in percent' },
  eos: { ...TEXT, describe: 'A module with an equation of state, like peng-robinson.ts' },
  tc: { ...FLUID, describe: 'Critical temperature in K' },
  pc: { ...FLUID, describe: 'Critical pressure in MPa' },
  acentric: { ...FLUID, describe: 'Acentric factor' },
  'molar-mass': { ...FLUID, describe: 'In g/mol' },
  temperature: { ...PREDICT, describe: 'Each is paired with each density and each pressure' },
  density: { ...PREDICT, implies: 'temperature' },
  pressure: { ...PREDICT, implies: 'temperature' },
} as const;

function fluidOf(tc?: number, pc?: number, acentric?: number, molarMass?: number): Fluid {
  if ([tc, pc, acentric, molarMass].every((value) => value === undefined)) return BUTANE;
  if (tc === undefined || pc === undefined || molarMass === undefined || acentric === undefined || isNaN(acentric)) {
    throw new InputError('a fluid needs a number for each of --tc, --pc, --acentric and --molar-mass');
  }
  checkPositive({ tc, pc, 'molar-mass': molarMass });
  return { criticalTemperature: tc, criticalPressure: 1e6 * pc, acentricFactor: acentric, molarMass: molarMass / 1e3 };
}

async function loadEquation(path: string, fluid: Fluid): Promise<EquationOfState> {
  if (!existsSync(path)) throw new InputError(`there is no file ${path}`);
  const { default: create } = await import(pathToFileURL(path).href);
  const energy = typeof create === 'function' ? create(fluid) : undefined;
  if (typeof energy === 'function') return energy;
  throw new InputError(`the default export of ${path} must be (fluid) => (temperature, density) => a_res/RT`);
}

export async function readOptions(): Promise<Options> {
  const parser = commandLine('npm run example:entropy -- [TABLE] [options]').options(FLAGS).strict(false);
  for (const quantity of QUANTITIES) {
    const choices = unitNames(quantity);
    parser.option(`${quantity}-unit`, { choices, default: choices[0], group: 'Units:' });
    parser.option(`${quantity}-column`, { ...TEXT, group: 'Headers, for columns that are not found by their names:' });
  }
  const flags = parser.strictOptions().demandCommand(0, 1).parseSync();
  const { property, degree, model, tolerance, eos, out, seed } = flags;
  checkPositive({ degree, tolerance });
  const fluid = fluidOf(flags.tc, flags.pc, flags.acentric, flags.molarMass);
  const units = Object.fromEntries(
    QUANTITIES.map((quantity) => [quantity, conversion(quantity, String(flags[`${quantity}-unit`]), fluid.molarMass)]),
  ) as Conversions;

  const list = (name: 'temperature' | 'density' | 'pressure'): number[] =>
    flags[name] === undefined ? [] : String(flags[name]).split(',').map(Number).map(units[name].toSi);
  const wanted = list('temperature').flatMap((temperature) => [
    ...list('density').map((density) => ({ temperature, density })),
    ...list('pressure').map((pressure) => ({ temperature, pressure })),
  ]);
  if (flags.temperature && wanted.length === 0) throw new InputError('--temperature needs --density or --pressure');

  const constants = `Tc = ${fluid.criticalTemperature} K, pc = ${fluid.criticalPressure / 1e6} MPa`;
  return {
    ...{ property, degree, model, tolerance, out, seed, fluid, units, wanted },
    file: flags._.map(String).at(0),
    headers: Object.fromEntries(QUANTITIES.map((quantity) => [quantity, flags[`${quantity}-column`]])),
    energy: eos === undefined ? pengRobinson(fluid) : await loadEquation(eos, fluid),
    description: `${fluid === BUTANE ? 'n-butane, the default' : 'as given'} (${constants}), by ${eos ?? 'Peng-Robinson'}`,
  };
}
