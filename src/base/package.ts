import { readFileSync } from 'node:fs';

/** A file of this package. The source, its build and the bundled command all lie two folders below the root. */
export function packageFile(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}

export const VERSION = (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
