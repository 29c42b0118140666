import type { InferredOptionTypes } from 'yargs';
import type { Result } from '../analysis/result.js';
import { formatResult } from '../report/text.js';
import { grouped } from './flags.js';

/** The flags that say what to print and write. */
export const outputFlags = grouped('Output:', {
  json: { type: 'boolean', describe: 'Print the result as JSON' },
  verbose: { type: 'boolean', describe: 'Also print the variants, correlations and crossings' },
});

/** Prints a result: the table or JSON to stdout, and its warnings to stderr. */
export async function emitResult(result: Result, flags: InferredOptionTypes<typeof outputFlags>): Promise<void> {
  for (const { message } of result.warnings) process.stderr.write(`warning: ${message}\n`);
  const text = flags.json ? JSON.stringify({ ...result, model: undefined }, null, 2) : formatResult(result);
  process.stdout.write(`${text}\n`);
}
