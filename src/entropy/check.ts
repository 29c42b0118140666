import { InputError } from '../base/errors.js';

export function checkNumbers(what: string, values: unknown, count?: number): readonly number[] {
  if (Array.isArray(values) && values.every(Number.isFinite) && values.length === (count ?? values.length))
    return values;
  const amount = count === undefined ? 'a list of numbers' : count === 1 ? 'one number' : `${count} numbers`;
  throw new InputError(`${what} must be ${amount}, not "${values}"`);
}

/** Starts the message of any refusal with the place that it is about. */
export function naming<Value>(place: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}
