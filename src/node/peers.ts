import { createRequire } from 'node:module';
import { join } from 'node:path';

/** Where an optional package is: beside this one, or else in the project of the working folder. Null if nowhere. */
export function findPeer(name: string): string | null {
  for (const from of [import.meta.url, join(process.cwd(), 'package.json')]) {
    try {
      return createRequire(from).resolve(name);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  return null;
}
