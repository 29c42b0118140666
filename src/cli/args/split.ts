import yargs, { type Options } from 'yargs';
import { InputError } from '../../base/errors.js';
import { grouped, switchOption, textOption, type Flags } from '../../base/options.js';

/** The words of a command line, told apart. */
export interface Split {
  /** The text after each use of each flag that is given. */
  readonly texts: ReadonlyMap<string, readonly string[]>;
  /** Files, and flags that were not asked for, in their order. */
  readonly others: readonly string[];
  /** What follows `--`: files, whatever they look like. */
  readonly afterDashes: readonly string[];
}

/** Flags keep their spelling and values stay text. A value may start with a dash, as `-inf:1` does. */
const PARSING = {
  'camel-case-expansion': false,
  'dot-notation': false,
  'greedy-arrays': false,
  'nargs-eats-options': true,
  'parse-numbers': false,
  'parse-positional-numbers': false,
  'populate--': true,
  'short-option-groups': false,
  'unknown-options-as-args': true,
};
const SWITCH: Options = { type: 'boolean', array: true };
const WITH_TEXT: Options = { type: 'string', nargs: 1 };

/** yargs would take `--quick=yes` as false, and in `--save --quick` the second flag as the value of the first. */
function checkUses(name: string, isSwitch: boolean, uses: readonly unknown[], words: readonly string[]): void {
  const attached = words.flatMap((word) => new RegExp(`^--?${name}=(.*)`, 's').exec(word)?.[1] ?? []);
  if (isSwitch) {
    const wrong = attached.find((text) => text !== 'true' && text !== 'false');
    if (wrong !== undefined) throw new InputError(`--${name} takes no value, but got "${wrong}"`);
  } else if (uses.includes(false)) throw new InputError(`--${name} needs a value, and is not a switch`);
  else if (uses.some((text) => typeof text !== 'string' || (text.startsWith('--') && !attached.includes(text))))
    throw new InputError(`--${name} needs a value`);
}

export function splitWords(words: readonly string[], flags: Flags): Split {
  const isSwitch = (name: string): boolean => flags[name]?.kind === 'switch';
  const parser = yargs().help(false).version(false).parserConfiguration(PARSING);
  for (const name of Object.keys(flags)) parser.option(name, isSwitch(name) ? SWITCH : WITH_TEXT);
  const found = parser
    .updateStrings({ 'Not enough arguments following: %s': '--%s needs a value' })
    .fail((message) => {
      throw new InputError(message);
    })
    // Any flag may have one dash, but yargs wants two to switch one off.
    .parseSync(words.map((word) => (word.startsWith('-no-') && isSwitch(word.slice(4)) ? `-${word}` : word)));

  const texts = new Map<string, string[]>();
  const others = found._.map(String);
  for (const name of Object.keys(found).filter((key) => !['_', '--', '$0'].includes(key))) {
    const uses = [found[name]].flat();
    // A flag with three dashes comes back under a name that starts with one.
    if (!Object.hasOwn(flags, name)) others.push(`--${name}`);
    else checkUses(name, isSwitch(name), uses, words);
    // Windows' cmd passes single quotes on.
    texts.set(
      name,
      uses.map((use) => String(use).replace(/^'([^']*)'$|^"([^"]*)"$/, '$1$2')),
    );
  }
  return { texts, others, afterDashes: (found['--'] ?? []) as string[] };
}

/** The flags of every command. */
export const GENERAL_FLAGS = grouped('General:', {
  config: textOption('FILE.json: take flags from this file. Typed ones win'),
  help: switchOption('Show this help'),
  version: switchOption('Show the version'),
});

/** Takes those flags out of a command line, from wherever they stand. */
export function takeGeneralFlags(argv: readonly string[]): { texts: Split['texts']; words: string[] } {
  // They count even after `--`, where yargs would stop. No real word holds a NUL.
  const masked = argv.map((word) => (word === '--' ? '\0' : word));
  const { texts, others } = splitWords(masked, { ...GENERAL_FLAGS, h: GENERAL_FLAGS.help });
  return { texts, words: others.map((word) => (word === '\0' ? '--' : word)) };
}
