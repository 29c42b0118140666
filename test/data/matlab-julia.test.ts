import { readFileSync } from 'node:fs';
import { File, ready, type Group } from 'h5wasm/node';
import { describe, expect, test } from 'vitest';
import { readRecording } from '../../src/cli/commands/spectra/read.js';
import { readArrays } from '../../src/data/sources/raw.js';
import { element, matFile, matrix, packed, structure, text, variable, words } from './matlab-support.js';
import {
  A,
  CLEAN,
  codes,
  core,
  dA,
  expectClose,
  ofSize,
  reader,
  refusal,
  ROWS,
  SIZES,
  TEMPERATURES,
} from './support.js';

const { read, write, path } = reader();
const byColumn = (values: number[]) => TEMPERATURES.flatMap((_, j) => SIZES.map((_, i) => values[4 * i + j]));
const vectors = (at: number) => SIZES.map((size) => ofSize(size).map((row) => row[at]));

/** An HDF5 file behind the block that says who wrote it. */
async function hdf5(writer: string, fill: (file: File) => void) {
  await ready;
  const file = new File(path('made.h5'), 'w', { libver: ['v108', 'v108'] });
  fill(file);
  file.close();
  return Buffer.concat([Buffer.from(writer.padEnd(writer ? 512 : 0, '\0')), readFileSync(path('made.h5'))]);
}

/** What MATLAB can save. */
type Value =
  | { numbers: number[]; shape?: number[] }
  | { cell: Value[]; shape?: number[] }
  | { structures: Record<string, Value>[] }
  | { object: string };
const row = (...numbers: number[]): Value => ({ numbers });
const cellOf = (rows: number[][], shape?: number[]): Value => ({ cell: rows.map((numbers) => ({ numbers })), shape });

function version7(name: string, value: Value): Buffer {
  if ('numbers' in value) return matrix(name, value.numbers, value.shape);
  if ('cell' in value)
    return variable(name, 1, value.shape ?? [1, value.cell.length], ...value.cell.map((item) => version7('', item)));
  if ('object' in value)
    return element(
      14,
      Buffer.concat([element(6, words(17, 0)), ...[name, 'MCOS', value.object].map(text), matrix('', [1])]),
    );
  const members = value.structures.flatMap((fields) => Object.values(fields).map((field) => version7('', field)));
  return structure(name, [1, value.structures.length], Object.keys(value.structures[0]), members);
}

function version73(parent: Group, name: string, value: Value) {
  const insides = parent.root.get('#refs#') as Group;
  const list = (group: Group, key: string, items: Value[], shape = [1, items.length]) => {
    const data = items.map((item) => version73(insides, `r${insides.keys().length}`, item).create_reference());
    return group.create_dataset({ name: key, data, shape: shape.toReversed() });
  };
  const classed = <Item extends Pick<Group, 'create_attribute'>>(item: Item, type: string) => (
    item.create_attribute('MATLAB_class', type),
    item
  );
  if ('cell' in value) return classed(list(parent, name, value.cell, value.shape), 'cell');
  if ('object' in value) return classed(parent.create_dataset({ name, data: Uint32Array.of(7, 2, 1) }), value.object);
  if ('structures' in value) {
    const group = classed(parent.create_group(name), 'struct');
    for (const [key, field] of Object.entries(value.structures[0])) {
      if (value.structures.length === 1) version73(group, key, field);
      else
        list(
          group,
          key,
          value.structures.map((fields) => fields[key]),
        );
    }
    return group;
  }
  const { numbers, shape = [1, numbers.length] } = value;
  const stored = numbers.length ? { data: Float64Array.from(numbers), shape: shape.toReversed() } : { data: shape };
  const dataset = classed(parent.create_dataset({ name, ...stored }), 'double');
  if (numbers.length === 0) dataset.create_attribute('MATLAB_empty', 1);
  return dataset;
}

const SAVE: Record<string, (variables: Record<string, Value>) => Promise<Buffer>> = {
  '-v6': async (variables) => matFile(...Object.entries(variables).map((named) => version7(...named))),
  '-v7': async (variables) => matFile(...Object.entries(variables).map((named) => packed(version7(...named)))),
  '-v7.3': (variables) =>
    hdf5('MATLAB 7.3 MAT-file', (file) => {
      file.create_group('#refs#');
      for (const named of Object.entries(variables)) version73(file, ...named);
    }),
};

describe.each(Object.entries(SAVE))('save %s', (_, save) => {
  const axes = { L: row(...SIZES), T: row(...TEMPERATURES) };
  const grid = { ...axes, m: { numbers: byColumn(A), shape: [3, 4] }, dm: { numbers: byColumn(dA), shape: [3, 4] } };
  const runs = SIZES.map((L, i) => ({ L: row(L), T: axes.T, m: row(...vectors(1)[i]), dm: row(...vectors(2)[i]) }));

  test.each<[string, Record<string, Value>]>([
    ['matrices', { ...grid, nothing: row(), day: { object: 'datetime' } }],
    ['a structure', { run: { structures: [grid] } }],
    ['an array of structures', { runs: { structures: runs } }],
    ['a cell of structures', { runs: { cell: runs.map((run) => ({ structures: [run] })) } }],
    ['cells with a vector for each size', { ...axes, m: cellOf(vectors(1)), dm: cellOf(vectors(2)) }],
    [
      'a cell with a number for each point',
      {
        ...grid,
        m: cellOf(
          byColumn(A).map((value) => [value]),
          [3, 4],
        ),
      },
    ],
  ])('%s', async (_, variables) => {
    const data = await read(await save(variables));
    expect([core(data), data.warnings]).toEqual([CLEAN, []]);
  });

  test('cells whose vectors differ in length, or are empty', async () => {
    const [T, m] = [cellOf([[1, 2, 3, 4], [], [5, 6]]), cellOf([[11, 12, 13, 14], [], [15, 16]])];
    expect(core(await read(await save({ L: axes.L, T, m })))).toEqual({
      L: [8, 8, 8, 8, 32, 32],
      T: [1, 2, 3, 4, 5, 6],
      A: [11, 12, 13, 14, 15, 16],
    });
  });

  test('readArrays has the shapes of MATLAB, and nothing for an empty array', async () => {
    const bytes = await save({ m: grid.m, e: row(), c: cellOf([[1, 2], [], [3]]) });
    expect(await readArrays(write('r.mat', bytes))).toEqual({
      m: { shape: [3, 4], values: Float64Array.from(A) },
      'c/1': { shape: [1, 2], values: Float64Array.of(1, 2) },
      'c/3': { shape: [1, 1], values: Float64Array.of(3) },
    });
  });

  test('a recording has a row for each neuron', async () => {
    const { traces } = await readRecording(write('r.mat', await save({ activity: grid.m })), {});
    expect(traces).toEqual(vectors(1).map((values) => Float32Array.from(values)));
  });

  test('a table is named with the line that exports it, and blocks nothing', async () => {
    const results = { object: 'table' };
    expect(await refusal(read(await save({ results })))).toContain('writetable(results, "data.csv")');
    const data = await read(await save({ run: { structures: [{ results, ...grid }] } }));
    expect([core(data), data.warnings[0].message]).toEqual([CLEAN, expect.stringContaining('writetable(run.results')]);
  });
});

test('MATLAB stores small whole numbers as bytes, and up to four bytes inside the tag', async () => {
  const bytes = matFile(variable('L', 6, [1, 3], Buffer.from([2, 0, 3, 0, ...SIZES, 0])));
  expect([...(await readArrays(write('small.mat', bytes))).L.values]).toEqual(SIZES);
});

describe('JLD2', () => {
  type Refer = (data: unknown, shape?: number[]) => unknown;
  /** Each variable is its data and its shape. `refer` stores what is reached only by a reference. */
  const jld2 = (variables: (refer: Refer) => Record<string, [unknown, number[]?]>) =>
    hdf5('HDF5-based Julia Data Format, version 0.2.0', (file) => {
      const hidden = file.create_group('#hidden#');
      const put = (group: Group, name: string, data: unknown, shape?: number[]) =>
        group.create_dataset({ name, data: data as number[], shape });
      const refer: Refer = (data, shape) => put(hidden, String(hidden.keys().length), data, shape).create_reference();
      for (const [name, [data, shape]] of Object.entries(variables(refer))) put(file, name, data, shape);
    });
  const doubles = (values: number[]) => Float64Array.from(values);
  const struct = (fields: Record<string, unknown>) =>
    new Map(
      Object.entries(fields).map(([name, value]) => [name, typeof value === 'number' ? doubles([value]) : value]),
    );
  const lists = (refer: Refer, at: number) => vectors(at).map((values) => refer(doubles(values)));
  const plain = { L: [SIZES], T: [TEMPERATURES], m: [byColumn(A), [4, 3]], dm: [byColumn(dA), [4, 3]] } as const;

  test.each([
    ['4:6', { start: 4, stop: 6 }, [4, 5, 6]],
    ['16:-4:8', { start: 16, step: -4, stop: 8 }, [16, 12, 8]],
    ['LinRange(1, 2, 3)', { start: 1, stop: 2, len: 3, lendiv: 2 }, [1, 1.5, 2]],
    [
      '0.1:0.1:0.3',
      {
        ref: struct({ hi: 0.2, lo: -1.1102230246251566e-17 }),
        step: struct({ hi: 0.1, lo: -5.551115123125783e-18 }),
        len: 3,
        offset: 2,
      },
      [0.1, 0.2, 0.3],
    ],
  ])('the range %s', async (_, fields, values) => {
    const { T } = await readArrays(write('r.jld2', await jld2(() => ({ T: [struct(fields), []] }))));
    expect(T).toEqual({ shape: [3], values: doubles(values) });
  });

  test('a vector of vectors, beside a matrix', async () => {
    const bytes = await jld2((refer) => ({ ...(plain as object), m: [lists(refer, 1)] }));
    expect(core(await read(bytes))).toEqual(CLEAN);
    expect(await refusal(read(bytes.subarray(0, -1)))).toMatch(/truncated/);
  });

  test('--axes names the outer index first', async () => {
    const bytes = await jld2((refer) => ({ L: [[8, 16]], T: [[1, 2]], m: [[refer([11, 12]), refer([21, 22])]] }));
    expect(core(await read(bytes, { axes: ['L', 'T'] })).A).toEqual([11, 12, 21, 22]);
  });

  test('a vector of named tuples', async () => {
    const bytes = await jld2((refer) => ({
      runs: [struct({ L: SIZES, T: lists(refer, 0), m: lists(refer, 1), dm: lists(refer, 2) }), [3]],
    }));
    expect(core(await read(bytes))).toEqual(CLEAN);
  });

  test('dictionaries, whose pairs are in a vector or are referred to', async () => {
    const bytes = await jld2((refer) => {
      const run = (i: number) => {
        const pairs = ['T', 'm', 'dm'].map((key, at) =>
          refer(struct({ first: [refer(key)], second: [refer(doubles(vectors(at)[i]))] }), []),
        );
        return refer(struct({ kvvec: [refer(pairs)] }), []);
      };
      return {
        results: [struct({ kvvec: [refer(struct({ first: SIZES, second: SIZES.map((_, i) => run(i)) }), [3])] }), []],
      };
    });
    expect(core(await read(bytes))).toEqual(CLEAN);
  });

  test('a dictionary by size for each quantity', async () => {
    const bytes = await jld2((refer) => {
      const bySize = (at: number) =>
        struct({ kvvec: [refer(struct({ first: SIZES, second: lists(refer, at) }), [3])] });
      return { Ls: [SIZES], T: [TEMPERATURES], m: [bySize(1), []], dm: [bySize(2), []] };
    });
    expect(core(await read(bytes))).toEqual(CLEAN);
  });

  test('a DataFrame is named with the line that exports it, and blocks nothing', async () => {
    const frame = (refer: Refer) => struct({ columns: [refer([1])], colindex: struct({ lookup: [refer([2])] }) });
    const alone = await jld2((refer) => ({ df: [frame(refer), []], seed: [1, []] }));
    for (const columns of [{}, { A: 'm' }])
      expect(await refusal(read(alone, { columns }))).toContain(
        `CSV.write("data.csv", load("${path('table')}", "df"))`,
      );
    const data = await read(await jld2((refer) => ({ ...(plain as object), df: [frame(refer), []] })));
    expect([core(data), codes(data)]).toEqual([CLEAN, ['unused-array']]);
  });
});

describe('plain HDF5', () => {
  const table = (file: File) =>
    Object.entries(CLEAN).forEach(([name, data]) => file.create_dataset({ name, data, dtype: '<d' }));

  test('a member that cannot be opened blocks no other', async () => {
    const bytes = await hdf5('', (file) => {
      table(file);
      file.create_dataset({ name: 'model', data: [1] });
    });
    bytes[bytes.lastIndexOf('OHDR') + 12] ^= 1;
    const data = await read(bytes);
    expect([core(data), data.warnings[0].message]).toEqual([
      CLEAN,
      expect.stringMatching(/model was not read: .*checksum/),
    ]);
  });

  test.each([
    (L: number, T: number) => [`L=${L}`, `T=${T}`],
    (L: number, T: number) => [`d=${L},p=${T}`],
    (L: number, T: number) => [`h=${T}`, `N=${L}`],
  ])('groups named key=value, case %#', async (keysOf) => {
    const bytes = await hdf5('', (file) => {
      for (const [L, T, m, dm] of ROWS) {
        const enter = (parent: Group, key: string) =>
          (parent.keys().includes(key) ? parent.get(key) : parent.create_group(key)) as Group;
        const group = keysOf(L, T).reduce(enter, file);
        for (const [name, data] of Object.entries({ m, dm })) group.create_dataset({ name, data });
      }
    });
    expect(core(await read(bytes))).toEqual(CLEAN);
  });

  test('datasets named key=value hold the samples of a point', async () => {
    const bytes = await hdf5('', (file) => {
      for (const [L, T, m, dm] of ROWS) file.create_dataset({ name: `L=${L},p=${T}`, data: [m - dm, m + dm] });
    });
    const points = core(await read(bytes));
    expect([points.L, points.T]).toEqual([CLEAN.L, CLEAN.T]);
    expectClose(points.A, A);
  });

  test('half floats, as h5py wrote them', async () => {
    const file = 'test/data/half-floats.h5';
    const values = [1, -2, 65504, 2 ** -24, 0.5, 1365 / 4096];
    expect((await readArrays(file)).activity).toEqual({ shape: [2, 3], values: Float64Array.from(values) });
    expect((await readRecording(file, {})).traces.flatMap((trace) => [...trace])).toEqual(values);
  });

  test('a frame of pandas is named with the line that exports it', async () => {
    const bytes = await hdf5('', (file) => file.create_group('df').create_attribute('pandas_type', 'frame'));
    expect(await refusal(read(bytes))).toContain(`pd.read_hdf("${path('table')}", "df").to_csv`);
  });
});
