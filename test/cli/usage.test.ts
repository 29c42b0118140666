import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { VERSION } from '../../src/base/built.js';
import { helpText } from '../../src/cli/args/help.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { parseFss, runFss, runFssJson, scratchFolder } from '../support/cli.js';

const { write } = scratchFolder();
const [BINDER, MAGNETIZATION] = ['binder', 'magnetization'].map((name) => `examples/data/ising-${name}.dat`);
const parse = (line: string) => parseFss(line.split(' '));

describe('a command line', () => {
  test('may have values that start with a dash', async () => {
    const { files, flags } = await parse('fit a --window -inf:1 --x -(T-Tc)*L - --quick 7 -- --b');
    expect(files).toEqual(['a', '-', '7', '--b']);
    expect(flags).toEqual({ window: [-Infinity, 1], x: '-(T-Tc)*L', quick: true });
  });

  test.each([
    [
      '--no-density --grid=false --plot-title= --reduced',
      { density: false, grid: false, 'plot-title': '', reduced: true },
    ],
    ['--grid false --density true', { grid: false, density: true }],
    ['-grid -no-density -seed 3 -min-size=8', { grid: true, density: false, seed: 3, 'min-size': 8 }],
    ['--plot-x-label -x --plot-title=--grid', { 'plot-x-label': '-x', 'plot-title': '--grid' }],
    ['--sheet 007 --weights 1e3 --discard true', { sheet: '007', weights: '1e3', discard: 'true' }],
    [`--where 'L>8' --weights="w"`, { where: 'L>8', weights: 'w' }],
    ['--error-rule s+1 --threshold −1e-3', { 'error-rule': 'S+1', threshold: -0.001 }],
  ])('may be spelled %s', async (line, flags) => {
    const call = await parse(`collapse 010 help ${line}`);
    expect([call.files, call.flags]).toEqual([['010', 'help'], flags]);
  });

  test.each([
    ['fit', 'name a file'],
    ['fit a --minsize 3', 'did you mean --min-size?'],
    ['fit a --minSize 3', 'did you mean --min-size?'],
    ['fit a --degree 3', '--degree is a flag of fss collapse, fss compare, fss entropy, not of fss fit'],
    ['fit a --quick=yes', '--quick takes no value'],
    ['fit a --form --quick', '--form needs a value'],
    ['fit a --save --typo', '--save needs a value'],
    ['fit a --save', '--save needs a value'],
    ['fit a --config', '--config needs a value'],
    ['fit a --no-where', '--where needs a value'],
    ['fit a --constructor', 'there is no flag --constructor'],
    ['fit a ---quick', 'there is no flag ---quick'],
    ['fit a --fix.nu 1', 'there is no flag --fix.nu'],
    ['fit a -1', 'there is no flag -1'],
    ['predict a', 'give --at'],
    ['report a b', '"b" is one too many'],
  ])('is refused with the cause: %s', (line, cause) => expect(parse(line)).rejects.toThrow(cause));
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
  expect((await parse(`fit a ${words}`)).warnings).toEqual(
    [
      '--fix nu is given more than once (1, 2)',
      '--save is given more than once (a, b)',
      '--quick is given more than once (true, false)',
    ].map((start) => ({ message: `${start}; only the last counts` })),
  );
  const config = write('seed.json', '{"seed": 1}');
  const { stderr } = await runFss(['fit', 'absent', '--config', config, '--seed', '2', '--steps', '1', '--steps', '2']);
  expect(stderr.match(/^warning: \S+/gm)).toEqual(['warning: --steps']);
});

test('each observable can have its own formula', async () => {
  const { forms } = await runFssJson(['fit', BINDER, MAGNETIZATION, '--quick', '--y', 'A', '--y', 'A*L^b']);
  expect(forms.map(({ y }: { y: string }) => y)).toEqual(['A', 'A*L^b']);
});

test.each([
  ['--version', `${VERSION}\n`],
  ['help', 'Finite-size scaling'],
  ['help merge', 'fss merge SHARD...'],
  ['-h merge', 'fss merge SHARD...'],
  ['merge --typo --help', 'fss merge SHARD...'],
])('fss %s answers', async (line, start) => {
  const { status, stdout } = await runFss(line.split(' '));
  expect([status, stdout.slice(0, start.length)]).toEqual([0, start]);
});

test.each(COMMANDS)('the help of $name fits a terminal, and its examples parse', async (command) => {
  const lines = (await helpText(command, 80)).split('\n');
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
  for (const [example] of command.examples) {
    expect(lines).toContain(`  ${example}`);
    expect((await parse(example.replace('fss ', '').replaceAll("'", ''))).flags).toBeDefined();
  }
});

describe('completion', () => {
  const offers = async (line: string) =>
    (await runFss(['--get-yargs-completions', ...line.split(' ')])).stdout.split('\n').filter(Boolean);
  afterEach(() => vi.unstubAllEnvs());
  beforeEach(() => void vi.stubEnv('SHELL', '/bin/bash'));

  test('offers the commands, and then the flags of the one that is named', async () => {
    expect(await offers('fss ')).toEqual([...COMMANDS.map(({ name }) => name), 'completion']);
    expect(await offers('fss doctor --')).toEqual(['--measure', '--json', '--config', '--help', '--version']);
  });

  test.each([
    ['fss fit a --model ', ['mlp', 'rational']],
    ['fss fit a --form bkt-', ['bkt-log', 'bkt-xi']],
    ['fss compare a --quality s', ['single-spline']],
    ['fss fit ', []],
    ['fss fit --quick da', []],
    ['fss fit a --save ', []],
  ])('offers choices, or leaves files to the shell: %j', async (line, expected) => {
    expect(await offers(line)).toEqual(expected);
  });

  test.each([
    ['bash', 'complete -o bashdefault -o default -F _fss_yargs_completions fss'],
    ['zsh', 'compdef _fss_yargs_completions fss'],
  ])('has a script for %s', async (shell, line) => {
    vi.stubEnv('SHELL', `/bin/${shell}`);
    expect((await runFss(['completion'])).stdout).toContain(line);
  });
});
