/** Exact in the SI: J/K, 1/mol and J/(mol K). */
export const BOLTZMANN = 1.380649e-23;
export const AVOGADRO = 6.02214076e23;
export const GAS_CONSTANT = BOLTZMANN * AVOGADRO;

/** In SI, a value is factor · value + offset. Some factors need the molar mass, in kg/mol. */
type Unit = (molarMass: number) => readonly [factor: number, offset?: number];

const times =
  (factor: number): Unit =>
  () => [factor];

/** The first unit of each quantity is the one that the code works in. */
const UNITS = {
  temperature: { K: times(1), C: () => [1, 273.15], F: () => [5 / 9, (459.67 * 5) / 9] },
  density: {
    'mol/m3': times(1),
    'mol/L': times(1e3),
    'kg/m3': (molarMass) => [1 / molarMass],
    'g/cm3': (molarMass) => [1e3 / molarMass],
  },
  pressure: { Pa: times(1), kPa: times(1e3), MPa: times(1e6), bar: times(1e5), atm: times(101325) },
  entropy: {
    'J/mol/K': times(1),
    'J/kg/K': (molarMass) => [molarMass],
    'kJ/kg/K': (molarMass) => [1e3 * molarMass],
    R: times(GAS_CONSTANT),
    'minus-R': times(-GAS_CONSTANT),
  },
  viscosity: { 'Pa.s': times(1), 'mPa.s': times(1e-3), 'uPa.s': times(1e-6), cP: times(1e-3), P: times(0.1) },
  conductivity: { 'W/m/K': times(1), 'mW/m/K': times(1e-3) },
  diffusion: { 'm2/s': times(1), 'cm2/s': times(1e-4), '1e-9m2/s': times(1e-9) },
} satisfies Record<string, Record<string, Unit>>;

export type Quantity = keyof typeof UNITS;
export const QUANTITIES = Object.keys(UNITS) as Quantity[];

export const unitNames = (quantity: Quantity): string[] => Object.keys(UNITS[quantity]);

export interface Conversion {
  readonly unit: string;
  toSi(value: number): number;
  fromSi(value: number): number;
}

export type Conversions = Readonly<Record<Quantity, Conversion>>;

/** `unit` is one of `unitNames(quantity)`. */
export function conversion(quantity: Quantity, unit: string, molarMass: number): Conversion {
  const [factor, offset = 0] = (UNITS[quantity] as Record<string, Unit>)[unit](molarMass);
  return { unit, toSi: (value) => factor * value + offset, fromSi: (value) => (value - offset) / factor };
}
