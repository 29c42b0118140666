import { InputError } from '../../base/errors.js';

/** Refuses the first of some flags that was given. `why` goes on from "has no effect". */
export function refuseIdle(flags: Readonly<Record<string, unknown>>, names: readonly string[], why: string): void {
  const idle = names.find((name) => flags[name] !== undefined);
  if (idle) throw new InputError(`--${idle} has no effect ${why}`);
}
