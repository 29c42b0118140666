import { InputError } from '../base/errors.js';

/** Exact in the SI: J/K, 1/mol and J/(mol K). */
export const BOLTZMANN = 1.380649e-23;
export const AVOGADRO = 6.02214076e23;
export const GAS_CONSTANT = BOLTZMANN * AVOGADRO;

/** What entropy scaling predicts: the shear viscosity, the thermal conductivity or the self-diffusion coefficient. */
export type Property = 'viscosity' | 'conductivity' | 'diffusion';
/** What has a unit. The entropy is the residual one, against the ideal gas at the same temperature and density. */
export type Quantity = 'temperature' | 'density' | 'pressure' | 'entropy' | Property;
/** The unit of each quantity, as in `{ densityUnit: 'kg/m3' }`. */
export type Units = { readonly [Name in Quantity as `${Name}Unit`]?: string };

export const PROPERTIES: readonly Property[] = ['viscosity', 'conductivity', 'diffusion'];

/** In SI, a value is factor · value + offset. The first unit of each quantity is the one that the code works in. */
const unitsFor = (molarMass: number): Record<Quantity, Record<string, [factor: number, offset?: number]>> => ({
  temperature: { K: [1], C: [1, 273.15], F: [5 / 9, (459.67 * 5) / 9] },
  density: { 'mol/m3': [1], 'mol/L': [1e3], 'kg/m3': [1 / molarMass], 'g/cm3': [1e3 / molarMass] },
  pressure: { Pa: [1], kPa: [1e3], MPa: [1e6], bar: [1e5], atm: [101325], psia: [6894.757293168] },
  entropy: {
    'J/mol/K': [1],
    'J/kg/K': [molarMass],
    'kJ/kg/K': [1e3 * molarMass],
    R: [GAS_CONSTANT],
    'minus-R': [-GAS_CONSTANT],
  },
  viscosity: { 'Pa.s': [1], 'mPa.s': [1e-3], 'uPa.s': [1e-6], cP: [1e-3], P: [0.1], uP: [1e-7] },
  conductivity: { 'W/m/K': [1], 'mW/m/K': [1e-3] },
  diffusion: { 'm2/s': [1], 'cm2/s': [1e-4], '1e-9m2/s': [1e-9] },
});

export const QUANTITIES = Object.keys(unitsFor(1)) as Quantity[];
export const unitNames = (quantity: Quantity): string[] => Object.keys(unitsFor(1)[quantity]);

/** One spelling for `kg m^-3`, `kg/m³` and `kg/m3`. Case stays, because mPa is not MPa. */
function spelling(unit: string): string {
  return unit
    .normalize('NFKC')
    .replace(/^\s*[[(](.*)[\])]\s*$/, '$1')
    .replace(/μ/g, 'u')
    .replace(/[°^]|^deg\s*/g, '')
    .replace(/[\s.·*]+(\p{L}+)[-−](\d)/gu, '/$1$2')
    .replace(/\/\s*\(?(\p{L}+)[\s.·*]*K\)?/u, '/$1/K')
    .replace(/(?<=\p{L})1|[\s.·*]/gu, '')
    .replace(/\/(l|dm3)$/, '/L')
    .replace(/\/m[lL]$/, '/cm3');
}

/** The name of a unit, however it is spelt. */
export const unitCalled = (quantity: Quantity, text: string): string | undefined =>
  unitNames(quantity).find((name) => spelling(name) === spelling(text));

export interface Conversion {
  readonly unit: string;
  toSi(value: number): number;
  fromSi(value: number): number;
}

/** With no unit, it is SI. The molar mass is in kg/mol. */
export function conversion(quantity: Quantity, text: string | undefined, molarMass: number): Conversion {
  const names = unitNames(quantity);
  const unit = text === undefined ? names[0] : unitCalled(quantity, String(text));
  if (!unit) throw new InputError(`the unit of ${quantity} must be one of ${names.join(', ')}, not "${text}"`);
  const [factor, offset = 0] = unitsFor(molarMass)[quantity][unit];
  return { unit, toSi: (value) => factor * value + offset, fromSi: (value) => (value - offset) / factor };
}

/** A number, which is in SI already, or a text such as `1 bar`. */
export function inSi(quantity: Quantity, given: number | string, molarMass: number): number {
  if (typeof given !== 'string') return given;
  const [, digits, unit] = /^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/i.exec(given) ?? [];
  if (digits === undefined)
    throw new InputError(`the ${quantity} must be a number, with or without a unit, not "${given}"`);
  return conversion(quantity, unit || undefined, molarMass).toSi(Number(digits));
}
