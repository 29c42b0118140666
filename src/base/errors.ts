/** Bad data or bad options. The message names the cause and, where there is one, the file and line. Exit code 2. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** The input was sound, but no fit came of it. Exit code 1. */
export class FitError extends Error {
  override readonly name: string = 'FitError';
}
