import type { Options } from 'yargs';
import { checkChoice } from '../../base/check.js';
import { InputError } from '../../base/errors.js';

/** Puts flags under one heading of the help. */
export function grouped<Flags extends Record<string, Options>>(group: string, flags: Flags): Flags {
  const entries = Object.entries(flags).map(([name, flag]) => [name, { group, ...flag }]);
  return Object.fromEntries(entries);
}

export function parseNumber(flag: string, text: string): number {
  const value = Number(text.replace('\u2212', '-').replace(/^([+-]?)inf$/i, '$1Infinity'));
  if (text.trim() === '' || Number.isNaN(value)) throw new InputError(`--${flag} expects a number, not "${text}"`);
  return value;
}

/** A flag of which only the last value counts: of all that are given, or of those for one NAME. */
export interface Overriding<Value> {
  readonly describe: string;
  readonly type: 'string';
  readonly coerce: (value: unknown) => Value;
  readonly keeps: 'last' | 'last of each name';
}

/** Of a flag given several times, the last value counts. */
function last(value: unknown): string {
  return String(Array.isArray(value) ? value.at(-1) : value);
}

/** A flag that takes one value, read by `parse`. */
export function valueFlag<Value>(describe: string, parse: (text: string) => Value): Overriding<Value> {
  return { describe, type: 'string', keeps: 'last', coerce: (value) => parse(last(value)) };
}

export function textFlag(describe: string): ReturnType<typeof valueFlag<string>> {
  return valueFlag(describe, (text) => text);
}

/** A flag that gives one text if it is used once, and a list if it is repeated. */
export function textsFlag(describe: string): {
  describe: string;
  type: 'string';
  coerce: (value: string | string[]) => typeof value;
} {
  return { describe, type: 'string', coerce: (value) => value };
}

export function numberFlag(flag: string, describe: string): ReturnType<typeof valueFlag<number>> {
  return valueFlag(describe, (text) => parseNumber(flag, text));
}

export function choiceFlag<Choice extends string>(
  flag: string,
  choices: readonly Choice[],
  describe: string,
): ReturnType<typeof valueFlag<Choice>> {
  return valueFlag(`${choices.join(', ')}: ${describe}`, (text) => checkChoice(`--${flag}`, text, choices));
}

/** A flag that takes NAME=VALUE, any number of times or separated by commas. */
export function assignmentFlag<Value>(
  flag: string,
  describe: string,
  parse: (text: string) => Value,
): Overriding<Record<string, Value>> {
  const assignment = (text: string): [string, Value] => {
    const match = /^([^=]+)=(.*)$/.exec(text);
    if (!match) throw new InputError(`--${flag} expects NAME=VALUE, not "${text}"`);
    return [match[1].trim(), parse(match[2])];
  };
  const coerce = (value: unknown): Record<string, Value> =>
    Object.fromEntries(
      [value]
        .flat()
        .flatMap((text) => String(text).split(','))
        .map(assignment),
    );
  return { describe, type: 'string', keeps: 'last of each name', coerce };
}
