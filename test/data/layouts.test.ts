import { describe, expect, test } from 'vitest';
import { CriticalData } from '../../src/data/critical-data.js';
import {
  A,
  CLEAN,
  codes,
  core,
  csv,
  dA,
  expectClose,
  L,
  lines,
  ofSize,
  reader,
  refusal,
  ROWS,
  SIZES,
  T,
  TEMPERATURES,
} from './support.js';

const { read, readAll, write } = reader();
const perSize = (name: (size: number, at: number) => string, header = '') =>
  Object.fromEntries(SIZES.map((size, at) => [name(size, at), header + lines(ofSize(size))]));

describe('one file for each size', () => {
  test.each<(size: number, at: number) => string>([
    (size) => `L${String(size).padStart(3, '0')}.dat`,
    (size) => `out_L${size}`,
    (size, at) => `run${at + 3}_L${size}_mcs${1000 * at}.txt`,
    (size) => `L=${size}/2d/binder.csv`,
    (size) => `isingL${size}x${size}_J1.0.dat`,
    (size) => `ising2d_${size}.dat`,
    (size, at) => `N-${size}-seed-${at * 7}.dat`,
    (size) => `${size}/out.dat`,
  ])('name %#', async (name) => {
    const data = await readAll(perSize(name));
    expect([core(data), data.series.length, data.notes.length]).toEqual([CLEAN, 1, 1]);
  });

  test('with a header, whose N is not the size', async () => {
    const files = SIZES.map((size) => [
      `h_L${size}.csv`,
      csv(
        'T,m,err,N',
        ofSize(size).map((row) => [...row, 500]),
      ),
    ]);
    expect(core(await readAll(Object.fromEntries(files)))).toEqual(CLEAN);
  });

  test('with the size in the name and in the first column', async () => {
    const files = SIZES.map((size) => [`c_L${size}.dat`, lines(ROWS.filter((row) => row[0] === size))]);
    expect(core(await readAll(Object.fromEntries(files)))).toEqual(CLEAN);
  });

  test('with whole temperatures that repeat, as sizes would', async () => {
    const runs = lines([1, 2, 1, 2].map((W, at) => [W, 0.5 + at / 100, 0.1]));
    expect(core(await readAll({ 'w_L8.dat': runs, 'w_L16.dat': runs }))).toMatchObject({
      L: [8, 8, 8, 8, 16, 16, 16, 16],
      T: [1, 1, 2, 2, 1, 1, 2, 2],
    });
  });

  test('with a count beside a deviation', async () => {
    const files = SIZES.map((size) => [
      `sd_${size}.csv`,
      csv(
        'T,m,std,n',
        ofSize(size).map((row) => [...row, 9000 - size]),
      ),
    ]);
    expect(core(await readAll(Object.fromEntries(files))).L).toEqual(L);
  });

  test('unclear names need a pattern', async () => {
    const files = perSize((size, at) => `out_${100 * (at + 2)}_${size}.dat`);
    expect(await refusal(readAll(files))).toMatch(/--from-name 'out_\*_\{L\}.dat'/);
    expect(await refusal(readAll(perSize((_, at) => `out${at + 2}.dat`)))).toMatch(/--from-name/);
    for (const sizeFrom of ['out_*_{L}.dat', '_{L}.', String.raw`_(\d+)\.dat`]) {
      expect(core(await readAll(files, { sizeFrom }))).toEqual(CLEAN);
    }
    expect(await refusal(readAll(files, { sizeFrom: 'L{L}.' }))).toMatch(/finds no size in .*out_200_8/);
  });

  test('a list of paths and sizes', async () => {
    const entries = SIZES.map((size, at) => [`./runs/${'abc'[at]}.dat`, size]);
    SIZES.forEach((size, at) => write(`list/runs/${'abc'[at]}.dat`, lines(ofSize(size))));
    const list = `# <path> <size>\n#./runs/z.dat 4\n${lines(entries, ' \t')}`;
    expect(core(await readAll({ 'list/input.dat': list }))).toEqual(CLEAN);
    expect(await refusal(readAll({ 'list/input.dat': `${list}gone.dat 64` }))).toMatch(/line 6: there is no file gone/);
  });

  test('numbers that cannot be read are no list of paths', async () => {
    expect(await refusal(readAll({ L8: '(2.1) 0.5\n(2.2) 0.4\n' }))).not.toContain('no file');
  });

  test('files of two kinds are not pooled unasked', async () => {
    const files = { ...perSize((size) => `binder_L${size}`), ...perSize((size) => `energy_L${size}`) };
    expect(await refusal(readAll(files))).toMatch(/binder_L8, .*energy_L8 repeat the same L and T/);
    const pooled = await readAll(files, { pool: true });
    expect([pooled.series[0].count, codes(pooled)]).toEqual([12, ['repeated-rows']]);
  });

  test('a second parameter in the names needs a filter', async () => {
    const files = {
      ...perSize((size) => `L${size}_h0.1`, '# T m err\n'),
      ...perSize((size) => `L${size}_h-0.1`, '# T m err\n'),
    };
    expect(await refusal(readAll(files))).toMatch(/several values of h in the file name/);
    expect(core(await readAll(files, { where: 'h < 0' }))).toEqual(CLEAN);
  });

  test('one file of samples for each size and temperature', async () => {
    const files = ROWS.map(([L, T, A, dA]) => [`s/L${L}_T${T}.dat`, lines([[A - dA], [A + dA]])]);
    const data = core(await readAll(Object.fromEntries(files)));
    expect([data.L, data.T]).toEqual([L, T]);
    expectClose(data.dA, dA);
  });

  test('a file that is given twice, or is not there', async () => {
    const path = write('twice.dat', lines(ROWS));
    expect(await refusal(CriticalData.fromFile([path, path]))).toMatch(/given twice/);
    expect(await refusal(CriticalData.fromFile(`${path}x`))).toMatch(/twice.datx: no such file/);
  });
});

describe('a wide table', () => {
  const wide = TEMPERATURES.map((T, j) => [T, ...SIZES.flatMap((size) => ofSize(size)[j].slice(1))]);

  test.each([
    'T,L=8,L=8_error,L=16,L=16_error,L=32,L=32_error',
    'beta,L8,err,L16,err,L32,err',
    'p,m_L8,dm_L8,m_L16,dm_L16,m_L32,dm_L32',
    'T,U(L=8),dU(L=8),U(L=16),dU(L=16),U(L=32),dU(L=32)',
    'T,8,8_err,16,16_err,32,32_err',
  ])('%s', async (header) => {
    expect(core(await read(csv(header, wide)))).toEqual(CLEAN);
  });

  test('with an unusual first column, or one chosen by position', async () => {
    const content = csv(
      'anisotropy,L8,err,L16,err,L32,err',
      wide.map((row, at) => row.with(0, at + 1)),
    );
    for (const columns of [{}, { T: 1 }])
      expect(core(await read(content, { columns }))).toEqual({ ...CLEAN, T: T.map((_, at) => 1 + (at % 4)) });
  });

  test('with bare sizes, and empty cells', async () => {
    const rows = wide.map(([T, a, , b, , c], j) => [T, j === 0 ? '' : a, b, j === 0 ? '' : c]);
    const data = await read(csv('T,8,16,32', rows));
    expect([core(data).A, data.warnings]).toEqual([A.filter((_, at) => at !== 0 && at !== 8), []]);
  });

  test('names a bad cell by its line and size', async () => {
    const content = csv('T,L8,err,L16,err,L32,err', wide.with(2, wide[2].with(3, 'x' as never)));
    expect(await refusal(read(content))).toMatch(/line 4, L = 16, column A: "x"/);
  });
});

describe('raw samples', () => {
  // These have the mean 0 and the standard error 1.
  const OFFSETS = [-3, -1, 0, 1, 3];
  const samples = (extra: (k: number, at: number) => unknown[] = () => []) =>
    OFFSETS.flatMap((offset, k) => ROWS.map(([L, T, A, dA], at) => [L, T, A + offset * dA, ...extra(k, at)]));

  test('become a mean and a standard error, and are kept', async () => {
    const data = await read(
      csv(
        'L,T,m,seed,tau',
        samples((k, at) => [k, k * at]),
      ),
    );
    expectClose(core(data).A, A);
    expectClose(core(data).dA, dA);
    expectClose(
      data.series[0].samples![5],
      OFFSETS.map((offset) => A[5] + offset * dA[5]),
    );
    expect(data.notes[1]).toBe('averaged 60 samples into 12 points, regardless of seed, tau');
    expect(data.warnings).toEqual([]);
  });

  test('a single sample borrows the spread of a neighbour', async () => {
    const data = await read(lines([...samples(), [32, 2.5, 0.1]]));
    expectClose(core(data).dA, [...dA, dA[11] * Math.sqrt(5)]);
    expect(codes(data)).toEqual(['single-samples']);
  });

  test('a few repeats give no errors', async () => {
    const data = await read(lines([...ROWS.map((row) => row.slice(0, 3)), [8, 2.1, A[0] + 0.2]]));
    expectClose(core(data).A, A.with(0, A[0] + 0.1));
    expect([core(data).dA, codes(data)]).toEqual([undefined, ['repeated-rows']]);
  });

  test.each(['h', 'aspect'])('are not averaged over a second control parameter called %s', async (name) => {
    const content = csv(
      `L,T,m,${name}`,
      samples((k) => [k / 10]),
    );
    expect(await refusal(read(content))).toContain(`--where '${name}==0'`);
    expect(core(await read(content, { where: `${name} == 0.2` }))).toEqual({ L, T, A });
    expect((await read(content, { pool: true })).series[0].count).toBe(12);
    const { columns, samples: kept } = (await read(content, { controls: [name, 'Tc'] })).series[0];
    expect([columns[name].length, kept]).toEqual([60, null]);
  });

  test('two systems on different temperatures are not pooled', async () => {
    const rows = [1, 2].flatMap((J) => ROWS.map(([L, T, A, dA]) => [L, J * T, A, dA, J]));
    expect(await refusal(read(csv('L,T,m,err,J', rows)))).toMatch(/several values of J/);
  });

  test('repeats that disagree beyond their errors are reported', async () => {
    const data = await read(lines([...ROWS, ...ROWS.map((row) => row.with(2, row[2] + 1))]));
    expect([data.series[0].count, codes(data)]).toEqual([24, ['repeats-disagree']]);
  });
});

describe('counts', () => {
  const line = (shots: number, errors: number, discards: number, decoder: string, d: number, p: number) =>
    `${String(shots).padStart(10)},${String(errors).padStart(10)},${String(discards).padStart(10)},   ${shots / 700},${decoder},e${d}f${p * 1000},"{""d"":${d},""p"":${p},""rounds"":${3 * d}}",\n`;
  const header = '     shots,    errors,  discards, seconds,decoder,strong_id,json_metadata,custom_counts\n';
  const run = (decoder: string) =>
    [5, 3]
      .flatMap((d) => [
        line(600, 0, 2, decoder, d, 0.001),
        line(400, 0, 0, decoder, d, 0.001),
        line(110, 8 * d, 12, decoder, d, 0.01),
      ])
      .join('');

  test("sinter's rows are summed, less their discards", async () => {
    const data = await read(header + run('pymatching'));
    const binomial = (p: number, n: number) => Math.sqrt((p * (1 - p)) / n);
    expect(core(data)).toMatchObject({ L: [3, 3, 5, 5], T: [0.001, 0.01, 0.001, 0.01], A: [0, 24 / 98, 0, 40 / 98] });
    expectClose(core(data).dA, [binomial(0.001, 998), binomial(0.25, 98), binomial(0.001, 998), binomial(0.41, 98)]);
    expect([codes(data), data.series[0].label]).toEqual([['rate-per-shot'], 'errors per shot']);
  });

  test('mixed decoders need a filter', async () => {
    const content = header + run('pymatching') + run('bposd');
    expect(await refusal(read(content))).toContain(`--where 'decoder=="pymatching"'`);
    expect(core(await read(content, { where: 'decoder=="bposd"' })).A).toEqual([0, 24 / 98, 0, 40 / 98]);
  });

  test('plain counts', async () => {
    const rows = ROWS.map(([L, T], at) => [L, T, at, 11]);
    const rates = rows.map((_, at) => at / 11);
    expect(core(await read(csv('d,p,failures,shots', rows))).A).toEqual(rates);
    expect(core(await read(lines(rows), { columns: { failures: 3, shots: 4 } })).A).toEqual(rates);
    expect(await refusal(read(csv('d,p,failures,shots', [...rows, [8, 2, 12, 11]])))).toMatch(
      /line 14, column failures/,
    );
  });
});

describe('several observables', () => {
  const doubled = ROWS.map((row) => row.with(2, 2 * row[2]));
  const expectTwo = (data: CriticalData, names: string[]) => {
    expect(data.series.map(({ name }) => name)).toEqual(names);
    expect([core(data, 0), core(data, 1).A]).toEqual([CLEAN, A.map((value) => 2 * value)]);
  };

  test("BSA's five columns", async () => {
    const content = lines([...doubled.map((row) => [1, ...row]), ...ROWS.map((row) => [0, ...row])]);
    expectTwo(await read(content), ['0', '1']);
    expectTwo(await read(`# ID L T A dA\n${content}`), ['0', '1']);
  });

  test('a column of names', async () => {
    const rows = [...ROWS.map((row) => ['binder', ...row]), ...doubled.map((row) => ['m abs', ...row])];
    expectTwo(await read(csv('observable,L,T,value,err', rows)), ['binder', 'm_abs']);
    expectTwo(await read(csv('what,L,T,value,err', rows), { columns: { observable: 'what' } }), ['binder', 'm_abs']);
    expect(await refusal(read(csv('what,L,T,value,err', rows)))).toMatch(/several values of what/);
  });

  test('several columns', async () => {
    const content = csv(
      'L,T,m,m_err,chi,chi_err',
      ROWS.map((row) => [...row, 2 * row[2], 1]),
    );
    expectTwo(await read(content, { columns: { A: ['m', 'chi'] } }), ['m', 'chi']);
  });

  test('files that each hold several sizes, in the order given', async () => {
    const files = { 'ising-2d-X.dat': lines(ROWS), 'ising-2d-B.txt': lines(doubled) };
    const data = await readAll(files);
    expectTwo(data, ['X', 'B']);
    expect(data.notes.at(-1)).toMatch(/2 observables: X, B .*--pool/);
    expect((await readAll(files, { pool: true })).series.map(({ count }) => count)).toEqual([24]);
    expectTwo(await readAll({ 'chi/out.dat': lines(ROWS), 'mag/out.dat': lines(doubled) }), ['chi', 'mag']);
  });
});
