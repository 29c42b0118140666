import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { ANALYZE_OPTIONS } from '../../src/analysis/options.js';
import { optionsOf } from '../../src/base/options.js';
import { READ_OPTIONS } from '../../src/data/options.js';
import { commandOf, fitOptions, readOptions, type Settings } from '../../src/web/app/settings.js';
import { parseFss } from '../support/cli.js';

const NONE: Settings = { columns: {}, flags: {}, forms: ['xy'], leftOut: [], window: ['', ''], fix: {} };

/** What `fss fit` makes of a command, once a shell has split it. */
async function parsed(command: string) {
  const words = execFileSync('sh', ['-c', `printf '%s\\n' ${command}`], { encoding: 'utf8' }).split('\n');
  const { files, flags } = await parseFss(words.slice(1, -1));
  return { files, options: { ...optionsOf(READ_OPTIONS, flags), ...optionsOf(ANALYZE_OPTIONS, flags) } };
}

it('gives no flag for what was left alone', () => {
  const untouched = { ...NONE, columns: { L: '' }, flags: { where: '' }, fix: { nu: '' } };
  expect(commandOf(['m.dat'], untouched, 'full')).toBe('fss fit m.dat');
  expect(commandOf(['m.dat'], untouched, 'compare')).toBe('fss compare m.dat --quality single-spline');
});

it.each<Partial<Settings>>([
  { columns: { L: '2', T: '1/$1', A: "max(a,b); it's", dA: 'none' }, forms: ['x', 'xny'] },
  { flags: { where: 'q==2 || s=="a b"', 'size-from': 'run*_{L}.dat', axes: 'L, T', pool: true }, leftOut: [8, 1e21] },
  { flags: { x: '-(T-Tc)*L^c1', y: 'A', reduced: true }, forms: ['x', 'x'] },
  { window: ['-1.5', ''], fix: { nu: '4/3', Tc: '-0.5' } },
  { window: ['', '0'] },
])('shows a command whose flags are the options that it uses: %j', async (changes) => {
  const settings = { ...NONE, ...changes };
  const { files, options } = await parsed(commandOf(['a b;$x.dat', '-1.dat'], settings, 'quick'));
  expect(files).toEqual(['a b;$x.dat', './-1.dat']);
  expect(options).toEqual({ ...readOptions(settings), controls: undefined, ...fitOptions(settings, 'quick') });
});

it('leaves out sizes, and not the values of another column called L', () => {
  expect(readOptions({ ...NONE, columns: { L: 'N' }, leftOut: [8] }).where).toBe('$L!=8');
});

it('gives the library what the controls say', () => {
  const settings: Settings = {
    ...NONE,
    columns: { L: '2', A: 'm; max(a,b)' },
    flags: { 'size-from': 'L{L}', axes: 'L, T', pool: true, y: 'A*h', reduced: true },
    window: ['-1.5', ''],
    fix: { nu: '3/4' },
  };
  expect(readOptions(settings)).toEqual({
    columns: { L: '2', A: ['m', 'max(a,b)'] },
    sizeFrom: 'L{L}',
    axes: ['L', 'T'],
    pool: true,
    controls: ['A', 'h'],
  });
  expect(fitOptions(settings, 'quick')).toEqual({
    y: 'A*h',
    reduced: true,
    window: [-1.5, Infinity],
    fix: { nu: 0.75 },
    quick: true,
  });
});

it("keeps the user's filter whole beside the sizes that are left out", () => {
  expect(readOptions({ ...NONE, flags: { where: 'a || b' }, leftOut: [8] }).where).toBe('(a || b) && L!=8');
});

it('refuses what the command would read in another way', () => {
  expect(() => readOptions({ ...NONE, columns: { A: 'm,T=2' } })).toThrow('separate several by ;');
  expect(() => fitOptions({ ...NONE, fix: { nu: 'one' } }, 'full')).toThrow('--fix expects a number, not "one"');
});
