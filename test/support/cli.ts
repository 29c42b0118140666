import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { afterAll, vi } from 'vitest';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs the command of src/ in this process, which is far cheaper than `fss`. Await each run before the next. */
export async function runFss(
  args: string[],
  { input = '', cwd = '.' }: { input?: string | Buffer; cwd?: string } = {},
) {
  const { main } = await import('../../src/cli/program.js');
  const printed = { stdout: '', stderr: '' };
  const home = process.cwd();
  const spies = [
    vi.spyOn(process, 'stdin', 'get').mockReturnValue(Readable.from([Buffer.from(input)])),
    ...(['stdout', 'stderr'] as const).map((name) =>
      vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += text))),
    ),
  ];
  try {
    process.chdir(cwd);
    const status = await main(args);
    return { status, ...printed };
  } finally {
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
  }
}

function jsonOf({ status, stdout, stderr }: { status: number | null; stdout: string; stderr: string }) {
  if (status !== 0) throw new Error(`exit ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** What the command makes of these words, without running it. */
export async function parseFss(args: string[]) {
  const [{ COMMANDS }, { parseCall }, { takeGeneralFlags }] = await Promise.all([
    import('../../src/cli/commands.js'),
    import('../../src/cli/args/parse.js'),
    import('../../src/cli/args/split.js'),
  ]);
  const { texts, words } = takeGeneralFlags(args);
  const command = COMMANDS.find(({ name }) => name === words[0])!;
  return parseCall(words.slice(1), texts.get('config') ?? [], command);
}

export const runFssJson = async (args: string[]) => jsonOf(await runFss([...args, '--json']));

/** Runs the built command in a process of its own: for signals, pipes, the environment, and what is loaded. */
export function fss(args: string[], options: { input?: string | Buffer; cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  return spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8', maxBuffer: 1 << 28, ...options });
}

export const fssJson = (args: string[]) => jsonOf(fss([...args, '--json']));

/** A folder that goes away after the tests of the calling file. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'fss-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  const write = (name: string, content: string | Uint8Array) => {
    writeFileSync(path(name), content);
    return path(name);
  };
  return { folder, path, write };
}
