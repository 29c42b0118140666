// Reads measurements from a table of any format that the library knows.
import { InputError, readColumns } from 'tfjs-fss';
import type { EquationOfState } from './equation-of-state.js';
import { PROPERTIES, type Measurement, type Property } from './properties.js';
import { stateAt } from './state.js';
import type { Conversions, Quantity } from './units.js';

export interface Table {
  /** What plots call it. */
  readonly name: string;
  readonly property: Property;
  readonly measurements: readonly Measurement[];
  /** Where the numbers came from, in words. */
  readonly notes: readonly string[];
}

export interface TableOptions {
  /** Default: the first of PROPERTIES that has a column. */
  readonly property?: Property;
  /** Headers, for columns that are not found by their names. */
  readonly headers: Partial<Record<Quantity, string>>;
  readonly units: Conversions;
  readonly energy: EquationOfState;
}

/** What the first word of a header may be. */
const NAMES: Record<Quantity, RegExp> = {
  temperature: /^(t|temp|temperature)$/i,
  density: /^(rho|ρ|ϱ|density)$/i,
  pressure: /^(p|pressure)$/i,
  entropy: /^(s|s_?res|entropy)$/i,
  viscosity: /^(eta|η|mu|viscosity)$/i,
  conductivity: /^(lambda|λ|conductivity)$/i,
  diffusion: /^(d|diffusion|diffusivity)$/i,
};

export async function readTable(path: string, options: TableOptions): Promise<Table> {
  const { headers, units, energy } = options;
  const columns = await readColumns(path);
  const present = Object.keys(columns);
  const missing = (what: string, flag: string): InputError =>
    new InputError(`${path} has no column ${what}; give --${flag}-column one of: ${present.join(', ')}`);
  const headerOf = (quantity: Quantity): string | undefined => {
    const given = headers[quantity];
    if (given !== undefined && !present.includes(given)) throw missing(`"${given}"`, quantity);
    return given ?? present.find((header) => NAMES[quantity].test(header.split(/[\s/[(]/)[0]));
  };

  const notes: string[] = [];
  const take = (quantity: Quantity): Float64Array | undefined => {
    const header = headerOf(quantity);
    if (header === undefined) return undefined;
    notes.push(`${quantity}: column "${header}", taken to be in ${units[quantity].unit} (--${quantity}-unit)`);
    return columns[header].map(units[quantity].toSi);
  };
  const property =
    options.property ?? PROPERTIES.find((one) => headers[one]) ?? PROPERTIES.find(headerOf) ?? 'viscosity';
  const [temperature, density, entropy, values] = (['temperature', 'density', 'entropy', property] as const).map(take);
  const pressure = density ? undefined : take('pressure');
  if (!temperature) throw missing('of temperature', 'temperature');
  if (!density && !pressure) throw missing('of density or pressure', 'density');
  if (!values) throw missing(`of ${property}`, property);

  const measurements = Array.from(values, (value, row) => {
    const where = `${path}, data row ${row + 1}`;
    if (!(value > 0)) throw new InputError(`${where}: the ${property} is ${value}, and must be positive`);
    const known = { density: density?.[row], pressure: pressure?.[row], entropy: entropy?.[row] };
    return { ...stateAt(energy, { temperature: temperature[row], ...known }, where), value };
  });
  return { name: path.replace(/.*[\\/]/, ''), property, measurements, notes };
}
