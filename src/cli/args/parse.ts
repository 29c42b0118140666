import { InputError } from '../../base/errors.js';
import type { Flags } from '../../base/options.js';
import { likelyName } from '../../base/spelling.js';
import { COMMANDS } from '../commands.js';
import type { Command, FlagValues } from './command.js';
import { readConfigs } from './config.js';
import { splitWords, type Split } from './split.js';

/** What a command is asked to do. */
export interface Call {
  readonly files: readonly string[];
  readonly flags: FlagValues<Flags>;
  /** The words that ask for the same with no configuration file. */
  readonly words: readonly string[];
  readonly warnings: readonly { readonly message: string }[];
}

const isFlag = (word: string): boolean => /^-[^=]|^--/.test(word);

function unknownFlag(word: string, command: Command): InputError {
  const flag = word.split('=')[0];
  const name = flag.replace(/^--?/, '');
  const owners = COMMANDS.filter(({ flags }) => Object.hasOwn(flags, name)).map((one) => `fss ${one.name}`);
  if (owners.length > 0) return new InputError(`${flag} is a flag of ${owners.join(', ')}, not of fss ${command.name}`);
  const likely = likelyName(name, Object.keys(command.flags));
  return new InputError(`there is no flag ${flag}${likely ? `; did you mean --${likely}?` : ''}`);
}

/** A warning for each flag, or NAME of a flag, that has several values of which only the last counts. */
function overridden(texts: Split['texts'], flags: Flags): Call['warnings'] {
  const given = new Map<string, readonly string[]>();
  for (const [flag, uses] of texts) {
    const { kind } = flags[flag];
    if (kind === 'switch' || kind === 'value') given.set(flag, uses);
    for (const pair of kind === 'pairs' ? uses.join().split(',') : []) {
      const [name, value] = pair.split(/=(.*)/s);
      const what = `${flag} ${name.trim()}`;
      given.set(what, [...(given.get(what) ?? []), value]);
    }
  }
  return [...given]
    .filter(([, values]) => new Set(values).size > 1)
    .map(([what, values]) => ({
      message: `--${what} is given more than once (${values.join(', ')}); only the last counts`,
    }));
}

function checkFileCount({ name, operand }: Command, files: readonly string[]): void {
  const isNeeded = operand && !operand.name.startsWith('[');
  if (isNeeded && files.length === 0) throw new InputError(`name a file, as in fss ${name} ${operand.name}`);
  const most = operand?.name.endsWith('...') ? Infinity : Number(operand !== undefined);
  if (files.length > most) {
    throw new InputError(`fss ${name} takes ${most > 0 ? 'one file' : 'no file'}, so "${files[most]}" is one too many`);
  }
}

function readWords(words: string[], command: Command): Pick<Call, 'files' | 'flags'> {
  const { texts, others, afterDashes } = splitWords(words, command.flags);
  const stray = others.find(isFlag);
  if (stray) throw unknownFlag(stray, command);
  const files = [...others, ...afterDashes];
  checkFileCount(command, files);
  const values = Object.entries(command.flags).flatMap(([flag, option]) => {
    const uses = texts.get(flag);
    if (!uses && option.isRequired) throw new InputError(`give --${flag}`);
    return uses ? [[flag, option.read(uses, flag)]] : [];
  });
  return { files, flags: Object.fromEntries(values) };
}

/** Reads the words typed after a command's name, and its configurations. */
export function parseCall(typed: readonly string[], configFiles: readonly string[], command: Command): Call {
  const entries = readConfigs(configFiles, command.flags);
  try {
    const { texts } = splitWords(typed, command.flags);
    const configured = entries.filter(({ flag }) => !texts.has(flag) || command.flags[flag].kind !== 'list');
    // They go before the typed flags, which then win, and after the typed files, which no flag may take for its value.
    const place = typed.some(isFlag) ? typed.findIndex(isFlag) : typed.length;
    const words = typed.toSpliced(place, 0, ...configured.flatMap((entry) => entry.words));
    return { ...readWords(words, command), words, warnings: overridden(texts, command.flags) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const named = /--(?:no-)?([\w-]+)/.exec(error.message)?.[1];
    const source = entries.findLast(({ flag }) => flag === named);
    throw new InputError(`${source ? `${source.path}: ` : ''}${error.message} (see fss ${command.name} --help)`);
  }
}
