import { existsSync } from 'node:fs';

/**
 * A file of this package, or null inside a user's bundle, which has none. The source, its build and the bundled command
 * all lie two folders below the root.
 */
export function packageFile(path: string): URL | null {
  const file = new URL(`../../${path}`, import.meta.url);
  return existsSync(file) ? file : null;
}
