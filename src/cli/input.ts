import { readFileSync } from 'node:fs';
import type { InferredOptionTypes } from 'yargs';
import { CriticalData } from '../data/critical-data.js';
import { grouped } from './flags.js';

/** The flags that say how to read the files. */
export const inputFlags = grouped('Input:', {});

export async function readInput(
  files: readonly string[],
  flags: InferredOptionTypes<typeof inputFlags>,
): Promise<CriticalData> {
  void flags;
  const lines = readFileSync(files[0], 'utf8')
    .split('\n')
    .filter((line) => line.trim() && !line.startsWith('#'));
  const rows = lines.map((line) => line.trim().split(/\s+/).map(Number));
  const [L, T, A, dA] = [0, 1, 2, 3].map((column) => rows.map((row) => row[column]));
  return CriticalData.fromArrays(rows[0].length > 3 ? { L, T, A, dA } : { L, T, A });
}
