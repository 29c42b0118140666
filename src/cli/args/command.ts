import { InputError } from '../../base/errors.js';
import type { Flags, Option } from '../../base/options.js';
import type { Origin } from '../../store/saved-model.js';

/** What the flags that were given hold. */
export type FlagValues<Declared> = {
  readonly [Name in keyof Declared]?: Declared[Name] extends Option<infer Value> ? Value : never;
};

/** One command of `fss`: all that its help says, and what it does. */
export interface Command<Declared extends Flags = Flags> {
  readonly name: string;
  readonly summary: string;
  /** The files that follow the name, if it takes any. A name that ends in `...` stands for one or more. */
  readonly operand?: { readonly name: string; readonly describe: string };
  readonly flags: Declared;
  readonly examples: readonly (readonly [line: string, meaning: string])[];
  /** `origin` is what a saved model or a page says of this run. */
  run(files: readonly string[], flags: FlagValues<Declared>, origin: Origin): Promise<void>;
}

/** Types the arguments of `run` by the flags. */
export function defineCommand<Declared extends Flags>(command: Command<Declared>): Command {
  return command as Command;
}

/** Refuses the first of some flags that was given. `why` goes on from "has no effect". */
export function refuseIdle(flags: Readonly<Record<string, unknown>>, names: readonly string[], why: string): void {
  const idle = names.find((name) => flags[name] !== undefined);
  if (idle) throw new InputError(`--${idle} has no effect ${why}`);
}
