import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { MAIN } from '../support/cli.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const TSC = join(ROOT, 'node_modules/typescript/bin/tsc');
export const STRICT = ['--strict', '--module', 'nodenext', '--target', 'es2023'];

/** Runs a program, which must succeed, and returns what it printed. */
export function succeed(program: string, args: string[], options: SpawnSyncOptions) {
  const limits = { maxBuffer: 1 << 28, timeout: 600_000, killSignal: 'SIGKILL' } as const;
  const { status, stdout, stderr, error } = spawnSync(program, args, { ...limits, ...options, encoding: 'utf8' });
  expect(status, [`${program} ${args.join(' ')}`, error, stdout, stderr].join('\n')).toBe(0);
  return { stdout, stderr };
}

/** An environment in which the shell finds the built command as `fss`, by way of a script in `folder`. */
export function withCommand(folder: string) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'fss'), `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"\n`);
  chmodSync(join(folder, 'fss'), 0o755);
  return { ...process.env, PATH: folder + delimiter + process.env.PATH };
}
