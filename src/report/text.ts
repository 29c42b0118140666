import type { Result } from '../analysis/result.js';
import { rounded, withError } from '../base/rounding.js';
import { symbolOf } from './symbols.js';
import { alignColumns } from './table.js';

/** The short table that the commands print. */
export function formatResult(result: Result): string {
  const rows = Object.entries(result.parameters).map(([name, { value, error, fixed }]) => [
    symbolOf(name),
    withError(value, error),
    fixed ? 'fixed' : '',
  ]);
  return [...alignColumns(rows), `χ²/dof ${rounded(result.chi2PerDof)}`, `Verdict: ${result.verdict}`].join('\n');
}
