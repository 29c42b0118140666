// The flags are described as yargs would have them. Loading yargs itself would add over 0.1 s to each start.
import type { InferredOptionTypes, Options } from 'yargs';
import { InputError } from '../../base/errors.js';
import { likelyName } from '../../base/spelling.js';
import type { Command, Flags } from './command.js';
import type { Overriding } from './flags.js';

export function unknownCommand(word: string | undefined, commands: readonly Command[]): InputError {
  const names = commands.map(({ name }) => name);
  const likely = likelyName(word ?? '', names);
  if (likely) return new InputError(`there is no command "${word}"; did you mean fss ${likely}?`);
  const instead = word === undefined ? '' : `, not "${word}"`;
  return new InputError(`name a command first: one of ${names.join(', ')}${instead} (see fss --help)`);
}

function unknownFlag(word: string, name: string, command: Command, commands: readonly Command[]): InputError {
  const owners = commands.filter(({ flags }) => Object.hasOwn(flags, name)).map((one) => `fss ${one.name}`);
  if (owners.length > 0) return new InputError(`${word} is a flag of ${owners.join(', ')}, not of fss ${command.name}`);
  const likely = likelyName(name, Object.keys(command.flags));
  return new InputError(`there is no flag ${word}${likely ? `; did you mean --${likely}?` : ''}`);
}

/** Tells files from flags, and joins each flag to its value, which may start with a dash as `-inf:1` does. */
function sortWords(
  words: readonly string[],
  command: Command,
  commands: readonly Command[],
): { files: string[]; settings: [name: string, value: string][] } {
  const [files, settings, left] = [[] as string[], [] as [string, string][], [...words]];
  const typeOf = (name: string): string | undefined =>
    Object.hasOwn(command.flags, name) ? command.flags[name].type : undefined;
  for (let word = left.shift(); word !== undefined; word = left.shift()) {
    const [, flag, name, given] = /^(--?([^=]+))(?:=(.*))?$/s.exec(word) ?? [];
    if (word === '--') files.push(...left.splice(0));
    else if (flag === undefined) files.push(word);
    else if (name === 'config') throw new InputError('--config needs a value');
    else if (typeOf(name) === 'string') {
      const value = given ?? (left[0]?.startsWith('--') ? undefined : left.shift());
      if (value === undefined) throw new InputError(`--${name} needs a value`);
      // Windows' cmd passes single quotes on.
      settings.push([name, value.replace(/^'([^']*)'$|^"([^"]*)"$/, '$1$2')]);
    } else if (typeOf(name) === 'boolean') {
      const value = given ?? (/^(true|false)$/.test(left[0]) ? left.shift() : 'true');
      if (value !== 'true' && value !== 'false') throw new InputError(`--${name} takes no value, but got "${value}"`);
      settings.push([name, value]);
    } else if (name.startsWith('no-') && typeOf(name.slice(3)) === 'string') {
      throw new InputError(`--${name.slice(3)} needs a value, and is not a switch`);
    } else if (name.startsWith('no-') && typeOf(name.slice(3)) && given === undefined)
      settings.push([name.slice(3), 'false']);
    else throw unknownFlag(flag, name, command, commands);
  }
  return { files, settings };
}

/** A message for each flag, or NAME of a flag, that `words` give several values of which only the last counts. */
export function overriddenFlags(words: readonly string[], command: Command): string[] {
  const given = new Map<string, string[]>();
  const note = (what: string, value: string): unknown => given.set(what, [...(given.get(what) ?? []), value]);
  for (const [own, value] of sortWords(words, command, []).settings) {
    const flag = `--${own}`;
    const { type, keeps }: Options & Pick<Partial<Overriding<unknown>>, 'keeps'> = command.flags[own];
    if (type === 'boolean' || keeps === 'last') note(flag, value);
    if (keeps !== 'last of each name') continue;
    for (const [name, one] of value.split(',').map((pair) => pair.split(/=(.*)/s))) note(`${flag} ${name.trim()}`, one);
  }
  return [...given]
    .filter(([, values]) => new Set(values).size > 1)
    .map(([what, values]) => `${what} is given more than once (${values.join(', ')}); only the last counts`);
}

function checkFileCount({ name, operand }: Command, files: readonly string[]): void {
  const isNeeded = operand && !operand.name.startsWith('[');
  if (isNeeded && files.length === 0) throw new InputError(`name a file, as in fss ${name} ${operand.name}`);
  const most = operand?.name.endsWith('...') ? Infinity : Number(operand !== undefined);
  if (files.length > most) {
    throw new InputError(`fss ${name} takes ${most > 0 ? 'one file' : 'no file'}, so "${files[most]}" is one too many`);
  }
}

/** Reads the words after a command's name. `commands` serve only to say where a stray flag belongs. */
export function parseWords(
  words: readonly string[],
  command: Command,
  commands: readonly Command[],
): { files: string[]; flags: InferredOptionTypes<Flags> } {
  const { files, settings } = sortWords(words, command, commands);
  checkFileCount(command, files);
  const flags = Object.entries(command.flags).flatMap(([name, { type, coerce, demandOption }]) => {
    const values = settings.flatMap(([own, value]) => (own === name ? [value] : []));
    if (values.length === 0 && demandOption) throw new InputError(`give --${name}`);
    if (values.length === 0) return [];
    const given = type === 'boolean' ? values.at(-1) === 'true' : values.length > 1 ? values : values[0];
    return [[name, coerce ? coerce(given) : given]];
  });
  return { files, flags: Object.fromEntries(flags) };
}
