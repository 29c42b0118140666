import { existsSync, readFileSync } from 'node:fs';
import { totalmem } from 'node:os';

const PROCESS_LIMITS = '/proc/self/limits';

/** The most bytes that this process could hold: the machine's, or fewer under a scheduler's limit or `ulimit -d`. */
export function memoryLimit(): number {
  const limits = existsSync(PROCESS_LIMITS) ? readFileSync(PROCESS_LIMITS, 'latin1') : '';
  const dataSize = Number(/^Max data size +(\d+)/m.exec(limits)?.[1] ?? Infinity);
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, dataSize);
}
