import { readdirSync, readFileSync } from 'node:fs';
import { File, ready } from 'h5wasm/node';
import { describe, expect, test } from 'vitest';
import { CriticalData } from '../../src/data/critical-data.js';
import type { ReadOptions } from '../../src/data/options.js';
import { seededRandom } from '../../src/numeric/random.js';
import { A, CLEAN, codes, core, csv, dA, expectClose, L, lines, npy, npz, offered, ofSize } from './support.js';
import { reader, refusal, ROWS, SINTER, sinterLine, SIZES, T, TEMPERATURES } from './support.js';

const { read, readAll, write, path } = reader();
const perPoint = (name: (L: number, T: number) => string, content: (row: number[]) => string) =>
  Object.fromEntries(ROWS.map((row) => [name(row[0], row[1]), content(row)]));
const perSize = (name: (size: number) => string, content: (size: number) => string) =>
  Object.fromEntries(SIZES.map((size) => [name(size), content(size)]));
const placeOf = (data: CriticalData) => [core(data).L, core(data).T];

describe('a path beats a position', () => {
  const random = seededRandom(1);
  /** Whole numbers that repeat, as sizes do. */
  const whole = (count: number) => Array.from({ length: count }, () => 4 + Math.floor(3 * random.uniform()) * 4);
  const chain = (header: string, first: (step: number) => number = () => whole(1)[0]) =>
    header + lines(Array.from({ length: 60 }, (_, step) => [first(step), ...whole(3)]));

  test.each<[string, string]>([
    ['no header', chain('')],
    ['a header', chain('E M E2 M2\n')],
    ['measurements that have the names of controls', chain('W U h x\n')],
    ['a count of steps', chain('', (step) => step)],
    ['a time', chain('t M E2 M2\n', (step) => 10 * step)],
  ])('with %s', async (_, content) => {
    for (const A of [4, 'mean($4)']) {
      const options = { columns: { A }, threads: 1, pool: true };
      const scan = await readAll(
        perPoint(
          (L, T) => `scan/L${L}_T${T}.dat`,
          () => content,
        ),
        options,
      );
      const single = await readAll(
        perSize(
          (L) => `single/N${L}_beta0.44.dat`,
          () => content,
        ),
        options,
      );
      expect([placeOf(scan), placeOf(single)]).toEqual([
        [L, T],
        [SIZES, [0.44, 0.44, 0.44]],
      ]);
    }
  });

  test('in the chains of the examples', async () => {
    const paths = readdirSync('examples/data/chains').map((name) => `examples/data/chains/${name}`);
    expect(await refusal(CriticalData.fromFile(paths))).toMatch(/A could be any of E, M/);
    expect(placeOf(await CriticalData.fromFile(paths[0], { columns: { A: 'M' } }))).toEqual([[12], [2.27]]);
  });

  test.each<(size: number) => string>([
    (size) => `L${size}_beta${2 * size}.dat`,
    (size) => `L${size}_T2.1-2.45.dat`,
    (size) => `p1/L${size}_J1_5.dat`,
  ])('but a value that each size has once does not beat a sweep, case %#', async (name) => {
    for (const header of ['', 'g m err\n', 'skew m err\n']) {
      const data = await readAll(
        perSize(name, (size) => header + lines(ofSize(size))),
        { where: 'T > 2' },
      );
      expect(core(data)).toEqual(CLEAN);
    }
  });

  test('and columns that repeat the path keep their places', async () => {
    const files = perPoint(
      (L, T) => `repeated/L${L}_T${Math.round(100 * T)}`,
      (row) => lines([row]),
    );
    expect(core(await readAll(files))).toEqual(CLEAN);
    expect(core(await readAll({ 'L8-32_T2.1.dat': lines(ROWS) }))).toEqual(CLEAN);
  });
});

describe('a file and its path', () => {
  const commented = (name: (size: number) => string) =>
    perSize(name, (size) => `# L = ${size}\n${lines(ofSize(size))}`);

  test('that disagree are refused with both, until a flag decides', async () => {
    const files = commented((size) => `half/L${size / 2}`);
    expect(await refusal(readAll(files))).toMatch(/has L = 8, but the size in the file name is 4/);
    expect(core(await readAll(files, { columns: { L: 'L' } })).L).toEqual(L);
    expect(core(await readAll(files, { sizeFrom: 'L{L}' })).L).toEqual(L.map((size) => size / 2));
    expect(await refusal(readAll({ 'L8_T2.5': 'T m\n2.1 0.5\n' }))).toMatch(
      /has T = 2.1, but T in the file name is 2.5/,
    );
  });

  test('may differ by rounding, and then the file has the digits', async () => {
    expect(core(await readAll({ 'L8_T2.27': 'T m\n2.269185 0.5\n' })).T).toEqual([2.269185]);
  });
});

describe('decimals in a path', () => {
  const marked = (mark: string) =>
    perPoint(
      (L, T) => `marks/L${L}_T${T.toFixed(2).replace('.', mark)}.dat`,
      ([, , A]) => `${A}\n`,
    );

  test.each(['p', ','])('can follow %s', async (mark) => {
    for (const fromName of [undefined, 'L{L}_T{T}.dat'])
      expect(core(await readAll(marked(mark), { fromName }))).toEqual({ L, T, A });
  });

  test.each(['_', '-'])('after %s need the pattern that is offered', async (mark) => {
    for (const options of [{}, { fromName: 'L{L}_T{T}.dat' }]) {
      const message = await refusal(readAll(marked(mark), options));
      expect(core(await readAll(marked(mark), offered(message, 'from-name')))).toEqual({ L, T, A });
    }
  });

  test('after _ are doubted in a single path too', async () => {
    for (const name of ['L8_T2_27', 'L8_T2_200'])
      expect(await refusal(readAll({ [name]: '1\n2\n' }))).toContain('decimals');
  });

  test.each<[(L: number, at: number) => string, number[]]>([
    [(L, at) => `d${L}p0.${at + 1}`, [0.1, 0.2, 0.3, 0.4]],
    [(L, at) => `d${L}p0p${at + 1}`, [0.1, 0.2, 0.3, 0.4]],
    [(L, at) => `L${L}_T-0p${4 - at}`, [-0.4, -0.3, -0.2, -0.1]],
    [(L, at) => `L${L}_W${10 + at}_1000`, [10, 11, 12, 13]],
    [(L, at) => `L${L}_W${10 + (at >> 1)}_${at % 2}`, [10, 11]],
  ])('are not seen where there are none, case %#', async (name, values) => {
    const files = Object.fromEntries(ROWS.map(([L, , A], at) => [`none/${name(L, at % 4)}`, `${A}\n`]));
    expect(core(await readAll(files, { columns: { dA: 'none' } })).T).toEqual(SIZES.flatMap(() => values));
  });
});

describe('a further axis', () => {
  const vectors = { Ls: npy(SIZES, [3]), Ts: npy(TEMPERATURES, [4]) };
  const along = (offsets: number[], more = {}) =>
    npz({
      ...vectors,
      ...more,
      m: npy(
        A.flatMap((value) => offsets.map((step) => value + step)),
        [3, 4, offsets.length],
      ),
    });

  test.each<[string, number[], ReadOptions]>([
    ['etas', [0, 0.5], {}],
    ['etas', [0, 0.1, 0.2, 0.3], { axes: ['L', 'T'] }],
    ['h', [0, 0.1, 0.2, 0.3], { axes: ['L', 'T'] }],
    ['layers', [0, 1, 2, 3, 4], {}],
  ])('with the vector %s = %j is not averaged, and can be picked along', async (name, values, options) => {
    const bytes = along(values, { [name]: npy(values, [values.length]) });
    expect(await refusal(read(bytes, options))).toContain(`several values of ${name}`);
    expect(core(await read(bytes, { ...options, where: `${name} == 0` }))).toEqual({ L, T, A });
    const groups = await CriticalData.groupsFromFile(path('table'), name, options);
    expect(groups.map(({ data }) => core(data!).A)).toEqual(values.map((step) => A.map((value) => value + step)));
  });

  test('in first place can be named too', async () => {
    const bytes = npz({ ...vectors, etas: npy([0, 1, 2], [3]), m: npy([...A, ...dA, ...dA], [3, 3, 4]) });
    expect(await refusal(read(bytes))).toContain('--axes L,_,T or --axes _,L,T');
    expect(core(await read(bytes, { axes: ['_', 'L', 'T'], where: 'etas == 0' }))).toEqual({ L, T, A });
  });

  test('with no vector is refused if its slices are different curves, and else named', async () => {
    expect(await refusal(read(along([0, 1, 2, 3, 4])))).toContain('several values of axis3');
    expect(core(await read(along([1, 0, 2, 3, 4]), { where: 'axis3 == 2' }))).toEqual({ L, T, A });
    const random = seededRandom(2);
    const samples = npz({ ...vectors, m: npy(Array.from({ length: 120 }, random.normal), [3, 4, 10]) });
    expect([codes(await read(samples)), codes(await read(samples, { pool: true }))]).toEqual([['averaged-axis'], []]);
  });

  test('beside that of a chain is not averaged by a mean', async () => {
    const m = npy(Array.from({ length: 12 * 30 * 2 }, seededRandom(3).normal), [3, 4, 30, 2]);
    const bytes = npz({ ...vectors, etas: npy([0.1, 0.2], [2]), effort: npy([5, 6, 7, 8], [4]), m });
    expect(await refusal(read(bytes, { columns: { A: 'mean(m)' } }))).toContain('several values of etas');
    expect(placeOf(await read(bytes, { columns: { A: 'mean(m)' }, where: 'etas == 0.1' }))).toEqual([L, T]);
  });
});

test.each([
  ['q_means', 'q_sems', []],
  ['qs', 'q_errors', []],
  ['q_avgs', 'q_uncertainties', []],
  ['q_means', 'q_stds', ['deviation-without-count']],
  ['q_means', 'q_vars', ['estimated-errors']],
])('beside %s, %s is used or named', async (name, errors, warnings) => {
  const arrays = { L: npy(SIZES, [3]), T: npy(TEMPERATURES, [4]), [name]: npy(A, [3, 4]), [errors]: npy(dA, [3, 4]) };
  const data = await read(npz(arrays), { columns: { A: name } });
  expect([core(data).dA, codes(data)]).toEqual([errors === 'q_vars' ? undefined : dA, warnings]);
});

test('where means a column of the file before the role of its name, and $T is always the role', async () => {
  const content = csv(
    'L,J,m,err,T',
    [1, 2].flatMap((T) => ROWS.map(([L, J, A, dA]) => [L, J, T * A, dA, T])),
  );
  expect(core(await read(content, { columns: { T: 'J' }, where: 'T == 1' }))).toEqual(CLEAN);
  expect(
    core(await read(content, { columns: { T: 'J', L: 'L^2' }, where: 'T == 1 && $T == 2.1 && L > 8 && $L < 999' })).A,
  ).toEqual([A[4]]);
});

test('a control is neither offered nor taken as the observable, nor a text as the control', async () => {
  const coupled = csv(
    'L,T,U,gap',
    [4, 8].flatMap((U) => ROWS.map(([L, T, A]) => [L, T, U, A * U])),
  );
  expect(await refusal(read(coupled))).toContain('--columns A=gap');
  const modelled = csv(
    'd,x,m,err,noise',
    ROWS.map((row) => [...row, 'depolarizing']),
  );
  expect(core(await read(modelled))).toEqual(CLEAN);
});

test('counts with one strong_id in several files are one experiment, and others are not', async () => {
  const counts = (errors: number, id = '') =>
    SINTER + ROWS.map(([d, p]) => sinterLine(100, errors, { d, p }, undefined, `${id}${d}_${p}`)).join('');
  const summed = await readAll({ 'monday.csv': counts(19), 'tuesday.csv': counts(21) });
  expect([summed.series.length, core(summed).A]).toEqual([1, A.map(() => 0.2)]);
  expect((await readAll({ 'x.csv': counts(10, 'x'), 'z.csv': counts(30, 'z') })).series).toHaveLength(2);
});

describe('groups named key=value', () => {
  async function hdf5(datasets: [string, number[]][]) {
    await ready;
    const file = new File(path('groups.h5'), 'w');
    for (const [name, values] of datasets) {
      const parents = name.split('/').map((_, at, parts) => parts.slice(0, at).join('/'));
      for (const parent of parents.slice(1)) if (!file.get(parent)) file.create_group(parent);
      file.create_dataset({ name, data: Float64Array.from(values) });
    }
    file.close();
    return readFileSync(path('groups.h5'));
  }
  const points = (group: (L: number, T: number) => string, shift = 0) =>
    ROWS.flatMap(([L, T, A, dA]): [string, number[]][] => [
      [`${group(L, T)}/m`, [A + shift]],
      [`${group(L, T)}/m_err`, [dA]],
    ]);

  test.each<(L: number, T: number) => string>([
    (L, T) => `L=${L}/T=${T}`,
    (L, T) => `beta=${T}/L=${L}/results`,
    (L, T) => `L=${L},T=${T},J2=0.5`,
    (L, T) => `N = ${L}/h = ${T}`,
    (L, T) => `h=${T}/L${L}`,
  ])('give L and T, case %#', async (group) => {
    expect(core(await read(await hdf5(points(group))))).toEqual(CLEAN);
  });

  test.each([
    ['eta', 0.5, 1.5],
    ['shape', 'round', 'square'],
  ])('part systems by %s', async (key, ...values) => {
    const bytes = await hdf5(values.flatMap((value, at) => points((L, T) => `${key}=${value}/L=${L}/T=${T}`, at)));
    expect(core(await read(bytes, offered(await refusal(read(bytes)), 'where')))).toEqual(CLEAN);
    const groups = await CriticalData.groupsFromFile(write('table', bytes), key);
    expect(groups.map(({ by }) => by[key])).toEqual(values);
  });

  test('hold vectors for each size, or samples for each point', async () => {
    const vectors = SIZES.flatMap((size) =>
      ['T', 'm', 'dm'].map((name, at): [string, number[]] => [`L=${size}/${name}`, ofSize(size).map((row) => row[at])]),
    );
    expect(core(await read(await hdf5(vectors)))).toEqual(CLEAN);
    const nested = vectors.flatMap(([name, values]): [string, number[]][] =>
      ['m', 'e'].map((what) => [name.replace('/m', `/${what}/mean`).replace('/dm', `/${what}/error`), values]),
    );
    expect(core(await read(await hdf5([...new Map(nested)]), { columns: { A: 'm' } }))).toEqual(CLEAN);
    const samples = ROWS.map(([L, T, A, dA]): [string, number[]] => [`L=${L}/T=${T}`, [A - dA, A + dA]]);
    expectClose(core(await read(await hdf5(samples))).dA, dA);
  });
});
