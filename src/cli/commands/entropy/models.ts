// From the flags of `fss entropy` to its fluid, its table and its models.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '../../../base/errors.js';
import { parseJsonObject } from '../../../base/json-file.js';
import { camelCased } from '../../../base/options.js';
import { readBytes } from '../../../data/formats/bytes.js';
import { numericColumnsOf } from '../../../data/sources/raw.js';
import { readTable } from '../../../data/sources/read.js';
import { naming } from '../../../entropy/check.js';
import { Fluid, type FluidOptions } from '../../../entropy/fluid/fluid.js';
import { TransportModel } from '../../../entropy/model.js';
import { transportTable, type TransportTable } from '../../../entropy/table.js';
import type { Property } from '../../../entropy/units.js';
import { refuseIdle } from '../../args/command.js';
import type { EntropyFlags } from './flags.js';

const CONSTANTS = ['molar-mass', 'pc-saft', 'tc', 'pc', 'acentric', 'heat-capacity'] as const;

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
    refuseIdle(flags, CONSTANTS, 'without --molar-mass');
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
  refuseIdle(flags, ['fluid', ...CONSTANTS, ...(typeof eos === 'string' ? ['eos'] : [])], why);
  const models = [];
  for (const path of flags.load) {
    const saved = parseJsonObject(await readBytes(path), path, 'a saved transport model');
    const options = { eos: typeof eos === 'function' ? eos : undefined };
    models.push(naming(path, () => TransportModel.fromJSON({ ...saved, label: basename(path, '.json') }, options)));
  }
  if (flags.fractions) return [TransportModel.mix(models, { fractions: flags.fractions, kij: flags.kij })];
  refuseIdle(flags, ['kij'], 'without --fractions');
  return models;
}

async function tableOf(path: string, flags: EntropyFlags, fluid: Fluid, property?: Property): Promise<TransportTable> {
  const file = await readTable(path, { sheet: flags.sheet });
  const table = transportTable(numericColumnsOf(file), fluid, { ...camelCased(flags), name: file.source, property });
  return { ...table, warnings: [...file.warnings, ...table.warnings] };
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
  const table = path === undefined ? undefined : await tableOf(path, flags, fluid, wanted);
  const property = table?.property ?? wanted ?? 'viscosity';

  const isMaking = loaded.length === 0 || flags.free || flags.coefficients;
  const kinds = [...new Set(flags.model ?? (isMaking ? ['framework' as const] : []))];
  if (!kinds.includes('polynomial')) refuseIdle(flags, ['degree'], 'without --model polynomial');
  if (!kinds.includes('network')) refuseIdle(flags, ['seed'], 'without --model network');
  const made = [];
  for (const model of kinds) {
    const { free, coefficients }: EntropyFlags = model === kinds[0] ? flags : {};
    const degree = model === 'polynomial' ? flags.degree : undefined;
    const seed = model === 'network' ? flags.seed : undefined;
    const isGiven = coefficients && !free && degree === undefined;
    if (isGiven) made.push(new TransportModel(fluid, { property, model, coefficients }));
    else if (table) made.push(await TransportModel.fit(table, { model, free, coefficients, degree, seed }));
    else throw new InputError(`the ${model} model needs a table to fit, or --coefficients and no --free`);
  }
  return { table, models: [...made, ...loaded] };
}
