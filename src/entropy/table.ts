import { checkChoice, checkPositive } from '../base/check.js';
import { InputError } from '../base/errors.js';
import type { Warning } from '../base/warning.js';
import { naming } from './check.js';
import { entropyAt, pressureSlopeAt } from './fluid/equation.js';
import type { Fluid, State } from './fluid/fluid.js';
import type { Phase } from './fluid/isotherm.js';
import { conversion, PROPERTIES, unitCalled, type Property, type Quantity, type Units } from './units.js';

/** A state, and the property there in SI units. */
export interface Measurement extends State {
  readonly value: number;
}

/** Measurements of one property of one fluid. */
export interface TransportTable {
  readonly name: string;
  readonly fluid: Fluid;
  readonly property: Property;
  readonly rows: readonly Measurement[];
  /** Which of the two the table gave. The other is from the equation of state. */
  readonly given: 'density' | 'pressure';
  /** Which column was taken for what, and in which unit. */
  readonly notes: readonly string[];
  readonly warnings: readonly Warning[];
}

/** The headers of columns that are not found by their names, as in `{ densityColumn: 'dens' }`. */
export type ColumnHeaders = { readonly [Name in Quantity as `${Name}Column`]?: string };

/** Options of `transportTable`. A unit that is not given is that of the column's header, or else SI and molar. */
export interface TransportTableOptions extends Units, ColumnHeaders {
  /** What messages and plots call the table. */
  readonly name?: string;
  /** Default: the first that has a column. */
  readonly property?: Property;
  /** The phase of every row of a table that gives pressures. Default: the stable one. */
  readonly tablePhase?: Phase;
}

type Columns = Readonly<Record<string, ArrayLike<number>>>;

/** What the first word of a header may be. */
const NAMES: Readonly<Record<Quantity, RegExp>> = {
  temperature: /^(t|temp|temperature)$/i,
  density: /^(rho|ρ|ϱ|density)$/i,
  pressure: /^(p|pressure)$/i,
  entropy: /^(s|s_?res|entropy)$/i,
  viscosity: /^(eta|η|mu|viscosity)$/i,
  conductivity: /^(lambda|λ|conductivity)$/i,
  diffusion: /^(d|diffusion|diffusivity)$/i,
};

/** What a header says of its unit: in `p / MPa`, `p (MPa)` or `p [MPa]`, or in `p MPa` or `p_MPa` if that is a unit. */
function unitIn(header: string, quantity: Quantity): string | undefined {
  const loose = unitCalled(quantity, /[\s_](.*)/.exec(header)?.[1] ?? '');
  const marked = /^[^/[(]+(?:\/(.+)|[[(](.+)[\])]\s*)$/.exec(header);
  return loose ?? (marked?.[1] ?? marked?.[2])?.trim().replace(/^\((.*)\)$/, '$1');
}

/** Finds columns and brings them to SI, and keeps a record of what it took for what. */
class ColumnReader {
  readonly notes: string[] = [];
  readonly warnings: Warning[] = [];

  constructor(
    private readonly columns: Columns,
    private readonly options: TransportTableOptions,
    private readonly molarMass: number,
  ) {}

  missing(what: string, quantity: Quantity): InputError {
    const present = Object.keys(this.columns).join(', ');
    return new InputError(`there is no column ${what}; give --${quantity}-column one of: ${present}`);
  }

  headerOf(quantity: Quantity): string | undefined {
    const [present, given] = [Object.keys(this.columns), this.options[`${quantity}Column`]];
    if (given !== undefined && !present.includes(given)) throw this.missing(`"${given}"`, quantity);
    return given ?? present.find((header) => NAMES[quantity].test(header.split(/[\s/[(]/)[0]));
  }

  take(quantity: Quantity): number[] | undefined {
    const header = this.headerOf(quantity);
    if (header === undefined) return undefined;
    const [given, written] = [this.options[`${quantity}Unit`], unitIn(header, quantity)];
    const named = written === undefined ? undefined : unitCalled(quantity, written);
    if (given === undefined && written !== undefined && !named) {
      throw new InputError(`the unit in the header "${header}" is not known; give --${quantity}-unit`);
    }
    const { unit, toSi } = conversion(quantity, given ?? named, this.molarMass);
    this.notes.push(`${quantity}: column "${header}", in ${unit}`);
    if (named && conversion(quantity, named, this.molarMass).toSi(1) !== toSi(1)) {
      const message = `the column "${header}" is taken to be in ${unit}, although its header says ${named}`;
      this.warnings.push({ code: 'header-unit', message });
    }
    return Array.from(this.columns[header], toSi);
  }
}

/** Rows that the equation of state disagrees with. */
function rowWarnings({ energy }: Fluid, rows: readonly Measurement[]): Warning[] {
  const about = (code: string, says: string, isOdd: (row: Measurement) => boolean): Warning[] => {
    const odd = rows.flatMap((row, at) => (isOdd(row) ? [at + 1] : []));
    const list = odd.slice(0, 8).join(', ') + (odd.length > 8 ? ` and ${odd.length - 8} more` : '');
    return odd.length > 0 ? [{ code, message: `in data row${odd.length > 1 ? 's' : ''} ${list}, ${says}` }] : [];
  };
  return [
    ...about(
      'two-phase',
      'the density lies between those of the gas and the liquid; unless this is near the critical point, check its unit and the fluid',
      ({ T, density }) => pressureSlopeAt(energy, T, density) < 0,
    ),
    ...about(
      'other-entropy',
      'the entropy is over 2% from that of the equation of state, which predictions use',
      ({ T, density, s }) => !(Math.abs(entropyAt(energy, T, density) / s - 1) < 0.02),
    ),
  ];
}

function readRows(reader: ColumnReader, fluid: Fluid, property: Property, phase: Phase | undefined): Measurement[] {
  const [temperature, density] = [reader.take('temperature'), reader.take('density')];
  const pressure = density ? undefined : reader.take('pressure');
  const [entropy, values] = [reader.take('entropy'), reader.take(property)];
  if (!temperature) throw reader.missing('of temperature', 'temperature');
  if (!density && !pressure) throw reader.missing('of density or pressure', 'density');
  if (!values) throw reader.missing(`of ${property}`, property);
  if ([temperature, density, pressure, entropy].some((column) => column && column.length !== values.length)) {
    throw new InputError('the columns must be equally long');
  }
  if (values.length === 0) throw new InputError('there are no rows');
  if (density && phase) throw new InputError('the densities settle the phase, so leave out --table-phase');
  return values.map((value, row) =>
    naming(`data row ${row + 1}`, () => {
      const known = { density: density?.[row], pressure: pressure?.[row], entropy: entropy?.[row], phase };
      return {
        ...fluid.state({ temperature: temperature[row], ...known }),
        value: checkPositive(`the ${property}`, value),
      };
    }),
  );
}

/**
 * Makes measurements of columns by name, such as `readColumns` gives: `T`; `rho` or else `p`; `eta`, `lambda` or `D`;
 * and perhaps `s_res`.
 */
export function transportTable(columns: Columns, fluid: Fluid, options: TransportTableOptions = {}): TransportTable {
  const { name = 'the table' } = options;
  const reader = new ColumnReader(columns, options, fluid.molarMass);
  return naming(name, () => {
    const found = PROPERTIES.find((one) => options[`${one}Column`]) ?? PROPERTIES.find((one) => reader.headerOf(one));
    const property = checkChoice('the property', options.property ?? found ?? 'viscosity', PROPERTIES);
    const rows = readRows(reader, fluid, property, options.tablePhase);
    return {
      name,
      fluid,
      property,
      rows,
      given: reader.headerOf('density') === undefined ? 'pressure' : 'density',
      notes: reader.notes,
      warnings: [...reader.warnings, ...rowWarnings(fluid, rows)],
    };
  });
}
