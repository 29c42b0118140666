import { InputError } from '../../base/errors.js';
import { isRecord, parseJsonObject } from '../../base/json-file.js';
import { LIMITS } from '../../base/limits.js';
import { readStart } from '../../node/output-paths.js';
import { describeSystemError } from '../../node/system-error.js';

/** Flags whose lists are written with colons, and flags that are repeated for each item. Other lists take commas. */
const INTERVALS = ['window', 'range', 'plot-x-range', 'plot-y-range'];
const REPEATED = ['plot', 'where', 'x', 'y'];
/** Flags that may be repeated to make one list. A typed list replaces a configured one. */
const LISTS = `x y quality size at
  fluid fractions kij pc-saft heat-capacity model free load temperature pressure density`.split(/\s+/);

/** The words that one entry of a configuration stands for. */
function wordsOf(path: string, flag: string, value: unknown): string[] {
  const textOf = (item: unknown): string => {
    if (typeof item === 'string' || typeof item === 'number') return String(item);
    if (Array.isArray(item)) return item.map(textOf).join(INTERVALS.includes(flag) ? ':' : ',');
    throw new InputError(`${path}: "${flag}" cannot hold ${JSON.stringify(item)}`);
  };
  if (flag === 'config') throw new InputError(`${path}: a configuration cannot name another one`);
  if (!/^[a-z][\w-]*$/i.test(flag))
    throw new InputError(`${path}: "${flag}" is not a flag's name; leave out the dashes`);
  if (flag === 'files') return [value].flat().map(textOf);
  if (typeof value === 'boolean') return [value ? `--${flag}` : `--no-${flag}`];
  if (isRecord(value)) {
    const pairs = Object.entries(value).flatMap(([name, items]) =>
      (INTERVALS.includes(flag) ? [items] : [items].flat()).map((item) => `${name}=${textOf(item)}`),
    );
    return pairs.length > 0 ? [`--${flag}=${pairs.join(',')}`] : [];
  }
  const repeats = REPEATED.includes(flag) || (Array.isArray(value) && value.length === 0);
  return (repeats ? [value].flat() : [value]).map((item) => `--${flag}=${textOf(item)}`);
}

function readConfiguration(path: string): Record<string, unknown> {
  try {
    const bytes = readStart(path, LIMITS.configBytes + 1);
    if (bytes.length > LIMITS.configBytes) {
      throw new InputError(`${path} is too large for a configuration: the limit is ${LIMITS.configBytes / 1e6} MB`);
    }
    return parseJsonObject(bytes, path, 'a configuration');
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot read ${path}: ${describeSystemError(error)}`);
  }
}

/** What the user typed, with the flags of each `--config FILE` written out. */
export class CommandLine {
  /** Flags from a file come first, so that typed ones win. */
  readonly words: string[];
  /** Only what was typed, less `--config`. */
  readonly typed: string[] = [];
  readonly configFiles: string[] = [];
  private readonly fileOfFlag = new Map<string, string>();

  constructor(typed: readonly string[]) {
    const rest = this.typed;
    for (let at = 0; at < typed.length; at++) {
      if (typed[at].startsWith('--config=')) this.configFiles.push(typed[at].slice('--config='.length));
      else if (typed[at] === '--config' && at + 1 < typed.length) this.configFiles.push(typed[++at]);
      else rest.push(typed[at]);
    }
    const configured = this.configFiles.flatMap((path) =>
      Object.entries(readConfiguration(path)).flatMap(([flag, value]) => {
        if (LISTS.includes(flag) && rest.some((word) => /^--?([^=]*)/.exec(word)?.[1] === flag)) return [];
        this.fileOfFlag.set(flag, path);
        return wordsOf(path, flag, value);
      }),
    );
    if (configured.length > LIMITS.configWords) {
      throw new InputError(
        `${this.configFiles.join(', ')}: more than ${LIMITS.configWords} files and flags are too many`,
      );
    }
    // The typed files stay next to the command's name, where no flag can take one for its value.
    const firstFlag = rest.findIndex((word) => /^-./.test(word));
    this.words = rest.toSpliced(firstFlag < 0 ? rest.length : firstFlag, 0, ...configured);
  }

  /** A complaint about the flags, with the file that set the flag which it names, if one did. */
  locate(complaint: string): string {
    const flag = /--(?:no-)?([\w-]+)/.exec(complaint)?.[1] ?? '';
    return this.fileOfFlag.has(flag) ? `${this.fileOfFlag.get(flag)}: ${complaint}` : complaint;
  }

  /** For a POSIX shell. It needs no configuration file. */
  toString(): string {
    const quote = (word: string): string =>
      /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
    return ['fss', ...this.words.map(quote)].join(' ');
  }
}
