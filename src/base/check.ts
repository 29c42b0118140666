import { InputError } from './errors.js';

/** Returns `value` if it is a whole number from `least` to `most`; `what` names it in the error. */
export function checkWhole(what: string, value: number, least: number, most = Infinity): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const limits = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new InputError(`${what} must be a whole number ${limits}, not ${String(value)}`);
}

/** Returns `value` if it is a finite number above 0, and at most `most`; `what` names it in the error. */
export function checkPositive(what: string, value: number, most = Infinity): number {
  if (Number.isFinite(value) && value > 0 && value <= most) return value;
  throw new InputError(`${what} is ${value}, and must be above 0${most < Infinity ? ` and at most ${most}` : ''}`);
}

/** Returns `value` if it is a finite number; `what` names it in the error. */
export function checkFinite(what: string, value: number): number {
  if (Number.isFinite(value)) return value;
  throw new InputError(`${what} must be a finite number, not ${String(value)}`);
}

/** Returns `value` if it is one of `choices`; `what` names it in the error. */
export function checkChoice<Choice extends string>(what: string, value: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((one) => one === value);
  if (choice !== undefined) return choice;
  throw new InputError(`${what} must be one of ${choices.join(', ')}, not "${value}"`);
}
