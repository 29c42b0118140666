// The help and the shell's completion, which yargs makes from the commands and their flags.
import yargs, { type Argv } from 'yargs';
import type { Option } from '../../base/options.js';
import { commandNamed, COMMANDS } from '../commands.js';
import type { Command } from './command.js';
import { GENERAL_FLAGS } from './split.js';

const EXAMPLES: Command['examples'] = [
  ['fss fit binder.dat --form x', 'Tc and nu from a table of L, T, A, dA'],
  ['fss fit magnetization.dat --plot collapse.svg', 'also beta, and a figure'],
  ['fss compare magnetization.dat', 'check the answer against classical collapses'],
];

const callOf = ({ name, operand }: Command): string => (operand ? `${name} ${operand.name}` : name);

function describeFlag({ describe, default: usual, isRequired }: Option): string {
  return describe + (usual === undefined ? '' : ` (default ${String(usual)})`) + (isRequired ? ' (required)' : '');
}

/** yargs, told of one command or, with none, of them all. */
function describing(command: Command | undefined, spell = (flag: string) => flag): Argv {
  const program = yargs().scriptName('fss').locale('en').help(false).version(false);
  for (const [flag, option] of Object.entries({ ...command?.flags, ...GENERAL_FLAGS })) {
    const { group, choices, kind } = option;
    program.option(spell(flag), { group, choices, boolean: kind === 'switch', describe: describeFlag(option) });
  }
  // Beside its meaning, a long example would be broken in two.
  for (const [line, meaning] of command?.examples ?? EXAMPLES) program.example(`# ${meaning}\n${line}`, '');
  if (command) {
    const files = command.operand ? `\n\n${command.operand.name}  ${command.operand.describe}` : '';
    return program.usage(`fss ${callOf(command)} [flags]\n\n${command.summary}.${files}`);
  }
  for (const one of COMMANDS) program.command(callOf(one), one.summary);
  return program
    .completion('completion', 'Print the script that completes commands and flags in bash or zsh')
    .usage('Finite-size scaling: finds Tc and the exponents for which A = L^-c2 F[(T - Tc) L^c1].')
    .epilog('Each command has its own --help.');
}

export function helpText(command: Command | undefined, width: number): Promise<string> {
  // yargs would show a flag of one letter as -x, and indent all the others.
  const program = describing(command, (flag) => flag.padEnd(2));
  // @ts-expect-error The package of types lacks this documented method.
  program.usageConfiguration({ 'hide-types': true });
  return program.wrap(width).getHelp();
}

/** What `fss completion` prints, for the shell that $SHELL names. */
export function completionScript(): string {
  let script = '';
  describing(undefined).parseSync(['completion'], {}, (_error, _flags, output) => void (script = output));
  return script;
}

/** What the last of the words after `fss` may become. With nothing on offer, the shell completes a file's name. */
export async function completions(words: readonly string[]): Promise<string[]> {
  const command = words.length > 1 ? commandNamed(words[0]) : undefined;
  const offers = await describing(command).getCompletion(words);
  return offers.filter((offer) => words.at(-1)?.startsWith('-') || !offer.startsWith('-'));
}
