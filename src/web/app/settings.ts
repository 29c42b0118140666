import type { AnalyzeOptions } from '../../analysis/options.js';
import { InputError } from '../../base/errors.js';
import type { ReadOptions } from '../../data/options.js';
import { valueOf } from '../../numeric/formula/expression.js';
import { parseFormula } from '../../numeric/formula/parse.js';
import { controlsOf } from '../../scaling/forms.js';
import { FORMS } from '../../scaling/options.js';

/** What the controls of the page hold, as typed. What is empty is left to the program. */
export interface Settings {
  /** By role. A semicolon separates the columns of several observables. */
  readonly columns: Readonly<Record<string, string>>;
  /** By flag: those of how to read, and those of how to fit, whose option is their text. A switch is `true`. */
  readonly reading: Readonly<Record<string, string | true>>;
  readonly fitting: Readonly<Record<string, string | true>>;
  /** One for each observable. */
  readonly forms: readonly string[];
  readonly leftOut: readonly number[];
  readonly window: readonly [low: string, high: string];
  readonly fix: Readonly<Record<string, string>>;
}

export type Mode = 'quick' | 'full' | 'compare';

/** One flag, the text that follows it in the command, and the same as the library takes it. */
type Choice = readonly [flag: string, text: string | true, option: unknown];

const filled = <Value>(record: Readonly<Record<string, Value>>): [string, Value][] =>
  Object.entries(record).filter(([, value]) => value !== '');
const split = (text: string, at: string): string[] => text.split(at).map((part) => part.trim());

function columnChoices(columns: Settings['columns']): Choice[] {
  const roles = filled(columns).map(([role, text]) => [role, split(text, ';')] as const);
  const pairs = roles.flatMap(([role, all]) => all.map((one) => `${role}=${one}`));
  // The command would read these in another way.
  const unclear = pairs.find((pair) => /^\w+=$|,\s*[\p{L}\p{N}_]+\s*=(?!=)/u.test(pair));
  if (unclear) throw new InputError(`"${unclear}" is not a header, a position or a formula; separate several by ;`);
  const option = Object.fromEntries(roles.map(([role, all]) => [role, all.length > 1 ? all : all[0]]));
  return pairs.length > 0 ? [['columns', pairs.join(','), option]] : [];
}

function readingChoices({ columns, reading: { where, ...rest }, leftOut }: Settings): Choice[] {
  const own = where ? [leftOut.length > 0 ? `(${where})` : where] : [];
  // If the size is another column, the file may have an L of its own.
  const kept = [...own, ...leftOut.map((size) => `${columns.L ? '$L' : 'L'}!=${size}`)].join(' && ');
  return [
    ...columnChoices(columns),
    ...filled({ where: kept, ...rest }).map(([flag, text]): Choice => [
      flag,
      text,
      flag === 'axes' ? split(String(text), ',') : text,
    ]),
  ];
}

function fixedValue(text: string): number {
  const value = text.includes(',') ? NaN : valueOf(parseFormula(text), {});
  if (Number.isNaN(value)) throw new InputError(`--fix expects a number, not "${text}"`);
  return value;
}

function fittingChoices({ fitting, forms, window: [low, high], fix }: Settings, mode: Mode): Choice[] {
  const form = new Set(forms).size > 1 ? forms : forms.slice(0, 1);
  const held = filled(fix);
  const values = Object.fromEntries(held.map(([name, text]) => [name, fixedValue(text)]));
  const choices: (Choice | false)[] = [
    form.length > 0 && form.join() !== 'xy' && ['form', form.join(), form],
    ...filled(fitting).map(([flag, text]): Choice => [flag, text, text]),
    low + high !== '' && ['window', `${low}:${high}`, [Number(low || -Infinity), Number(high || Infinity)]],
    held.length > 0 && ['fix', held.map((pair) => pair.join('=')).join(), values],
    mode === 'quick' && ['quick', true, true],
  ];
  return choices.filter((choice) => choice !== false);
}

function optionsOf(choices: readonly Choice[]): object {
  const camelCase = (flag: string): string => flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(choices.map(([flag, , option]) => [camelCase(flag), option]));
}

export function readOptions(settings: Settings): ReadOptions {
  const [x, y] = [settings.fitting.x, settings.fitting.y].map((text) => (text ? String(text) : undefined));
  const form = FORMS.filter((name) => settings.forms.includes(name));
  return { ...optionsOf(readingChoices(settings)), controls: controlsOf({ form, x, y }) };
}

export function fitOptions(settings: Settings, mode: Mode): AnalyzeOptions {
  return optionsOf(fittingChoices(settings, mode));
}

export const SPLINE = 'single-spline';

/** The command that does what these options do, for a POSIX shell. */
export function commandOf(files: readonly string[], settings: Settings, mode: Mode): string {
  const flags = [...readingChoices(settings), ...fittingChoices(settings, mode)].flatMap(([flag, text]) => {
    if (text === true) return [`--${flag}`];
    return text.startsWith('-') ? [`--${flag}=${text}`] : [`--${flag}`, text];
  });
  const paths = files.map((name) => (name.startsWith('-') ? `./${name}` : name));
  const words = mode === 'compare' ? ['compare', ...paths, ...flags, '--quality', SPLINE] : ['fit', ...paths, ...flags];
  const quote = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return ['fss', ...words.map(quote)].join(' ');
}
