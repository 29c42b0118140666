import { spawnSync } from 'node:child_process';

/** Runs a file of examples/ as its npm script does, with its plots going to `out`. */
export function runExample(file: string, out: string, ...args: string[]) {
  const command = ['--import', 'tsx', `examples/${file}`, '--out', out, ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  return { status, stdout, stderr, lastLine: stdout.trimEnd().split('\n').at(-1)! };
}
