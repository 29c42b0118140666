import '../node/platform.js';
import { VERSION } from '../base/built.js';
import { FitError, InputError } from '../base/errors.js';
import { FileGuard } from '../node/output-paths.js';
import { Interrupted } from './io/interrupt.js';
import type { Command } from './args/command.js';
import { COMMANDS } from './commands.js';
import { CommandLine } from './args/config.js';
import { commandHelp, overviewHelp } from './args/help.js';
import { print } from './io/output.js';
import { overriddenFlags, parseWords, unknownCommand } from './args/parse.js';

const commandNamed = (name: string | undefined): Command | undefined => COMMANDS.find((one) => one.name === name);

function helpFor(command: Command | undefined): string {
  const width = Math.min(120, process.stdout.columns || 120);
  return command ? commandHelp(command, width) : overviewHelp(COMMANDS, width);
}

function parse(line: CommandLine, command: Command): ReturnType<typeof parseWords> {
  try {
    return parseWords(line.words.slice(1), command, COMMANDS);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${line.locate(error.message)} (see fss ${command.name} --help)`);
  }
}

async function run(line: CommandLine): Promise<void> {
  const { words } = line;
  if (words[0] === 'help' || words.includes('--help') || words.includes('-h')) {
    return print([], helpFor(commandNamed(words[0]) ?? commandNamed(words[1])));
  }
  if (words.includes('--version')) return print([], VERSION);
  const command = commandNamed(words[0]);
  if (!command) throw unknownCommand(words[0], COMMANDS);
  const { files, flags } = parse(line, command);
  for (const message of overriddenFlags(line.typed.slice(1), command)) process.stderr.write(`warning: ${message}\n`);
  const origin = { version: VERSION, command: String(line) };
  await FileGuard.during(line.configFiles, () => command.run(files, flags, origin));
}

/** Does what `fss` does with these words, and returns its exit code. Only a bug is thrown. */
export async function main(argv: readonly string[]): Promise<number> {
  try {
    await run(new CommandLine(argv));
    return 0;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof FitError || error instanceof Interrupted)) throw error;
    process.stderr.write(`fss: ${error.message}\n`);
    return error instanceof Interrupted ? error.exitCode : error instanceof InputError ? 2 : 1;
  }
}
