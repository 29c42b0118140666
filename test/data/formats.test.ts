import { readFileSync, truncateSync } from 'node:fs';
import { zipSync } from 'fflate';
import { File, ready } from 'h5wasm/node';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/base/limits.js';
import { CriticalData } from '../../src/data/critical-data.js';
import { readArrays, readColumns } from '../../src/data/sources/raw.js';
import { A, CLEAN, codes, core, dA, expectClose, L, matrixOf, npy, npz, ofSize, reader } from './support.js';
import { refusal, ROWS, SIZES, T, TEMPERATURES, xlsx } from './support.js';

const { read, write, path } = reader();
const records = ROWS.map(([L, T, A, dA]) => ({ L, T, A, dA }));
const bySize = SIZES.map((size) =>
  Object.fromEntries(['T', 'm', 'm_err'].map((name, at) => [name, ofSize(size).map((row) => row[at])])),
);
const transposed = (values: number[]) => TEMPERATURES.flatMap((_, j) => SIZES.map((_, i) => values[4 * i + j]));

describe('JSON', () => {
  test.each<[string, unknown]>([
    ['records', records],
    [
      'nested records',
      ROWS.map(([L, T, A, dA]) => ({ params: { L, T, dims: [L, L] }, binder: { mean: A, error: dA } })),
    ],
    ['records in a wrapper', { model: 'ising', results: records }],
    ['columns', { ...CLEAN, sweeps: 100, seeds: [1, 2] }],
    ['rows', ROWS],
    ['rows under a header', [['T', 'L', 'A', 'dA'], ...ROWS.map(([L, T, A, dA]) => [T, L, A, dA])]],
    ['the default of pandas', Object.fromEntries(Object.entries(CLEAN).map(([name, values]) => [name, { ...values }]))],
    ['the split form of pandas', { columns: ['L', 'T', 'A', 'dA'], index: [], data: ROWS }],
    ['a matrix with its axes', { sizes: SIZES, betas: TEMPERATURES, chi: matrixOf(A), chi_err: matrixOf(dA) }],
    ['a record for each size', SIZES.map((L, i) => ({ L, ...bySize[i] }))],
    ['keyed by size', Object.fromEntries(SIZES.map((L, i) => [L, bySize[i]]))],
  ])('%s', async (_, document) => {
    expect(core(await read(JSON.stringify(document)))).toEqual(CLEAN);
    expect(core(await read(JSON.stringify(document, null, 1)))).toEqual(CLEAN);
  });

  test('lines, with the NaN that Python writes', async () => {
    const text = `${records.map((record) => JSON.stringify(record)).join('\n')}\n\n`;
    const data = await read(`${text}{"L": 8, "T": 3, "A": NaN, "dA": 1, "note": "NaN or not"}`);
    expect([core(data), codes(data)]).toEqual([CLEAN, ['missing-values']]);
    expect(await refusal(read(`${text}{"L": 8,`))).toMatch(/line 14: not valid JSON/);
    expect(await refusal(read(`${text}{"L": 8, "T": "hot", "A": 1, "dA": 1}`))).toMatch(/line 14, column T: "hot"/);
  });
});

describe('NumPy', () => {
  const axes = { Ls: npy(SIZES, [3], { type: '<i8' }), Ts: npy(TEMPERATURES, [4]) };

  test.each([
    ['a table', npy(ROWS.flat(), [12, 4])],
    ['a table in Fortran order', npy([L, T, A, dA].flat(), [12, 4], { fortran: true })],
    ['a big-endian table', npy(ROWS.flat(), [12, 4], { type: '>f8' })],
    [
      'records',
      npy(
        ROWS.flatMap((row) => row.toReversed()),
        [12],
        { fields: ['dA', 'A', 'T', 'L'] },
      ),
    ],
    ['a column in each row', npy([L, T, A, dA].flat(), [4, 12])],
    ['vectors', npz(Object.fromEntries(Object.entries(CLEAN).map(([name, values]) => [name, npy(values, [12])])))],
    ['a matrix', npz({ ...axes, A: npy(A, [3, 4]), dA: npy(dA, [3, 4]), meta: npy([0], [], { type: '|O' }) })],
    [
      'a matrix with a row for each T',
      npz({ ...axes, A: npy(transposed(A), [4, 3]), dA: npy(transposed(dA), [4, 3]) }),
    ],
  ])('%s', async (_, bytes) => {
    expect(core(await read(bytes))).toEqual(CLEAN);
  });

  test('a third axis holds samples', async () => {
    const data = await read(
      npz({
        ...axes,
        m: npy(
          ROWS.flatMap(([, , A, dA]) => [A - dA, A + dA]),
          [3, 4, 2],
        ),
      }),
    );
    expectClose(core(data).A, A);
    expectClose(core(data).dA, dA);
  });

  test('a square matrix needs its axes named', async () => {
    const bytes = npz({ L: npy([8, 16], [2]), T: npy([1, 2], [2]), A: npy([1, 2, 3, 4], [2, 2]) });
    expect(await refusal(read(bytes))).toMatch(/--axes/);
    expect(core(await read(bytes, { axes: ['L', 'T'] })).A).toEqual([1, 2, 3, 4]);
    expect(core(await read(bytes, { axes: ['T', 'L'] })).A).toEqual([1, 3, 2, 4]);
  });

  test('a damaged file is refused', async () => {
    expect(await refusal(read(npy(ROWS.flat(), [13, 4])))).toMatch(/as npy: .*as many values/);
    expect(await refusal(read(npz(axes).slice(0, 90)))).toMatch(/cannot read .* as zip/);
  });
});

describe('HDF5', () => {
  async function hdf5(name: string, datasets: Record<string, [ArrayLike<number | bigint>, number[]?]>) {
    await ready;
    const file = new File(path(name), 'w');
    for (const [key, [data, shape]] of Object.entries(datasets)) {
      if (key.includes('/') && !file.keys().includes(key.split('/')[0])) file.create_group(key.split('/')[0]);
      file.create_dataset({ name: key, data: data as Float64Array, shape });
    }
    file.close();
    return path(name);
  }

  test('vectors and matrices, in groups', async () => {
    const file = await hdf5('grid.h5', {
      Ls: [BigInt64Array.from(SIZES, BigInt)],
      Ts: [Float64Array.from(TEMPERATURES)],
      'results/binder': [Float64Array.from(A), [3, 4]],
      'results/binder_err': [Float64Array.from(dA), [3, 4]],
      'results/chi': [Float64Array.from(dA), [3, 4]],
    });
    expect(await refusal(CriticalData.fromFile(file))).toMatch(/A could be any of binder, chi/);
    for (const name of ['binder', 'results/binder']) {
      expect(core(await CriticalData.fromFile(file, { columns: { A: name } }))).toEqual(CLEAN);
    }
    expect((await readArrays(file))['results/binder']).toEqual({ shape: [3, 4], values: Float64Array.from(A) });
    expect(await refusal(read(readFileSync(file).subarray(0, 900)))).toMatch(/cannot read .* as HDF5/);
  });

  test('a group for each size', async () => {
    const datasets = SIZES.flatMap((size, i) =>
      Object.entries(bySize[i]).map(([name, values]) => [`L${size}/${name}`, [Float64Array.from(values)]]),
    );
    expect(core(await CriticalData.fromFile(await hdf5('groups.h5', Object.fromEntries(datasets))))).toEqual(CLEAN);
  });
});

describe('xlsx', () => {
  const sheet = [[], ['Ising, run 2'], [], ['L', 'T', 'A', 'dA'], ...ROWS];

  test('the sheet with numbers is read', async () => {
    expect(core(await read(xlsx({ about: [['words']], data: sheet })))).toEqual(CLEAN);
    expect(await refusal(read(xlsx({ data: [...sheet, [8, 3, 'x', 1]] })))).toMatch(/row 17, column A: "x"/);
  });

  test('one of several must be chosen', async () => {
    const bytes = xlsx({ old: [[1, 2, 3]], new: sheet });
    expect(await refusal(read(bytes))).toMatch(/old, new, as in --sheet old/);
    for (const choice of ['new', '2', 2]) expect(core(await read(bytes, { sheet: choice }))).toEqual(CLEAN);
  });
});

describe('limits', () => {
  test('file size, also after unzipping', async () => {
    truncateSync(write('sparse.dat', ''), LIMITS.fileBytes + 1);
    expect(await refusal(CriticalData.fromFile(path('sparse.dat')))).toMatch(/too large.*500 MB/);
    const archive = Buffer.from(zipSync({ 'A.npy': new Uint8Array(600_000) }, { level: 0 }));
    // The entry now claims to be deflated, and to be larger than the limit.
    const entry = archive.indexOf('PK\x01\x02');
    archive.writeUInt16LE(8, entry + 10);
    archive.writeUInt32LE(LIMITS.fileBytes + 1, entry + 24);
    expect(await refusal(read(archive))).toMatch(/too large/);
  });

  test('rows and columns', async () => {
    expect(await refusal(read('1\n'.repeat(LIMITS.rows + 1)))).toMatch(/limit is \d+ rows/);
    expect(await refusal(read('1 '.repeat(LIMITS.columns + 1)))).toMatch(/limit is \d+ columns/);
  });
});

describe('with no roles', () => {
  test('readColumns gives the numeric columns under their headers', async () => {
    const file = write('fluid.csv', 'T / K,phase,eta / Pa s\n298.15,gas,7.38e-06\n323.14,gas,\n');
    expect(await readColumns(file)).toEqual({
      'T / K': Float64Array.of(298.15, 323.14),
      'eta / Pa s': Float64Array.of(7.38e-6, NaN),
    });
    expect(await readColumns(write('bare.dat', '1 2\n3 4\n'))).toEqual({
      1: Float64Array.of(1, 3),
      2: Float64Array.of(2, 4),
    });
    expect(await refusal(readColumns(write('bad.csv', 'a,b\n1,2\n3,x\n5,6')))).toMatch(/line 3, column b/);
  });

  test('readArrays gives C order, whatever the file has', async () => {
    const stored = Array.from(
      { length: 24 },
      (_, at) => 100 * (at % 2) + 10 * (Math.floor(at / 2) % 3) + Math.floor(at / 6),
    );
    const { array } = await readArrays(write('cube.npy', npy(stored, [2, 3, 4], { fortran: true })));
    expect(array.shape).toEqual([2, 3, 4]);
    expect([...array.values]).toEqual(stored.toSorted((a, b) => a - b));
  });
});
