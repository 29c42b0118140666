import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transformSync } from 'esbuild';

export interface Measurement {
  /** Of the whole process. */
  readonly seconds: number;
  readonly megabytes: number;
  readonly stdout: string;
}

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

function run(program: string, args: readonly string[], shell = false): Measurement {
  const started = performance.now();
  const { stdout, stderr, status } = spawnSync(program, args, {
    cwd: ROOT,
    encoding: 'utf8',
    shell,
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`a benchmark exited with ${status}:\n${stderr}`);
  return { seconds, megabytes: Number([...stderr.matchAll(/^peak (\d+)$/gm)].at(-1)?.[1]) / 1024, stdout };
}

export function runCommand(args: readonly string[]): Measurement {
  return run(process.execPath, ['--import', REPORT_MEMORY, 'dist/cli/main.js', ...args]);
}

/** Runs a script of this folder against the built package. It is compiled first, so that only its own work is timed. */
export function runScript(name: string, table: string): Measurement {
  const { code } = transformSync(readFileSync(new URL(name, import.meta.url), 'utf8'), { loader: 'ts' });
  return run(process.execPath, ['--import', REPORT_MEMORY, '--input-type=module', '--eval', code, table]);
}

export function runShell(command: string): Measurement {
  return run(command, [], true);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
