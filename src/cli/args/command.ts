import type { InferredOptionTypes, Options } from 'yargs';
import type { Origin } from '../../store/saved-model.js';

/** Flags by name, with no dashes. */
export type Flags = Readonly<Record<string, Options>>;

/** One command of `fss`: all that its help says, and what it does. */
export interface Command<Own extends Flags = Flags> {
  readonly name: string;
  readonly summary: string;
  /** The files that follow the name, if it takes any. A name that ends in `...` stands for one or more. */
  readonly operand?: { readonly name: string; readonly describe: string };
  readonly flags: Own;
  readonly examples: readonly (readonly [line: string, meaning: string])[];
  /** `origin` is what a saved model or a page says of this run. */
  run(files: readonly string[], flags: InferredOptionTypes<Own>, origin: Origin): Promise<void>;
}

/** Types the arguments of `run` by the flags. */
export function defineCommand<Own extends Flags>(command: Command<Own>): Command {
  return command as Command;
}
