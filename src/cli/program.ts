import '../node/platform.js';
import { VERSION } from '../base/built.js';
import { FitError, InputError } from '../base/errors.js';
import { shellCommand } from '../base/wording.js';
import { likelyName } from '../base/spelling.js';
import { FileGuard } from '../node/output-paths.js';
import { completions, completionScript, helpText } from './args/help.js';
import { parseCall } from './args/parse.js';
import { takeGeneralFlags } from './args/split.js';
import { commandNamed, COMMANDS } from './commands.js';
import { Interrupted } from './io/interrupt.js';
import { print, tell, warn } from './io/output.js';

const MOST_COLUMNS = 120;

function unknownCommand(word: string | undefined): InputError {
  const names = COMMANDS.map(({ name }) => name);
  const likely = likelyName(word ?? '', names);
  if (likely) return new InputError(`there is no command "${word}"; did you mean fss ${likely}?`);
  const instead = word === undefined ? '' : `, not "${word}"`;
  return new InputError(`name a command first: one of ${names.join(', ')}${instead} (see fss --help)`);
}

async function run(argv: readonly string[]): Promise<void> {
  // The script of `fss completion` asks so, and passes the whole line from `fss` on.
  if (argv[0] === '--get-yargs-completions') return print([], (await completions(argv.slice(2))).join('\n'));

  const general = takeGeneralFlags(argv);
  const [name, ...typed] = general.words;
  const command = commandNamed(name);
  if (name === 'help' || general.texts.has('help') || general.texts.has('h')) {
    const width = Math.min(MOST_COLUMNS, process.stdout.columns || MOST_COLUMNS);
    return print([], await helpText(command ?? commandNamed(typed[0]), width));
  }
  if (general.texts.has('version')) return print([], VERSION);
  if (name === 'completion') return print([], completionScript());
  if (!command) throw unknownCommand(name);

  const configFiles = general.texts.get('config') ?? [];
  const { files, flags, words, warnings } = parseCall(typed, configFiles, command);
  warn(warnings);
  const origin = { version: VERSION, command: shellCommand([name, ...words]) };
  await FileGuard.during(configFiles, () => command.run(files, flags, origin));
}

/** Does what `fss` does with these words, and returns its exit code. Only a bug is thrown. */
export async function main(argv: readonly string[]): Promise<number> {
  try {
    await run(argv);
    return 0;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof FitError || error instanceof Interrupted)) throw error;
    tell([error.message]);
    return error instanceof Interrupted ? error.exitCode : error instanceof InputError ? 2 : 1;
  }
}
