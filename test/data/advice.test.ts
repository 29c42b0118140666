import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test, vi } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { CriticalData } from '../../src/data/critical-data.js';
import { runFss } from '../support/cli.js';
import { gaussianChain, textOf } from './chains-support.js';
import { A, core, csv, lines, npy, npz, ofSize, reader, ROWS, SINTER, sinterLine, SIZES, xlsx } from './support.js';

type Files = Record<string, string | Uint8Array>;

interface Mistake {
  readonly files: Files;
  readonly flags?: string[];
  /** What a user would put for COLUMN, FORMULA or PATTERN. */
  readonly blanks?: Record<string, string>;
  /** The one flag to follow, where the others are for a user who has other data. */
  readonly only?: string;
  /** Whether the advice must give the values of `ROWS`, as one group at least. */
  readonly isClean?: boolean;
}

const { write } = reader();
const table = (header: string, row: (cells: number[], at: number) => unknown[] = (cells) => cells): Files => ({
  table: csv(header, ROWS.map(row)),
});
/** Two systems, of which the first is `ROWS`. */
const mixed = (header: string, labels: (L: number) => unknown[]): Files => ({
  table: csv(
    header,
    [0, 1].flatMap((kind) => ROWS.map(([L, T, A, dA]) => [L, T, A + kind, dA, labels(L)[kind]])),
  ),
});
const perSize = (name: (size: number, at: number) => string, rowsOf = ofSize, header = ''): Files =>
  Object.fromEntries(SIZES.map((size, at) => [name(size, at), header + lines(rowsOf(size))]));
const perPoint = (name: (L: number, T: number) => string, rowsOf: (A: number, dA: number) => number[][]): Files =>
  Object.fromEntries(ROWS.map(([L, T, A, dA]) => [name(L, T), lines(rowsOf(A, dA))]));
const energies = (A: number) => [-1.5, -1.2, -1.6, -1.3].map((energy, at) => [energy - A, A + (at % 2 ? 0.1 : -0.1)]);
const counts = (more: (d: number, p: number) => object[]): Files => ({
  table: SINTER + ROWS.flatMap(([d, p]) => more(d, p).map((keys) => sinterLine(900, d, { d, p, ...keys }))).join(''),
});
const cube = (vectors: Record<string, number[]>, offsets: number[]): Files => ({
  table: npz({
    ...Object.fromEntries(Object.entries(vectors).map(([name, values]) => [name, npy(values, [values.length])])),
    m: npy(
      A.flatMap((value) => offsets.map((offset) => value + offset)),
      [3, 4, offsets.length],
    ),
  }),
});
const axes = { L: SIZES, T: ofSize(8).map(([T]) => T) };

const MISTAKES: Record<string, Mistake> = {
  'two systems': { files: mixed('L,T,m,err,h', () => [0.1, 0.2]) },
  'two times': { files: mixed('L,T,m,err,t', () => [10, 20]) },
  'two couplings': { files: mixed('L,T,m,err,g', () => [0.1, 0.2]) },
  'a column that has the name of a role': { files: mixed('L,J,m,err,T', () => [1, 2]), flags: ['--columns', 'T=J'] },
  'a text whose pattern fits another': { files: mixed('L,T,m,err,code', (L) => [`C ${L}x${L}`, `C ${L}x${L}x${L}`]) },
  'a text with quotes': { files: mixed('L,T,m,err,model', () => ['"it\'s ""a"""', 'b']) },
  'a header that no formula can spell': { files: mixed('L,T,m,err,2d?', () => [0, 1]) },
  'a setting that is infinite': { files: mixed('L,T,m,err,g', () => ['inf', 3]) },
  'a constant T': { files: table('L,h,m,err,T', (cells) => [...cells, 1]) },
  'several rounds': { files: counts((d) => [{ r: d }, { r: 2 * d }]) },
  'two circuits': { files: counts(() => [{ seed: 1 }, { seed: 2 }]) },
  'two kinds of file': {
    files: { ...perSize((size) => `m_L${size}`), ...perSize((size) => `e_L${size}`) },
    isClean: true,
  },
  'chains of two systems': {
    files: Object.fromEntries([1, 2].map((q) => [`q${q}_L8_T2.dat`, textOf({ x: gaussianChain(1, 200, q) })])),
    flags: ['--columns', 'A=mean(x)'],
  },
  'a third axis': { files: cube({ ...axes, etas: [0.1, 0.2] }, [0, 1]) },
  'a third axis with no vector': { files: cube(axes, [0, 1, 2, 3, 4]) },
  'samples along an axis': { files: cube(axes, [0.1, -0.1]) },
  'axes of one length': { files: cube(axes, [0, 0, 0]), flags: ['--pool'] },
  'text beside the temperature': {
    files: table('L,skew,m,err,noise,tau', (cells, at) => [...cells, 'x', at]),
    isClean: true,
  },
  'two temperatures': { files: table('L,p,m,err,W', (cells) => [...cells, 2 * cells[1]]), isClean: true },
  'a control beside the observable': {
    files: table('L,T,invT,gap', ([L, T, A]) => [L, T, 1 / T, A]),
    isClean: true,
  },
  'a size with no usual name': { files: table('T,side,m,err', ([L, T, ...rest]) => [T, L, ...rest]), isClean: true },
  'a size that is nowhere': {
    files: {
      run8: csv(
        'T,m,err,side',
        ofSize(8).map((cells) => [...cells, 8]),
      ),
    },
    blanks: { PATTERN: 'run{L}', COLUMN: 'side' },
  },
  'a size among other numbers': { files: perSize((size, at) => `out_${100 * (at + 2)}_${size}`), isClean: true },
  'a pattern that does not fit': {
    files: perSize((size) => `x${size}y`),
    flags: ['--from-name', '{L}'],
    isClean: true,
  },
  'a size that the name contradicts': { files: { L4: csv('L,T,m,err', ROWS.slice(0, 4)) } },
  'an energy where T might be': {
    files: perPoint((L, T) => `L${L}/run${T}`, energies),
    flags: ['--columns', 'A=2'],
    only: '--from-name',
  },
  'whole temperatures beside fractions in the names': {
    files: Object.fromEntries(ROWS.map(([L, T, A], at) => [`L${L}/run${T}`, lines([[at % 4, A, 0.1]])])),
    only: '--columns',
    isClean: true,
  },
  'decimals after an underscore': {
    files: perPoint((L, T) => `L${L}_beta${T}`.replace('.', '_'), energies),
    flags: ['--columns', 'A=2,T=1/beta'],
  },
  'no observable': {
    files: table('L,T,step', (cells) => cells.slice(0, 3)),
    blanks: { COLUMN: 'step' },
    isClean: true,
  },
  'an error of another column': {
    files: table('L,T,m,err,chi', (cells, at) => [...cells, at]),
    flags: ['--columns', 'A=chi'],
  },
  'errors in some files': {
    files: { ...perSize((size) => `L${size}`), L8: lines(ofSize(8).map((cells) => cells.slice(0, 2))) },
    isClean: true,
  },
  'a count of sites': { files: table('L,T,m,std,N', (cells) => [...cells, cells[0] ** 2]), isClean: true },
  'a deviation with no count': { files: table('L,T,m,m std'), isClean: true },
  'a deviation whose count has no usual name': {
    files: table('L,T,m,s,k', (cells) => [...cells, 9]),
    flags: ['--columns', 'A=m,sd=s'],
    blanks: { COLUMN: 'k' },
  },
  'a count with no deviation': {
    files: table('L,T,m,width,k', (cells) => [...cells, 9]),
    flags: ['--columns', 'A=m,n=k'],
    blanks: { COLUMN: 'width' },
  },
  'a variance': { files: table('L,T,m,m_var'), isClean: true },
  'errors with no header': { files: { table: lines(ROWS) }, flags: ['--columns', 'A=3'], isClean: true },
  'a mean and its error, as two rows': {
    files: perPoint(
      (L, T) => `L${L}_T${T}`,
      (A, dA) => [[A], [dA / 9]],
    ),
  },
  'a formula of two uncertain columns': {
    files: table('L,T,m,dm,e,de', (cells, at) => [...cells, at, 1]),
    flags: ['--columns', 'A=m*e'],
    blanks: { FORMULA: 'abs(e)*dm' },
  },
  'failures with no shots': {
    files: table('d,p,bad,all', ([d, p]) => [d, p, 1, 9]),
    flags: ['--columns', 'failures=bad'],
    blanks: { COLUMN: 'all' },
  },
  'a rate per shot': { files: counts((d) => [{ r: d }]) },
  'no rounds': { files: counts(() => [{}]), flags: ['--per', 'round'] },
  'two sheets': { files: { table: xlsx({ 'run 1': ROWS, old: [[1, 2, 3]] }) }, isClean: true },
};

/** Messages that name a flag, but have no command line to offer: the user has to think, or to simulate more. */
const REMARKS =
  /--reweight|--discard|as in L=size|leave them out with --where|Keep fewer with --where|--pool takes the files as one|so --columns takes no/;

/** Runs `fss fit` up to the fit: what it read, and what it says in a refusal or in its warnings. */
async function attempt(words: string[]): Promise<{ read: (CriticalData | null)[]; said: string }> {
  const read: (CriticalData | null)[] = [];
  const { fromFile, groupsFromFile } = CriticalData;
  const stop = (...all: typeof read) => Promise.reject(read.push(...all) && new InputError('read'));
  vi.spyOn(CriticalData, 'fromFile').mockImplementation(async (...given) => stop(await fromFile(...given)));
  vi.spyOn(CriticalData, 'groupsFromFile').mockImplementation(async (...given) =>
    stop(...(await groupsFromFile(...given)).map(({ data }) => data)),
  );
  const { stderr } = await runFss(['fit', ...words, '--threads', '1']).finally(vi.restoreAllMocks);
  const warnings = read.flatMap((data) => data?.warnings.map(({ message }) => message) ?? []);
  return { read, said: read.length > 0 ? warnings.filter((message) => message.includes(' --')).join('\n') : stderr };
}

/** Each way out that a message offers, as a shell would split it. A pattern that names the files serves what follows it. */
function waysIn(message: string, blanks: Record<string, string>): string[][] {
  const ways = [
    ...message.matchAll(
      /(?<!^fss: |: (?=--per ))(--pool|--[a-z2-]+(?= ))(?:(?<!pool) ((?:'[^']*'|\\'|\S)+?)[,.;]?(?=\s|$))?/g,
    ),
  ].map(([, flag, typed]) => {
    const value = typed
      ?.replace(/'([^']*)'|\\(')/g, '$1$2')
      .replace(/COLUMN|FORMULA|PATTERN/, (blank) => blanks[blank]);
    return value === undefined ? [flag] : [flag, value];
  });
  return message.includes('Name them with') ? ways.slice(1).map((way) => [...ways[0], ...way]) : ways;
}

const heard: string[] = [];

test.each(Object.entries(MISTAKES))(
  'the advice works on %s',
  async (name, { files, flags = [], blanks = {}, only, isClean }) => {
    const folder = name.replace(/\W/g, '-');
    const paths = Object.entries(files).map(([file, content]) => write(`${folder}/${file}`, content));
    const { said } = await attempt([...paths, ...flags]);
    const ways = waysIn(said, blanks).filter(([flag]) => flag === (only ?? flag));
    expect(ways, said).not.toEqual([]);
    for (const way of ways) {
      // --columns adds to what was given, and any other flag takes its place.
      const kept = flags[0] === way[0] && way[0] !== '--columns' ? [] : flags;
      const after = await attempt([...paths, ...kept, ...way]);
      const story = `${said}\nthen ${way.join(' ')}\n${after.said}`;
      expect(after.read.length > 0 && !after.read.includes(null), story).toBe(true);
      expect(after.said, story).not.toBe(said);
      if (isClean)
        expect(
          after.read.map((data) => core(data!).A),
          story,
        ).toContainEqual(A);
      if (way[0] === '--where') expect(after.read[0]!.series[0].count, story).toBeLessThanOrEqual(ROWS.length);
    }
    heard.push(said);
  },
);

/** The texts in a source file that offer a flag, each as its pieces between the values that it is filled with. */
function adviceIn(file: string): string[][] {
  const found: string[][] = [];
  const visit = (node: ts.Node): void => {
    const spans = ts.isTemplateExpression(node) ? [node.head, ...node.templateSpans.map(({ literal }) => literal)] : [];
    const pieces = (ts.isStringLiteralLike(node) ? [node] : spans).map(({ text }) => text);
    // A flag that opens a sentence is its subject.
    const text = pieces.length > 0 ? node.getText().replace(/^.--[a-z-]+(?=.$|:| .*[a-z]{2} )/, '') : '';
    if (/--[a-z]|flagFor\(/.test(text) && !REMARKS.test(node.getText())) found.push(pieces);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true));
  return found;
}

test('every message of src/data that offers a flag was followed above', () => {
  const files = readdirSync('src/data', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  const advice = files.flatMap((name) => adviceIn(`src/data/${name}`));
  expect(advice.length).toBeGreaterThan(25);
  expect(advice.filter((pieces) => !heard.some((said) => pieces.every((piece) => said.includes(piece))))).toEqual([]);
});
