import { ANALYZE_OPTIONS, type AnalyzeOptions } from '../../analysis/options.js';
import { InputError } from '../../base/errors.js';
import { flagsOf, optionsOf, type OptionTable } from '../../base/options.js';
import { shellCommand } from '../../base/wording.js';
import { READ_OPTIONS, type ReadOptions } from '../../data/options.js';
import { controlsOf } from '../../scaling/forms.js';

/** What the controls of the page hold, as typed. What is empty is left to the program. */
export interface Settings {
  /** By role. A semicolon separates the columns of several observables. */
  readonly columns: Readonly<Record<string, string>>;
  /** The text of each control that is named after its flag. A switch is `true`. */
  readonly flags: Readonly<Record<string, string | true>>;
  /** One for each observable. */
  readonly forms: readonly string[];
  readonly leftOut: readonly number[];
  readonly window: readonly [low: string, high: string];
  readonly fix: Readonly<Record<string, string>>;
}

export type Mode = 'quick' | 'full' | 'compare';

export const SPLINE = 'single-spline';

function filled<Value>(record: Readonly<Record<string, Value>>): [string, Value][] {
  return Object.entries(record).filter(([, value]) => value !== '');
}

function columnsText(columns: Settings['columns']): string {
  const pairs = filled(columns).flatMap(([role, text]) => text.split(';').map((one) => `${role}=${one.trim()}`));
  // These would be read as something else.
  const unclear = pairs.find((pair) => /^\w+=$|,\s*[\p{L}\p{N}_]+\s*=(?!=)/u.test(pair));
  if (unclear) throw new InputError(`"${unclear}" is not a header, a position or a formula; separate several by ;`);
  return pairs.join();
}

function fixText(fix: Settings['fix']): string {
  const unclear = Object.values(fix).find((text) => text.includes(','));
  if (unclear) throw new InputError(`--fix expects a number, not "${unclear}"`);
  const pairs = filled(fix).map(([name, value]) => `${name}=${value}`);
  return pairs.join();
}

/** The settings as flags. Both the options and the command that is shown are made of these, so they cannot differ. */
function flagTexts({ columns, flags, forms, leftOut, window, fix }: Settings, mode: Mode): [string, string | true][] {
  const filter = flags.where && leftOut.length > 0 ? `(${flags.where})` : flags.where;
  // If the size is another column, the file may have an L of its own.
  const sizeName = columns.L ? '$L' : 'L';
  const form = (new Set(forms).size > 1 ? forms : forms.slice(0, 1)).join();
  return filled<string | true>({
    columns: columnsText(columns),
    ...flags,
    where: [filter || [], leftOut.map((size) => `${sizeName}!=${size}`)].flat().join(' && '),
    form: form === 'xy' ? '' : form,
    window: window.join('') && window.join(':'),
    fix: fixText(fix),
    quick: mode === 'quick' || '',
  });
}

function optionsFrom<Options>(table: OptionTable<Options>, settings: Settings, mode: Mode): Options {
  const rows = flagsOf(table);
  const values = flagTexts(settings, mode).map(([flag, text]) => [flag, rows[flag]?.read([String(text)], flag)]);
  return optionsOf(table, Object.fromEntries(values));
}

export function fitOptions(settings: Settings, mode: Mode): AnalyzeOptions {
  return optionsFrom(ANALYZE_OPTIONS, settings, mode);
}

/** A mistake in what is fixed, or in the window, does not stop the data from being shown. */
export function readOptions(given: Settings): ReadOptions {
  const settings: Settings = { ...given, fix: {}, window: ['', ''] };
  return { ...optionsFrom(READ_OPTIONS, settings, 'full'), controls: controlsOf(fitOptions(settings, 'full')) };
}

/** The command that does what these options do, for a POSIX shell. */
export function commandOf(files: readonly string[], settings: Settings, mode: Mode): string {
  const flags = flagTexts(settings, mode).flatMap(([flag, text]) => {
    if (text === true) return [`--${flag}`];
    return text.startsWith('-') ? [`--${flag}=${text}`] : [`--${flag}`, text];
  });
  const paths = files.map((name) => (name.startsWith('-') ? `./${name}` : name));
  const words = [...paths, ...flags];
  return shellCommand(mode === 'compare' ? ['compare', ...words, '--quality', SPLINE] : ['fit', ...words]);
}
