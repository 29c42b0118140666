// From the flags of `fss entropy` to its fluid, its table and its models.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../../../base/errors.js';
import { parseJsonObject } from '../../../base/json-file.js';
import { readBytes } from '../../../data/formats/bytes.js';
import { readColumns } from '../../../data/sources/raw.js';
import { naming } from '../../../entropy/check.js';
import {
  Fluid,
  transportTable,
  TransportModel,
  type FluidOptions,
  type ModelName,
  type TransportTable,
} from '../../../entropy/index.js';
import type { EntropyFlags } from './command.js';

type FlagName = keyof EntropyFlags;

const OWN_FLUID = ['molar-mass', 'pc-saft', 'tc', 'pc', 'acentric', 'heat-capacity'] as const;

/** Refuses the first of some flags that was given. */
export function refuse(flags: EntropyFlags, names: readonly string[], why: string): void {
  const idle = names.find((name) => flags[name as FlagName] !== undefined);
  if (idle) throw new InputError(`--${idle} has no effect ${why}`);
}

/** `--density-unit` is the option `densityUnit`, and `--density-column` is `densityColumn`. */
export function optionsEndingIn(ending: 'Unit' | 'Column', flags: EntropyFlags): Record<string, string> {
  const suffix = `-${ending.toLowerCase()}`;
  const chosen = Object.entries(flags).filter(([name, value]) => name.endsWith(suffix) && value !== undefined);
  return Object.fromEntries(chosen.map(([name, value]) => [name.replace(suffix, ending), String(value)]));
}

async function equationOf(eos: string | undefined): Promise<FluidOptions['eos']> {
  if (eos === undefined || eos === 'pc-saft' || eos === 'peng-robinson') return eos;
  if (!existsSync(eos))
    throw new InputError(`--eos must be pc-saft, peng-robinson or a file, and there is no file ${eos}`);
  const module = await import(pathToFileURL(eos).href).catch((error: Error) => {
    throw new InputError(`cannot load ${eos}: ${error.message}`);
  });
  if (typeof module.default === 'function') return module.default;
  throw new InputError(`the default export of ${eos} must be (fluid) => (T, density) => a_res/RT`);
}

function fluidOf(flags: EntropyFlags, eos: FluidOptions['eos']): Fluid {
  const options = { eos, fractions: flags.fractions, kij: flags.kij };
  const { fluid: names, tc, pc, acentric, 'molar-mass': molarMass } = flags;
  if (molarMass === undefined) {
    if (!names) throw new InputError('name the fluid with --fluid, or give its --molar-mass and other constants');
    refuse(flags, OWN_FLUID, 'without --molar-mass');
    return new Fluid(names, options);
  }
  if (names && names.length > 1)
    throw new InputError('constants can be given for only one fluid; save a model of each, and mix those');
  const substance = {
    name: names?.[0] ?? 'the fluid',
    molarMass: molarMass / 1e3,
    criticalTemperature: tc,
    criticalPressure: pc && pc * 1e6,
    acentricFactor: acentric,
    pcSaft: flags['pc-saft'] as [number, number, number] | undefined,
    heatCapacity: flags['heat-capacity'],
  };
  return new Fluid(substance, options);
}

async function loadModels(flags: EntropyFlags, eos: FluidOptions['eos']): Promise<TransportModel[]> {
  if (!flags.load) return [];
  const why = 'with --load, whose models hold their fluids';
  refuse(flags, ['fluid', ...OWN_FLUID, ...(typeof eos === 'string' ? ['eos'] : [])], why);
  const models = [];
  for (const path of flags.load) {
    const saved = parseJsonObject(await readBytes(path), path, 'a saved transport model');
    const options = { eos: typeof eos === 'function' ? eos : undefined };
    models.push(naming(path, () => TransportModel.fromJSON({ ...saved, label: basename(path, '.json') }, options)));
  }
  if (flags.fractions) return [TransportModel.mix(models, { fractions: flags.fractions, kij: flags.kij })];
  refuse(flags, ['kij'], 'without --fractions');
  return models;
}

/** `--free` and `--coefficients` belong to the first model. */
async function makeModel(
  model: ModelName,
  own: Pick<EntropyFlags, 'free' | 'coefficients' | 'degree' | 'seed'>,
  subject: Pick<TransportTable, 'fluid' | 'property'> & { table?: TransportTable },
): Promise<TransportModel> {
  const { fluid, property, table } = subject;
  const { free, coefficients, degree } = own;
  if (coefficients && !free && degree === undefined)
    return new TransportModel(fluid, { property, model, coefficients });
  if (!table) throw new InputError(`the ${model} model needs a table to fit, or --coefficients and no --free`);
  return TransportModel.fit(table, { model, ...own });
}

/** The models that the flags make, and then those that they load. */
export async function modelsOf(
  path: string | undefined,
  flags: EntropyFlags,
): Promise<{ table?: TransportTable; models: TransportModel[] }> {
  const eos = await equationOf(flags.eos);
  const loaded = await loadModels(flags, eos);
  const fluid = loaded.at(0)?.fluid ?? fluidOf(flags, eos);
  const wanted = flags.property ?? loaded.at(0)?.property;
  const other = loaded.find(({ property }) => flags.property && property !== flags.property);
  if (other) throw new InputError(`${other.label} is a model of the ${other.property}, not of the ${flags.property}`);
  const table =
    path === undefined
      ? undefined
      : transportTable(await readColumns(path, { sheet: flags.sheet }), fluid, {
          ...optionsEndingIn('Unit', flags),
          ...optionsEndingIn('Column', flags),
          name: path === '-' ? 'standard input' : path,
          property: wanted,
          tablePhase: flags['table-phase'],
        });
  const subject = { fluid, table, property: table?.property ?? wanted ?? 'viscosity' };

  const isMaking = loaded.length === 0 || flags.free || flags.coefficients;
  const kinds = [...new Set(flags.model ?? (isMaking ? ['framework' as const] : []))];
  if (!kinds.includes('polynomial')) refuse(flags, ['degree'], 'without --model polynomial');
  if (!kinds.includes('network')) refuse(flags, ['seed'], 'without --model network');
  const made = [];
  for (const kind of kinds) {
    const first = kind === kinds[0] ? flags : undefined;
    const [degree, seed] = [
      kind === 'polynomial' ? flags.degree : undefined,
      kind === 'network' ? flags.seed : undefined,
    ];
    made.push(await makeModel(kind, { free: first?.free, coefficients: first?.coefficients, degree, seed }, subject));
  }
  return { table, models: [...made, ...loaded] };
}
