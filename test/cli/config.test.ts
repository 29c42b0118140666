import { expect, test } from 'vitest';
import { shellCommand } from '../../src/base/wording.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { parseFss, scratchFolder } from '../support/cli.js';

const { write } = scratchFolder();
const fileOf = (config: unknown) => write('config.json', JSON.stringify(config));
const parse = (line: string, config: unknown) => parseFss([...line.split(' '), `--config=${fileOf(config)}`]);

test('a configuration becomes flags, before the typed ones', async () => {
  const config = { seed: 1, window: [-1, 2], range: { Tc: [2, 3], c1: '1:2' }, features: [8, 1], quick: false };
  expect((await parse('fit a.dat --seed 2', config)).words.join(' ')).toBe(
    'a.dat --seed=1 --window=-1:2 --range=Tc=2:3,c1=1:2 --features=8,1 --no-quick --seed 2',
  );
});

test('it is written out for a shell', async () => {
  const { words } = await parse('fit a.dat', { files: ["it's.dat"], x: '(T-Tc)*L' });
  expect(shellCommand(['fit', ...words])).toBe(`fss fit a.dat 'it'\\''s.dat' '--x=(T-Tc)*L'`);
});

test('it may be named anywhere', async () => {
  const config = ['--config', fileOf({ seed: 1 })];
  for (const words of [
    [...config, 'fit', 'a'],
    ['fit', '--', 'a', ...config],
  ]) {
    expect(await parseFss(words)).toMatchObject({ files: ['a'], flags: { seed: 1 } });
  }
});

test.each<[string, object]>([
  ['fit', { x: ['max(a,b)', 'b'], y: ['c', 'd'], x2: ['max(h,0)*L^c3', 'h*L^c4'] }],
  ['fit', { columns: { L: '1', A: ['m', 'chi'] }, form: ['x', 'xy'], by: ['a', 'b'], axes: ['L', 'T'] }],
  ['fit', { prior: { nu: [0.63, 0.001], Tc: [-2, 1e-9] }, range: { Tc: [1, 2, 5] }, fix: { nu: 1, Tc: 2 } }],
  ['fit', { 'plot-levels': [2], 'plot-size': [300, 200], 'plot-x-range': [-1, 1], 'plot-markers': ['square'] }],
  ['entropy', { coefficients: { a: [1, 2], b: 3 }, fractions: [0.4, 0.6] }],
  ['spectra', { history: [2, 1], sizes: [32, 64] }],
])('a value may have the shape that the library takes: %s %j', async (command, config) => {
  expect((await parse(`${command} a`, config)).flags).toEqual(config);
});

test.each([
  [{ range: ['Tc=1:2', 'c1=3:4'] }, '--range Tc=1:2 --range c1=3:4'],
  [{ plot: { raw: 'a.svg', pulls: 'b.svg' } }, '--plot raw=a.svg --plot pulls=b.svg'],
  [{ shard: [1, 2], fix: {}, x2: [] }, '--shard 1/2'],
])('%j stands for %s', async (config, line) => {
  expect((await parse('fit a', config)).flags).toEqual((await parse(`fit a ${line}`, {})).flags);
});

test('typed formulas and groups replace its own, and typed filters and pairs add to them', async () => {
  const config = { x: ['max(a,b)', 'b'], y: ['c', 'd'], x2: 'h', by: 'a', where: 'L>1', fix: { nu: 1, Tc: 1 } };
  expect((await parse('fit a --y e --x2 t --by b --where L<9 --fix Tc=2', config)).flags).toEqual({
    ...{ x: ['max(a,b)', 'b'], y: 'e', x2: 't', by: ['b'] },
    ...{ where: '(L>1) && (L<9)', fix: { nu: 1, Tc: 2 } },
  });
});

const WITH_LISTS = COMMANDS.filter(({ flags }) => Object.values(flags).some(({ kind }) => kind === 'list'));

test.each(WITH_LISTS)('every typed list of $name replaces the configured one', async ({ name, flags, operand }) => {
  for (const [flag, { kind, choices = ['1', '2'] }] of Object.entries(flags)) {
    if (kind !== 'list') continue;
    const line = `${name}${operand ? ' a' : ''}${flag !== 'at' && 'at' in flags ? ' --at 1' : ''} --${flag} ${choices[0]}`;
    expect((await parse(line, { [flag]: [choices[1]] })).flags).toEqual((await parse(line, {})).flags);
  }
});

test.each([
  [[1], 'is not a configuration'],
  [{ seed: null }, '"seed" cannot hold null'],
  [{ '--seed': 1 }, 'leave out the dashes'],
  [{ config: 'other.json' }, 'cannot name another'],
  [{ minSize: 8 }, 'config.json: there is no flag --minSize; did you mean --min-size?'],
  [{ fix: { nu: [1, 2] } }, '1:2'],
])('%j is refused', (config, cause) => expect(parse('fit a', config)).rejects.toThrow(cause));
