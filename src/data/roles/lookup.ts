import { InputError } from '../../base/errors.js';
import { listed, printable, shellWord } from '../../base/wording.js';
import { evaluateFormulas } from '../../numeric/formula/evaluate.js';
import { namesIn, type Expression } from '../../numeric/formula/expression.js';
import { parseFormula } from '../../numeric/formula/parse.js';
import type { ColumnChoice, ColumnChoices } from '../options.js';
import { computedColumn, titleOf, type Column, type Table } from '../table/table.js';
import { identifierOf, keyOf, lastPart, measuredBy } from './vocabulary.js';

/** A column computed by a formula. */
export interface FormulaColumn extends Column {
  readonly formula: Expression;
  /** The column that each name in the formula stands for. */
  readonly operands: ReadonlyMap<string, Column>;
}

/** Every name that these choices may refer to. */
export function namesAskedFor(choices: readonly ColumnChoices[string][]): string[] {
  const texts = choices.flat().filter((choice) => typeof choice === 'string');
  return texts.flatMap((text) => [text, ...text.split('"'), ...text.split(/[^\p{L}\p{N}_]+/u)]);
}

/** Whether the names of `namesAskedFor` mean the array at this path. `binder/mean` does not ask for every `mean`. */
export function isAskedFor(path: string, names: readonly string[]): boolean {
  if (names.includes(path)) return true;
  const measured = measuredBy(path);
  if (measured === '') return names.includes(lastPart(path));
  return names.includes(measured) || (names.includes(lastPart(path)) && !names.some((name) => measuredBy(name) !== ''));
}

export type Test = (column: Column) => boolean;

/** The columns of the first rank that has any. */
export function bestOf(columns: readonly Column[], ranks: readonly Test[]): Column[] {
  for (const test of ranks) if (columns.some(test)) return columns.filter(test);
  return [];
}

/** Finds the columns of a table from what a user calls them. */
export class Lookup {
  /** Names that the user or the roles gave, which come before the headers. */
  readonly defined = new Map<string, Column>();
  /** The file's columns whose names the roles have taken. In `where`, they keep them. */
  readonly shadowed = new Map<string, Column>();

  constructor(readonly table: Table) {}

  /** The columns that the file itself has, in the order of their positions. */
  get positioned(): Column[] {
    return this.table.columns.filter(({ origin }) => origin !== 'label');
  }

  /** An error that ends with the columns to choose from. */
  refuse(cause: string): InputError {
    const { positioned, table } = this;
    const names = positioned.filter(({ name }) => name !== '').map(({ name }) => printable(name));
    const columns =
      names.length > 0 ? `The columns are ${listed(names, 30)}` : `It has ${positioned.length} columns and no header`;
    const unused = table.warnings.filter(({ code }) => code === 'unused-array').map(({ message }) => message);
    return new InputError([`${table.source}: ${cause}`, columns, ...unused].join('. '));
  }

  private atPosition(position: number): Column {
    const column = this.positioned[position - 1];
    if (!column) throw this.refuse(`there is no column ${position} (for the constant, write ${position}.0)`);
    return column;
  }

  /** The file's columns of just this name, if there are any; otherwise without its unit, or in another letter case. */
  private inFile(name: string, isLoose = true): Column[] {
    return bestOf(this.table.columns, [
      (column) => column.name === name || column.path === name,
      (column) => identifierOf(column.name) === name,
      (column) => identifierOf(column.path ?? '') === name || measuredBy(column.path ?? column.name) === name,
      (column) => column.name.toLowerCase() === name.toLowerCase(),
      (column) => isLoose && keyOf(column.name) === name.toLowerCase(),
      (column) => lastPart(column.name) === name,
    ]);
  }

  private named(name: string, isLoose: boolean): Column | undefined {
    const defined = this.defined.get(name.replace(/^\$/, ''));
    const found = defined ? [defined] : this.inFile(name, isLoose);
    if (found.filter(({ origin }) => !origin).length > 1) {
      throw this.refuse(`several columns are called "${printable(name)}"; give its position or its whole name`);
    }
    return found[0];
  }

  has(name: string): boolean {
    return this.inFile(name).length > 0;
  }

  /** How advice calls a column, so that a formula finds just that one. */
  spell(column: Column): string {
    const [name, position] = [identifierOf(measuredBy(column.name) || column.name), this.positioned.indexOf(column)];
    const isClear = /^\p{L}/u.test(name) && this.inFile(name).every((one) => one.origin || one === column);
    return isClear || position < 0 ? name : `$${position + 1}`;
  }

  /** The flag that gives a column a role. */
  flagFor(role: string, column?: Column): string {
    return `--columns ${role}=${column ? shellWord(this.spell(column).replace('$', '')) : 'COLUMN'}`;
  }

  /** Narrows the candidates by each preference that some of them meet, and refuses to choose among those left. */
  chooseOne(role: string, candidates: readonly Column[], ...preferences: readonly Test[]): Column | undefined {
    let left = candidates;
    for (const test of preferences) if (left.length > 1 && left.some(test)) left = left.filter(test);
    if (left.length < 2) return left[0];
    const titles = listed(left.map(titleOf));
    throw this.refuse(`${role} could be any of ${titles}; choose with ${this.flagFor(role, left[0])}`);
  }

  /** The column for a name in a formula, where `$3` is the third, and `$L` is the role whatever the headers are. */
  operand(name: string): Column {
    const column = /^\$\d+$/.test(name) ? this.atPosition(Number(name.slice(1))) : this.named(name, true);
    if (!column) throw this.refuse(`there is no column "${printable(name)}"`);
    return column;
  }

  compute(title: string, formula: Expression, given: ReadonlyMap<string, Column> = new Map()): FormulaColumn {
    const operands = new Map(namesIn(formula).map((name) => [name, given.get(name) ?? this.operand(name)]));
    const columns = Object.fromEntries([...operands].map(([name, { values }]) => [name, values]));
    const [values] = evaluateFormulas([formula], columns, this.table.count);
    return { ...computedColumn(title, [...operands.values()], values), formula, operands };
  }

  /** The column for a header, a position or a formula. */
  resolve(role: string, choice: ColumnChoice): Column {
    const text = String(choice).trim();
    const column = /^\d+$/.test(text) ? this.atPosition(Number(text)) : this.named(text, false);
    if (column?.origin === 'triple' && (column.texts.size > 0 || ['L', 'T', 'A'].includes(role))) {
      const values = this.positioned.flatMap(({ errors }, at) => (errors ? [at + 1] : []));
      throw new InputError(
        `${this.table.source}: ${titleOf(column)} is the sign or the error of a "value +- error"; the values are in columns ${listed(values)}`,
      );
    }
    if (column) return column;
    if (/^[\p{L}\p{N}_ ]+$/u.test(text) && Number.isNaN(Number(text))) return this.operand(text);
    // Quotes let a formula hold any header.
    const quoted = new Map<string, Column>();
    const nameFor = (_: string, header: string): string => {
      quoted.set(`$quoted${quoted.size}`, this.operand(header));
      return `$quoted${quoted.size - 1}`;
    };
    const formula = parseFormula(text.replace(/"([^"]*)"/g, nameFor));
    return (formula.kind === 'name' && quoted.get(formula.name)) || this.compute(text, formula, quoted);
  }
}
