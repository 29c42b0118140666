import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { fitCommand } from '../../src/cli/commands/fit.js';
import { parseWords } from '../../src/cli/args/parse.js';
import { commandOf, fitOptions, readOptions, type Settings } from '../../src/web/app/settings.js';

const NONE: Settings = { columns: {}, reading: {}, fitting: {}, forms: ['xy'], leftOut: [], window: ['', ''], fix: {} };

/** What `fss fit` makes of a command, once a shell has split it. */
function parsed(command: string) {
  const words = execFileSync('sh', ['-c', `printf '%s\\n' ${command}`], { encoding: 'utf8' }).split('\n');
  const { files, flags } = parseWords(words.slice(2, -1), fitCommand, []);
  const given = Object.entries(flags).filter(([name]) => Object.hasOwn(fitCommand.flags, name));
  return { files, options: Object.fromEntries(given.map(([name, value]) => [name.replace('-f', 'F'), value])) };
}

it('gives no flag for what was left alone', () => {
  const untouched = { ...NONE, columns: { L: '' }, reading: { where: '' }, fix: { nu: '' } };
  expect(commandOf(['m.dat'], untouched, 'full')).toBe('fss fit m.dat');
  expect(commandOf(['m.dat'], untouched, 'compare')).toBe('fss compare m.dat --quality single-spline');
});

it.each<Partial<Settings>>([
  { columns: { L: '2', T: '1/$1', A: "max(a,b); it's", dA: 'none' }, forms: ['x', 'xny'] },
  { reading: { where: 'q==2 || s=="a b"', 'size-from': 'run*_{L}.dat', axes: 'L, T', pool: true }, leftOut: [8, 1e21] },
  { fitting: { x: '-(T-Tc)*L^c1', y: 'A', reduced: true }, forms: ['x', 'x'] },
  { window: ['-1.5', ''], fix: { nu: '4/3', Tc: '-0.5' } },
  { window: ['', '0'] },
])('shows a command whose flags are the options that it uses: %j', (changes) => {
  const settings = { ...NONE, ...changes };
  const { files, options } = parsed(commandOf(['a b;$x.dat', '-1.dat'], settings, 'quick'));
  expect(files).toEqual(['a b;$x.dat', './-1.dat']);
  expect(options).toEqual({ ...readOptions(settings), controls: undefined, ...fitOptions(settings, 'quick') });
});

it("keeps the user's filter whole beside the sizes that are left out", () => {
  expect(readOptions({ ...NONE, reading: { where: 'a || b' }, leftOut: [8] }).where).toBe('(a || b) && L!=8');
});

it('refuses what the command would read in another way', () => {
  expect(() => readOptions({ ...NONE, columns: { A: 'm,T=2' } })).toThrow('separate several by ;');
  expect(() => fitOptions({ ...NONE, fix: { nu: 'one' } }, 'full')).toThrow('--fix expects a number, not "one"');
});
