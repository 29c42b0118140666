import { readFileSync } from 'node:fs';
import { gzipSync } from 'fflate';
import { File, ready, type Group } from 'h5wasm/node';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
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
  npy,
  npz,
  offered,
  ofSize,
  reader,
  refusal,
  ROWS,
  SIZES,
  T,
  TEMPERATURES,
  xlsx,
} from './support.js';

const { read, readAll, write, path } = reader();
const transposed = (values: number[]) => TEMPERATURES.flatMap((_, j) => SIZES.map((_, i) => values[4 * i + j]));
const columnOf = (size: number, at: number) => ofSize(size).map((row) => row[at]);

describe('values in paths', () => {
  test('a file for each point', async () => {
    const files = Object.fromEntries(
      ROWS.map(([L, T, A, dA]) => [`a/${L}_${L / 2}_500_${String(T).replace('.', 'p')}.npy`, npy([A, dA], [2])]),
    );
    const data = await readAll(files, { fromName: '{L}_*_{T}.npy', columns: { A: 1, dA: 2 } });
    expect(core(data)).toEqual(CLEAN);
    // The p of 2p25 is a decimal point, and names no column.
    expect(Object.keys(data.toColumns())).toEqual(['L', 'T', 'A', 'dA']);
    expect(await refusal(readAll(files, { fromName: 'L{L}.npy' }))).toMatch(/does not fit .*8_4_500_2p1/);
  });

  test('a file for each column, and one list of temperatures for all', async () => {
    const files = SIZES.flatMap((size) => [
      [`b/U_L${size}.npy`, npy(columnOf(size, 1), [4])],
      [`b/Uerr_L${size}.txt`, lines(columnOf(size, 2).map((one) => [one]))],
    ]);
    const data = await readAll(Object.fromEntries([...files, ['b/T.npy', npy(TEMPERATURES, [4])]]), {
      fromName: '{column}_L{L}',
    });
    expect([core(data), data.sources.length]).toEqual([CLEAN, 7]);
  });

  test('an energy is not taken for T when the names could hold it', async () => {
    const samples = (A: number) =>
      lines([-1.5, -1.2, -1.6, -1.3].map((energy, at) => [energy - A, A + (at % 2 ? 0.1 : -0.1)]));
    const files = Object.fromEntries(ROWS.map(([L, T, A]) => [`c/N=${L}/run${T}.txt`, samples(A)]));
    const { fromName } = offered(await refusal(readAll(files, { columns: { A: 2 } })), 'from-name');
    const data = core(await readAll(files, { fromName, columns: { A: 2 } }));
    expect([data.L, data.T]).toEqual([L, T]);
    expectClose(data.A, A);
  });

  test('the pattern that is offered for a size, and a size with its unit', async () => {
    const files = Object.fromEntries(SIZES.map((size, at) => [`d/out_${100 * (at + 2)}_${size}`, lines(ofSize(size))]));
    expect(core(await readAll(files, offered(await refusal(readAll(files)), 'from-name')))).toEqual(CLEAN);
    expect(
      core(await readAll(Object.fromEntries(SIZES.map((size) => [`e/${size}nm/out`, lines(ofSize(size))])))),
    ).toEqual(CLEAN);
  });

  test('a list of files is itself a source', async () => {
    const listed = SIZES.map((size) => write(`f/r${size}`, lines(ofSize(size))));
    const data = await readAll({ 'f/list': lines(SIZES.map((size) => [`r${size}`, size])) });
    expect(data.sources).toEqual([path('f/list'), ...listed]);
  });
});

describe('nested JSON', () => {
  test.each([(value: number) => value, (value: number) => [value]])('of Carlo.jl, case %#', async (wrap) => {
    const tasks = ROWS.map(([L, T, A, dA], at) => ({
      task: `task${at}`,
      parameters: { Lx: L, T, sweeps: 100 },
      results: {
        Binder: { mean: wrap(A), error: wrap(dA), rebin_len: at % 2 },
        Energy: { mean: wrap(-T), error: wrap(0.1) },
        Hist: { mean: [1, 2, 3], error: [1, 1, 1] },
      },
    }));
    const data = await read(JSON.stringify(tasks), { columns: { A: 'Binder' } });
    expect([core(data), data.series[0].label, data.warnings]).toEqual([CLEAN, 'Binder', []]);
    expect(
      core(await read(JSON.stringify(tasks), offered(await refusal(read(JSON.stringify(tasks))), 'columns'))),
    ).toEqual(CLEAN);
  });

  test.each(['T', 'Jp'])("of Carlo.jl's parallel tempering in %s", async (parameter) => {
    const tasks = SIZES.map((size) => ({
      parameters: { Lx: size, parallel_tempering: { parameter, values: TEMPERATURES, interval: 5 } },
      results: {
        Energy: { mean: TEMPERATURES.map((T) => T / size - 3), error: columnOf(size, 2) },
        Binder: { mean: columnOf(size, 1), error: columnOf(size, 2), rebin_len: 8 },
      },
    }));
    for (const T of [parameter, 'values', ...(parameter === 'T' ? [undefined] : [])])
      expect(core(await read(JSON.stringify(tasks), { columns: { A: 'Binder', T } }))).toEqual(CLEAN);
  });

  const counted = { L, T, A: ROWS.map((_, at) => at / 20) };

  test('of panqec, merged', async () => {
    const runs = ROWS.map(([d, rate], at) => ({
      results: {
        n_runs: 20,
        success: Array.from({ length: 20 }, (_, shot) => shot >= at),
        effective_error: Array(20).fill([0, at]),
      },
      inputs: { code: { name: 'Toric2DCode', parameters: { L_x: d }, n: 2 * d * d, k: 2, d }, error_rate: rate },
    }));
    expect(core(await read(gzipSync(Buffer.from(JSON.stringify([runs, runs])))))).toMatchObject(counted);
    expect(
      core(await readAll(Object.fromEntries(runs.map((run, at) => [`g/${at}.json`, JSON.stringify(run)])))),
    ).toMatchObject(counted);
  });

  test('of qecsim', async () => {
    const runs = (code: string) =>
      ROWS.map(([d, p], at) => ({
        code: `${code} ${d}x${d}`,
        n_k_d: [d * d, 1, d],
        error_probability: p,
        physical_error_rate: p + at / 1e3,
        logical_failure_rate: at / 20,
        n_fail: at,
        n_run: 20,
      }));
    expect(core(await read(JSON.stringify(runs('Planar'))))).toMatchObject(counted);
    const both = JSON.stringify([...runs('Planar'), ...runs('Toric')]);
    expect(core(await read(both, offered(await refusal(read(both)), 'where')))).toMatchObject(counted);
  });

  test('past the limit of rows is refused before it is parsed', async () => {
    expect(await refusal(read(`[${'0,'.repeat(LIMITS.rows + 1)}not JSON`))).toMatch(/limit is \d+ rows/);
  });
});

describe('a frame of pandas', () => {
  const keyed = (value: (row: number[]) => unknown) =>
    Object.fromEntries(ROWS.map((row) => [`(${row[0]}, ${row[1]})`, value(row)]));
  const sparse = ROWS.map((row, at) => (at % 4 ? [null, ...row.slice(1)] : row));
  const printed = (rows: unknown[][]) =>
    rows
      .map((row) => row.map((cell, at) => (at < 2 ? String(cell ?? '').padEnd(5) : String(cell).padStart(7))).join(''))
      .join('\n');
  const merges = ['A4:A7', 'A8:A11', 'A12:A15', 'C1:D1'].map((cells) => `<mergeCell ref="${cells}"/>`).join('');

  test.each([
    ['aggregated, below a title', csv('Ising,,,\n\n,,m,m\n,,mean,sem\nL,T,,')],
    ['not one, but a line of units', csv('L,T,m,err\nsites,,,')],
    ['aggregated', csv(',,m,m\n,,mean,sem\nL,T,,')],
    ['aggregated, with its index reset', csv('L,T,m,m\n,,mean,sem')],
    [
      'with a deviation and a count',
      csv(
        ',,m,m,m\n,,mean,std,count\nL,T,,,',
        ROWS.map(([L, T, A, dA]) => [L, T, A, 2 * dA, 4]),
      ),
    ],
    [
      'unstacked',
      csv(
        ',m,m,m,m,m,m\n,mean,mean,mean,sem,sem,sem\nL,8,16,32,8,16,32\nT,,,,,,',
        TEMPERATURES.map((T, j) => [T, ...[1, 2].flatMap((at) => SIZES.map((size) => ofSize(size)[j][at]))]),
      ),
    ],
    ['printed', printed([['', '', 'm', ''], ['', '', 'mean', 'sem'], ['L', 'T', '', ''], ...sparse])],
    ['printed, with its row numbers', `   T  L  m  err\n${lines(ROWS.map(([L, T, A, dA], at) => [at, T, L, A, dA]))}`],
    ['orient=index', JSON.stringify({ ...ROWS.map(([L, T, A, dA]) => ({ L, T, A, dA })) })],
    ['orient=index, with a MultiIndex', JSON.stringify(keyed(([, , m, err]) => ({ m, err })))],
    [
      'orient=columns, with two MultiIndexes',
      JSON.stringify({ "('m', 'mean')": keyed((row) => row[2]), "('m', 'sem')": keyed((row) => row[3]) }),
    ],
    [
      'orient=split, with a MultiIndex',
      JSON.stringify({
        columns: ['m', 'err'],
        index: ROWS.map(([L, T]) => [T, L]),
        data: ROWS.map((row) => row.slice(2)),
      }),
    ],
    [
      'xlsx, with merged cells',
      xlsx({ frame: [[null, null, 'm'], [null, null, 'mean', 'sem'], ['L', 'T'], ...sparse] }, (xml) =>
        xml.replace('</sheetData>', `$&<mergeCells>${merges}</mergeCells>`),
      ),
    ],
  ])('%s', async (_, content) => {
    const data = await read(content);
    expect([core(data), data.warnings]).toEqual([CLEAN, []]);
  });
});

describe('a workbook', () => {
  const sheet = [['L', 'T', 'A', 'dA'], ...ROWS];
  const far = (cell: string) => (xml: string) => xml.replace('</sheetData>', `<row r="1048576">${cell}</row>$&`);

  test('may have a chart sheet, and formats far from its cells', async () => {
    const withChart = (xml: string) =>
      xml.replace('/worksheet" Target="worksheets/sheet1', '/chartsheet" Target="chartsheets/sheet1');
    expect(core(await read(xlsx({ chart: [], data: sheet }, withChart)))).toEqual(CLEAN);
    expect(core(await read(xlsx({ data: sheet }, far('<c r="XFD1048576" s="0"/>'))))).toEqual(CLEAN);
  });

  test('with a stray far cell is refused', async () => {
    expect(await refusal(read(xlsx({ data: sheet }, far('<c r="XFD1048576"><v>1</v></c>'))))).toMatch(
      /cell XFD1048576/,
    );
  });
});

describe('arrays', () => {
  const axes = { L: npy(SIZES, [3]), T: npy(TEMPERATURES, [4]) };

  test('errors are used if transposed, and named if they do not fit', async () => {
    expect(core(await read(npz({ ...axes, m_err: npy(transposed(dA), [4, 3]), m: npy(A, [3, 4]) })))).toEqual(CLEAN);
    const { warnings } = await read(npz({ ...axes, m: npy(A, [3, 4]), m_err: npy([1, 2], [2]) }));
    expect(warnings[0].message).toMatch(/m_err may hold the errors/);
  });

  test('one that cannot be read blocks only its own use', async () => {
    const bytes = npz({ ...axes, m: npy(A, [3, 4]), dm: npy(dA, [3, 4]), spins: npy([1], [99]) });
    const [unasked, asked] = [await read(bytes), await read(bytes, { columns: { A: 'm' } })];
    expect([core(unasked), codes(unasked), codes(asked)]).toEqual([CLEAN, ['unused-array'], []]);
    expect(await refusal(read(bytes, { columns: { A: 'spins' } }))).toMatch(/cannot read spins/);
  });

  async function hdf5(fill: (file: File) => void) {
    await ready;
    const file = new File(path('made.h5'), 'w');
    fill(file);
    file.close();
    return readFileSync(path('made.h5'));
  }
  const put = (group: Group, name: string, values: number[], shape?: number[]) =>
    group.create_dataset({ name, data: Float64Array.from(values), shape });

  test.each([
    (group: Group, size: number) => put(group, 'L', [size]),
    (group: Group, size: number) => group.create_attribute('L', size),
  ])('the size that a group states beats its name, case %#', async (state) => {
    const bytes = await hdf5((file) => {
      put(file, 'T', TEMPERATURES);
      SIZES.forEach((size, at) => {
        const group = file.create_group(String(at + 2));
        state(group, size);
        ['m', 'm_err'].forEach((name, place) => put(group, name, columnOf(size, place + 1)));
      });
    });
    expect(core(await read(bytes))).toEqual(CLEAN);
  });

  test('--axes goes by the indices of Julia and MATLAB in their own files', async () => {
    const stored = await hdf5((file) =>
      Object.entries({ L: [8, 16], T: [1, 2], A: [11, 21, 12, 22] }).forEach(([name, values]) =>
        put(file, name, values, name === 'A' ? [2, 2] : [2]),
      ),
    );
    const bytes = Buffer.concat([Buffer.from('MATLAB 7.3 MAT-file'.padEnd(512, '\0')), stored]);
    expect(core(await read(bytes, { axes: ['L', 'T'] })).A).toEqual([11, 12, 21, 22]);
  });
});

test.each([
  ['r.pkl', '\x80\x04\x95', /pickle.*read_pickle\(".*r.pkl"\).*to_csv/],
  ['r.bson', '\x05\0\0\0\0', /BSON\.load\(".*r.bson"\)/],
  ['r.bin', '\x01\x02\x03\x04\x05\x06\x07\x08'.repeat(9), /raw binary.*fromfile\(".*r.bin"/],
])('%s is named, with the line that exports it', async (name, content, message) => {
  expect(await refusal(readAll({ [name]: Buffer.from(content, 'latin1') }))).toMatch(message);
});
