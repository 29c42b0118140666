import { checkChoice, checkPositive } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { warnIf, type Warning, type WarningCode } from '../base/warning.js';
import { listed } from '../base/wording.js';
import { indicesWhere, median } from '../numeric/statistics.js';
import { naming } from './check.js';
import { ColumnReader, phaseOf, type ColumnHeaders, type Columns } from './columns.js';
import { entropyAt, pressureSlopeAt } from './fluid/equation.js';
import type { Fluid, State } from './fluid/fluid.js';
import type { Phase } from './fluid/isotherm.js';
import { conversion, GAS_CONSTANT, PROPERTIES, unitCalled, type Property, type Units } from './units.js';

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

/** Options of `transportTable`. A unit that is not given is that of the column's header or `unit`, or else SI and molar. */
export interface TransportTableOptions extends Units, ColumnHeaders {
  /** What messages and plots call the table. */
  readonly name?: string;
  /** Default: the first that has a column. */
  readonly property?: Property;
  /** That of every row of a table that gives pressures, or whose columns are taken. Default: the stable one, or the liquid. */
  readonly tablePhase?: Phase;
}

/** Rows that the equation of state disagrees with. */
function rowWarnings({ energy }: Fluid, rows: readonly Measurement[]): Warning[] {
  const about = (code: WarningCode, says: string, isOdd: (row: Measurement) => boolean): Warning[] => {
    const odd = indicesWhere(rows.length, (at) => isOdd(rows[at])).map((at) => at + 1);
    return warnIf(odd.length > 0, code, `in data row${odd.length > 1 ? 's' : ''} ${listed(odd, 8)}, ${says}`);
  };
  const between =
    'the density lies between those of the gas and the liquid; unless this is near the critical point, check its unit and the fluid';
  const apart = 'the entropy is over 2% from that of the equation of state, which predictions use';
  return [
    ...about('two-phase', between, ({ T, density }) => pressureSlopeAt(energy, T, density) < 0),
    ...about('other-entropy', apart, ({ T, density, s }) => !(Math.abs(entropyAt(energy, T, density) / s - 1) < 0.02)),
  ];
}

/** A column called only `s` or `entropy` may hold the whole entropy. It is residual if it is near the equation's. */
function isResidual(reader: ColumnReader, header: string, fluid: Fluid, states: readonly State[]): boolean {
  const written = reader.writtenUnit('entropy', header);
  if (written && !unitCalled('entropy', written)) return false;
  const { toSi } = conversion('entropy', written, fluid.molarMass);
  const ratios = states.map(({ s }, row) => toSi(reader.columns[header][row]) / (-s * GAS_CONSTANT));
  return Math.abs(median(ratios) - 1) < 0.25;
}

function readRows(reader: ColumnReader, fluid: Fluid, property: Property): Measurement[] {
  const { options } = reader;
  const [temperature, density] = [reader.take('temperature'), reader.take('density')];
  const [pressure, values] = [density ? undefined : reader.take('pressure'), reader.take(property)];
  if (!temperature) throw reader.missing('of temperature', 'temperature');
  if (!density && !pressure) throw reader.missing('of density or pressure', 'density', 'pressure');
  if (!values) throw reader.missing(`of ${property}`, property);
  const header = reader.headerOf('entropy');
  if ([temperature, density, pressure, reader.columns[header ?? '']].some((one) => one && one.length !== values.length))
    throw new InputError('the columns must be equally long');
  if (values.length === 0) throw new InputError('there are no rows');
  if (density && options.tablePhase && phaseOf(reader.headerOf('density')) !== options.tablePhase)
    throw new InputError('the densities settle the phase, so leave out --table-phase');
  const phase = density ? undefined : options.tablePhase;
  const rowsWith = (entropy?: readonly number[]): Measurement[] =>
    values.map((value, row) =>
      naming(`data row ${row + 1}`, () => {
        const known = { density: density?.[row], pressure: pressure?.[row], entropy: entropy?.[row], phase };
        const state = fluid.state({ temperature: temperature[row], ...known });
        return { ...state, value: checkPositive(`the ${property}`, value) };
      }),
    );
  const isStated = header === undefined || /^s_?res/i.test(header) || options.entropyColumn || options.entropyUnit;
  if (isStated || isResidual(reader, header, fluid, rowsWith())) return rowsWith(reader.take('entropy'));
  reader.notes.push(`the column "${header}" is not the residual entropy, and is not used`);
  return rowsWith();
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
    const rows = readRows(reader, fluid, property);
    const given = reader.headerOf('density') === undefined ? 'pressure' : 'density';
    const warnings = [...reader.warnings, ...rowWarnings(fluid, rows)];
    return { name, fluid, property, rows, given, notes: reader.notes, warnings };
  });
}
