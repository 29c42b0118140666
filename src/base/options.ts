// An option is declared once, as a row of a table. The flags, --config, the library's checks and the page all read it.
import { checkChoice, checkWhole } from './check.js';
import { InputError } from './errors.js';

/** One row: how an option is spelled on a command line, what the help says of it, and which values can be right. */
export interface Option<Value = unknown> {
  readonly describe: string;
  /** Its heading in the help. */
  readonly group?: string;
  /** Its flag, if that is not its name with dashes. */
  readonly flag?: string;
  /**
   * What giving the flag again does. Of a `switch` or a `value` the last counts, and of `pairs` the last for each NAME.
   * A `list` and `additions` keep all; but a typed `list` replaces the one of a configuration.
   */
  readonly kind: 'switch' | 'value' | 'pairs' | 'list' | 'additions';
  readonly choices?: readonly string[];
  /** Only a default that depends on nothing else. */
  readonly default?: Value;
  readonly isRequired?: true;
  /** From the text after each use of the flag. That of a switch is `true` or `false`. */
  read(texts: readonly string[], flag: string): Value;
  /** Makes one such text of a list in a configuration. Without it, each item is a use of the flag. */
  join?(items: readonly string[]): string;
  /** Throws if the value cannot be right, whatever the data. */
  check?(value: Value, name: string): unknown;
}

/** A row for each field of `Options`. Null for one that no text can spell, such as a callback. */
export type OptionTable<Options> = { readonly [Name in keyof Options]-?: Option<NonNullable<Options[Name]>> | null };
/** Rows by their flag, with no dashes in front. */
export type Flags = Readonly<Record<string, Option>>;
type Rows = Readonly<Record<string, Option | null>>;
type Parse<Value> = (text: string, flag: string) => Value;
type More<Value> = Partial<Option<NoInfer<Value>>>;

const withCommas = (items: readonly string[]): string => items.join(',');
export const withColons = (items: readonly string[]): string => items.join(':');
export const splitList = (text: string): string[] => text.split(',').map((item) => item.trim());

export function parseNumber(text: string, flag: string): number {
  const value = Number(text.replace('\u2212', '-').replace(/^([+-]?)inf$/i, '$1Infinity'));
  if (text.trim() === '' || Number.isNaN(value)) throw new InputError(`--${flag} expects a number, not "${text}"`);
  return value;
}

export function oneOf<Choice extends string>(choices: readonly Choice[]): Parse<Choice> {
  return (text, flag) => checkChoice(`--${flag}`, text, choices);
}

export function whole(what: string, least: number, most: number): (value: number) => number {
  return (value) => checkWhole(what, value, least, most);
}

export function switchOption(describe: string, more?: More<boolean>): Option<boolean> {
  return { describe, kind: 'switch', read: (texts) => texts.at(-1) === 'true', ...more };
}

export function valueOption<Value>(describe: string, parse: Parse<Value>, more?: More<Value>): Option<Value> {
  const read: Option<Value>['read'] = (texts, flag) => parse(texts[texts.length - 1], flag);
  return { describe, kind: 'value', read, join: withCommas, ...more };
}

export function textOption(describe: string, more?: More<string>): Option<string> {
  return valueOption(describe, (text) => text, more);
}

export function numberOption(describe: string, more?: More<number>): Option<number> {
  return valueOption(describe, parseNumber, more);
}

export function choiceOption<const Choice extends string>(
  choices: readonly Choice[],
  describe: string,
  more?: More<Choice>,
): Option<Choice> {
  const check: Option<Choice>['check'] = (value, name) => checkChoice(name, value, choices);
  return valueOption(`${choices.join(', ')}: ${describe}`, oneOf(choices), { choices, check, ...more });
}

/** Items separated by commas, or given one by one. An item may stand for several. */
export function listOption<Item>(describe: string, parse: Parse<Item | Item[]>, more?: More<Item[]>): Option<Item[]> {
  const read: Option<Item[]>['read'] = (texts, flag) => texts.flatMap(splitList).flatMap((item) => parse(item, flag));
  return { describe, kind: 'list', read, join: withCommas, ...more };
}

/** NAME=VALUE, separated by commas or given one by one. `join` spells a VALUE that has several parts. */
export function pairsOption<Value>(
  describe: string,
  parse: Parse<Value>,
  join = withColons,
): Option<Record<string, Value>> {
  const readPair = (text: string, flag: string): [string, Value] => {
    const match = /^([^=]+)=(.*)$/.exec(text);
    if (!match) throw new InputError(`--${flag} expects NAME=VALUE, not "${text}"`);
    return [match[1].trim(), parse(match[2], flag)];
  };
  const read = (texts: readonly string[], flag: string): Record<string, Value> =>
    Object.fromEntries(texts.flatMap((text) => text.split(',')).map((pair) => readPair(pair, flag)));
  return { describe, kind: 'pairs', read, join };
}

/** Puts rows under one heading of the help. */
export function grouped<Table extends Rows>(group: string, table: Table): Table {
  return Object.fromEntries(Object.entries(table).map(([name, row]) => [name, row && { ...row, group }])) as Table;
}

export function without<Table extends object, Name extends keyof Table>(
  table: Table,
  ...names: Name[]
): Omit<Table, Name> {
  const kept = Object.entries(table).filter(([name]) => !names.includes(name as Name));
  return Object.fromEntries(kept) as Omit<Table, Name>;
}

/** The rows that have a flag, each with it and with its name. The flag of `minSize` is `min-size`. */
function flaggedRows(table: Rows): { name: string; flag: string; row: Option }[] {
  const dashed = (name: string): string => name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  return Object.entries(table).flatMap(([name, row]) => (row ? [{ name, flag: row.flag ?? dashed(name), row }] : []));
}

export function flagsOf(table: Rows): Flags {
  return Object.fromEntries(flaggedRows(table).map(({ flag, row }) => [flag, row]));
}

/** Of the values of a command's flags, those that `table` has, as the library's options. */
export function optionsOf<Options>(table: OptionTable<Options>, values: Readonly<Record<string, unknown>>): Options {
  const given = flaggedRows(table as Rows).filter(({ flag }) => values[flag] !== undefined);
  return Object.fromEntries(given.map(({ name, flag }) => [name, values[flag]])) as Options;
}

/** Refuses a value that cannot be right. A function of the user's own is not judged. */
export function checkOptions<Options extends object>(table: OptionTable<Options>, options: Options): void {
  for (const [name, row] of Object.entries(table as Rows)) {
    const value = options[name as keyof Options];
    if (value !== undefined && value !== null && typeof value !== 'function') row?.check?.(value, name);
  }
}

/** The values of flags under the names of the library's options: `min-rank` is `minRank`. */
export function camelCased(values: object): object {
  const nameOf = (flag: string): string => flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(values).map(([flag, value]) => [nameOf(flag), value]));
}
