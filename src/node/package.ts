import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/**
 * A file of this package, or null inside a user's bundle, which has none. The source, its build and the bundled command
 * all lie two folders below the root.
 */
export function packageFile(path: string): URL | null {
  const file = new URL(`../../${path}`, import.meta.url);
  return existsSync(file) ? file : null;
}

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
