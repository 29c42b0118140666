import type { Command } from './command.js';

type Row = readonly [term: string, text: string];

const GENERAL: readonly Row[] = [
  ['--config', 'FILE.json: take flags from this file. Typed ones win'],
  ['--help', 'Show this help'],
  ['--version', 'Show the version'],
];
const EXAMPLES: readonly Row[] = [
  ['fss fit binder.dat --form x', 'Tc and nu from a table of L, T, A, dA'],
  ['fss fit magnetization.dat --plot collapse.svg', 'also beta, and a figure'],
  ['fss compare magnetization.dat', 'check the answer against classical collapses'],
];
/** A narrower column than this goes below its terms. */
const NARROWEST = 30;

function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    if (lines.length > 0 && lines[lines.length - 1].length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

function section(heading: string, rows: readonly Row[], width: number): string {
  const column = 4 + Math.max(...rows.map(([term]) => term.length));
  const isBeside = width - column >= NARROWEST;
  const indent = isBeside ? column : 6;
  const lines = rows.flatMap(([term, text]) => {
    const [first, ...rest] = wrapped(text, width - indent).map((line) => ' '.repeat(indent) + line);
    return isBeside ? [`  ${term}`.padEnd(column) + first.trimStart(), ...rest] : [`  ${term}`, first, ...rest];
  });
  return [heading, ...lines].join('\n');
}

const callOf = ({ name, operand }: Command): string => `fss ${name}${operand ? ` ${operand.name}` : ''}`;

/** What `fss --help` prints. */
export function overviewHelp(commands: readonly Command[], width: number): string {
  const rows = commands.map((command): Row => [callOf(command), command.summary]);
  return [
    wrapped('Finite-size scaling: finds Tc and the exponents for which A = L^-c2 F[(T - Tc) L^c1].', width).join('\n'),
    section('Commands:', rows, width),
    section('Examples:', EXAMPLES, width),
    section('General:', GENERAL, width),
    'Each command has its own --help.',
  ].join('\n\n');
}

/** What `fss COMMAND --help` prints. */
export function commandHelp(command: Command, width: number): string {
  const { summary, operand, examples } = command;
  const groups = new Map<string, Row[]>();
  for (const [name, { group = '', describe, demandOption }] of Object.entries(command.flags)) {
    groups.set(group, [...(groups.get(group) ?? []), [`--${name}`, `${describe}${demandOption ? ' (required)' : ''}`]]);
  }
  return [
    `${callOf(command)} [flags]`,
    wrapped(`${summary}.`, width).join('\n'),
    ...(operand ? [section('Files:', [[operand.name, operand.describe]], width)] : []),
    section('Examples:', examples, width),
    ...[...groups].map(([heading, rows]) => section(heading, rows, width)),
    section('General:', GENERAL, width),
  ].join('\n\n');
}
