import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { CommandLine } from '../../src/cli/args/config.js';
import { commandHelp } from '../../src/cli/args/help.js';
import { overriddenFlags, parseWords } from '../../src/cli/args/parse.js';
import { runFss, runFssJson, scratchFolder } from '../support/cli.js';

const { write } = scratchFolder();
const [BINDER, MAGNETIZATION] = ['binder', 'magnetization'].map((name) => `examples/data/ising-${name}.dat`);

function parse(line: string) {
  const [name, ...rest] = new CommandLine(line.split(' ')).words;
  return parseWords(
    rest,
    COMMANDS.find((command) => command.name === name)!,
    COMMANDS,
  );
}

describe('a command line', () => {
  test('may have values that start with a dash', () => {
    const { files, flags } = parse('fit a --window -inf:1 --x -(T-Tc)*L - --quick 7 -- --b');
    expect(files).toEqual(['a', '-', '7', '--b']);
    expect(flags).toMatchObject({ window: [-Infinity, 1], x: '-(T-Tc)*L', quick: true });
  });

  test('may switch off, and give an empty value', () => {
    const { flags } = parse('collapse a --no-density --grid=false --plot-title= --reduced');
    expect(flags).toMatchObject({ density: false, grid: false, 'plot-title': '', reduced: true });
  });

  test('replaces the formulas of a configuration, and adds to its filters', () => {
    const config = write('own.json', JSON.stringify({ x: ['max(a,b)', 'b'], y: ['c', 'd'], where: 'L>1' }));
    const { flags } = parse(`fit a --config ${config} --y e --where L<9`);
    expect(flags).toMatchObject({ x: ['max(a,b)', 'b'], y: 'e', where: '(L>1) && (L<9)' });
  });

  test.each([
    ['fit', 'name a file'],
    ['fit a --minsize 3', 'did you mean --min-size?'],
    ['fit a --degree 3', '--degree is a flag of fss collapse, fss compare, fss entropy, not of fss fit'],
    ['fit a --quick=yes', '--quick takes no value'],
    ['fit a --form --quick', '--form needs a value'],
    ['fit a --no-where', '--where needs a value'],
    ['fit a --constructor', 'there is no flag --constructor'],
    ['predict a', 'give --at'],
    ['report a b', '"b" is one too many'],
  ])('is refused with the cause: %s', (line, cause) => expect(() => parse(line)).toThrow(cause));
});

test.each([
  [['fti', BINDER], 'did you mean fss fit?'],
  [[BINDER], 'name a command first'],
  [['fit', BINDER, '--plot-log', 'x'], '--plot-log has no effect without --plot'],
  [['fit', BINDER, '--plot', write('a.svg', ''), '--plot-parameters', 'Tc'], 'needs --plot KIND=FILE'],
  [['fit', BINDER, '--sheet', '2'], 'is not a workbook'],
  [['fit', BINDER, '--axes', 'L,T'], 'not a matrix'],
])('what would have no effect exits with 2 (case %#)', async (words, cause) => {
  const { status, stderr } = await runFss(words);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test('a value that a later one overrides is named, unless it comes from a configuration', async () => {
  const words = '--fix nu=1,Tc=2 --fix nu=2 --save a --save b --seed 1 --seed 1 --plot a --plot b --quick --no-quick';
  expect(
    overriddenFlags(
      words.split(' '),
      COMMANDS.find(({ name }) => name === 'fit')!,
    ),
  ).toEqual(
    [
      '--fix nu is given more than once (1, 2)',
      '--save is given more than once (a, b)',
      '--quick is given more than once (true, false)',
    ].map((start) => `${start}; only the last counts`),
  );
  const config = write('seed.json', '{"seed": 1}');
  const { stderr } = await runFss(['fit', 'absent', '--config', config, '--seed', '2', '--steps', '1', '--steps', '2']);
  expect(stderr.match(/^warning: \S+/gm)).toEqual(['warning: --steps']);
});

test('each observable can have its own formula', async () => {
  const { forms } = await runFssJson(['fit', BINDER, MAGNETIZATION, '--quick', '--y', 'A', '--y', 'A*L^b']);
  expect(forms.map(({ y }: { y: string }) => y)).toEqual(['A', 'A*L^b']);
});

test.each(COMMANDS)('the help of $name fits a terminal, and its examples parse', (command) => {
  expect(
    commandHelp(command, 80)
      .split('\n')
      .filter((line) => line.length > 80),
  ).toEqual([]);
  for (const [line] of command.examples)
    expect(parse(line.replace('fss ', '').replaceAll("'", '')).flags).toBeDefined();
});
