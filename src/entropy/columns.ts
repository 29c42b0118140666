// Which column of a table holds which quantity, and in which unit.
import { InputError } from '../base/errors.js';
import { warning, type Warning } from '../base/warning.js';
import type { Phase } from './fluid/isotherm.js';
import { conversion, QUANTITIES, unitCalled, unitNames, type Quantity, type Units } from './units.js';

/** The headers of columns that are not found by their names, as in `{ densityColumn: 'dens' }`. */
export type ColumnHeaders = { readonly [Name in Quantity as `${Name}Column`]?: string };

/** By header. `unit` is what stands below the header in the file. */
export type Columns = Readonly<Record<string, ArrayLike<number> & { readonly unit?: string }>>;

/** How a header may start. */
const NAMES: Readonly<Record<Quantity, RegExp>> = {
  temperature: /^(temperature|temp|t)/i,
  density: /^(rho|ρ|ϱ|density)/i,
  pressure: /^(pressure|p)/i,
  entropy: /^(s_?res|s|entropy)/i,
  viscosity: /^(eta|η|mu|(dynamic[ _])?viscosity)/i,
  conductivity: /^(lambda|λ|(thermal[ _])?conductivity|therm\. cond\.)/i,
  diffusion: /^(diffusion|diffusivity|d)/i,
};

/** A table of saturation from NIST's WebBook has `Density (l, kg/m3)` and `Density (v, kg/m3)`. */
const PHASE_MARK = /(?<=\()([lv]), /;
export const phaseOf = (header = ''): Phase | undefined =>
  (({ l: 'liquid', v: 'gas' }) as const)[PHASE_MARK.exec(header)?.[1] as 'l' | 'v'];

/** What a header says of its unit: in `p / MPa`, `p (MPa)` or `p [MPa]`, or in `p MPa` or `p_MPa` if that is a unit. */
function unitIn(header: string, quantity: Quantity): string | undefined {
  const loose = unitCalled(quantity, /[\s_,]+(?:in )?(.*)/.exec(header.replace(NAMES[quantity], ''))?.[1] ?? '');
  const marked = /^[^/[(]+(?:\/(.+)|[[(](.+)[\])]\s*)$/.exec(header.replace(PHASE_MARK, ''));
  return loose ?? (marked?.[1] ?? marked?.[2])?.trim();
}

function isHeaderOf(quantity: Quantity, header: string): boolean {
  const rest = header.replace(NAMES[quantity], '');
  return rest !== header && (/^($|[\s,/[(])/.test(rest) || (rest[0] === '_' && !!unitCalled(quantity, rest.slice(1))));
}

/** Finds columns and brings them to SI, and keeps a record of what it took for what. */
export class ColumnReader {
  readonly notes: string[] = [];
  readonly warnings: Warning[] = [];

  constructor(
    readonly columns: Columns,
    readonly options: Units & ColumnHeaders & { readonly tablePhase?: Phase },
    private readonly molarMass: number,
  ) {}

  missing(what: string, ...quantities: Quantity[]): InputError {
    const flags = quantities.map((quantity) => `--${quantity}-column`).join(' or ');
    const present = Object.keys(this.columns).join(', ');
    return new InputError(`there is no column ${what}; give ${flags} one of: ${present}`);
  }

  /** Where there are columns for two phases, all are taken from one. */
  headerOf(quantity: Quantity): string | undefined {
    const [present, given] = [Object.keys(this.columns), this.options[`${quantity}Column`]];
    if (given !== undefined && !present.includes(given)) throw this.missing(`"${given}"`, quantity);
    const chosen = QUANTITIES.map((one) => phaseOf(this.options[`${one}Column`])).find(Boolean);
    const phase = chosen ?? this.options.tablePhase ?? 'liquid';
    return given ?? present.find((header) => isHeaderOf(quantity, header) && (phaseOf(header) ?? phase) === phase);
  }

  /** The unit that the file gives a column. A line below the header is one of units if it holds any that is known. */
  writtenUnit(quantity: Quantity, header: string): string | undefined {
    const hasUnit = (one: Quantity): boolean => {
      const text = this.columns[this.headerOf(one) ?? '']?.unit ?? '';
      return [text, ...text.split(/[\s,;]+/)].some((word) => unitCalled(one, word));
    };
    return unitIn(header, quantity) ?? (QUANTITIES.some(hasUnit) ? this.columns[header].unit : undefined);
  }

  take(quantity: Quantity): number[] | undefined {
    const header = this.headerOf(quantity);
    if (header === undefined) return undefined;
    const [given, written] = [this.options[`${quantity}Unit`], this.writtenUnit(quantity, header)];
    const named = written && unitCalled(quantity, written);
    if (given === undefined && written && !named) {
      const advice = `if it is one of ${unitNames(quantity).join(', ')}, say which with --${quantity}-unit`;
      throw new InputError(`the unit "${written}" of the column "${header}" is not known; ${advice}`);
    }
    const { unit, toSi } = conversion(quantity, given ?? (named || undefined), this.molarMass);
    this.notes.push(`${quantity}: column "${header}", in ${unit}`);
    if (named && conversion(quantity, named, this.molarMass).toSi(1) !== toSi(1)) {
      const message = `the column "${header}" is taken to be in ${unit}, although its header says ${named}`;
      this.warnings.push(warning('header-unit', message));
    }
    return Array.from(this.columns[header], toSi);
  }
}
