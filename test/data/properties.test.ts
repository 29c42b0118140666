import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { InputError } from '../../src/base/errors.js';
import { CriticalData } from '../../src/data/critical-data.js';
import { scalingTable } from '../support/tables.js';
import { core, csv, lines, npy, npz, reader, ROWS, xlsx } from './support.js';

const { read } = reader();
const runs = (numRuns: number) => ({ seed: 5, numRuns });

const finite = fc.double({ min: -1e100, max: 1e100, noNaN: true }).map((value) => value + 0);
const error = fc.double({ min: 1e-100, max: 1e100, noNaN: true });
const sizes = fc.uniqueArray(fc.integer({ min: 2, max: 4096 }), { minLength: 2, maxLength: 4 });
/** Rows of L, T, A and dA on a grid. */
const grid = fc
  .tuple(sizes, fc.uniqueArray(finite, { minLength: 2, maxLength: 5 }))
  .chain(([Ls, Ts]) =>
    fc.tuple(...Ls.flatMap((L) => Ts.map((T) => fc.tuple(fc.constant(L), fc.constant(T), finite, error)))),
  );

const record = ([L, T, A, dA]: number[]) => ({ L, T, A, dA });
const WRITERS: Record<string, (rows: number[][]) => string> = {
  spaces: (rows) => lines(rows),
  csv: (rows) => csv('size,beta,binder,err', rows),
  tabs: (rows) =>
    `# T\tL\tm\tdm\r\n${lines(
      rows.map(([L, T, A, dA]) => [T, L, A, dA]),
      '\t',
    )}`,
  'decimal commas': (rows) => `L;T;A;dA\n${lines(rows, ';').replaceAll('.', ',')}`,
  fortran: (rows) => lines(rows.map((row) => row.map((value) => value.toExponential().replace('e', 'D')))),
  triples: (rows) => lines(rows.map(([L, T, A, dA]) => [L, T, A, '+-', dA])),
  json: (rows) => JSON.stringify(rows.map(record)),
  'json lines': (rows) => lines(rows.map((row) => [JSON.stringify(record(row))])),
  wide: (rows) => {
    const [Ls, Ts] = [0, 1].map((at) => [...new Set(rows.map((row) => row[at]))]);
    const body = Ts.map((T) => [T, ...rows.filter((row) => row[1] === T).flatMap((row) => row.slice(2))]);
    return csv(`T,${Ls.map((L) => `L=${L},L=${L}_error`).join()}`, body);
  },
};

test.each(Object.keys(WRITERS))('a round trip through %s gives every number back', (format) =>
  fc.assert(
    fc.asyncProperty(grid, async (rows) => {
      const sorted = rows.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
      const expected = Object.fromEntries(
        ['L', 'T', 'A', 'dA'].map((name, at) => [name, sorted.map((row) => row[at])]),
      );
      expect(core(await read(WRITERS[format](rows)))).toEqual(expected);
    }),
    runs(15),
  ),
);

test.each(['L,T,m,err,seed', 'L,T,m,run,seed', 'L,T,failures,shots,seed'])(
  'the order of rows does not show in %s',
  (header) => {
    const whole = (min: number, max: number) => fc.integer({ min, max });
    const value = header.includes('failures') ? whole(0, 7) : fc.constantFrom(0.1, 0.2, 0.7, 1e-9);
    const rows = fc.array(
      fc.tuple(fc.constantFrom(8, 16), fc.constantFrom(0.1, 0.2), value, whole(7, 9), whole(0, 3)),
      { minLength: 1, maxLength: 30 },
    );
    const shuffled = rows.chain((all) =>
      fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })),
    );
    return fc.assert(
      fc.asyncProperty(shuffled, async ([first, second]) => {
        const points = async (table: number[][]) => ({ ...(await read(csv(header, table))).series[0], rows: null });
        expect(await points(second)).toEqual(await points(first));
      }),
      runs(15),
    );
  },
);

test('the units of T and A, and the order of rows, do not change a fit', async () => {
  const { L, T, A, dA } = scalingTable({ sizes: [8, 16, 32], points: 13 });
  const rows = L.map((size, at) => [size, T[at], A[at], dA[at]]);
  const fit = async (table: number[][]) =>
    (await analyze(await read(lines(table)), { quick: true, steps: 4 })).parameters;
  const expected = await fit(rows);
  const unit = fc
    .tuple(fc.integer({ min: 10, max: 99 }), fc.integer({ min: -9, max: 9 }))
    .map(([digits, power]) => digits * 10 ** power);
  await fc.assert(
    fc.asyncProperty(
      unit,
      unit,
      fc.integer({ min: -300, max: 300 }),
      fc.shuffledSubarray(rows, { minLength: rows.length }),
      async (ofT, ofA, shift, order) => {
        const found = await fit(order.map(([L, T, A, dA]) => [L, (T + shift) * ofT, A * ofA, dA * ofA]));
        const back = { ...found, Tc: { value: found.Tc.value / ofT - shift, error: found.Tc.error / ofT } };
        for (const name of ['Tc', 'c1', 'c2'] as const) {
          expect(Math.abs(back[name].value - expected[name].value)).toBeLessThan(0.05 * expected[name].error);
          expect(back[name].error / expected[name].error).toBeCloseTo(1, 1);
        }
      },
    ),
    { ...runs(3), endOnFailure: true },
  );
});

describe('a clear error or sound data', () => {
  async function expectErrorOrData(reading: Promise<CriticalData>) {
    const outcome = await reading.catch((thrown: Error) => thrown);
    if (outcome instanceof InputError) return;
    if (outcome instanceof Error) throw outcome;
    for (const { count, columns } of outcome.series) {
      expect(count).toBeGreaterThan(0);
      expect(Object.values(columns).every((values) => values.length === count && values.every(Number.isFinite))).toBe(
        true,
      );
      expect([...columns.L, ...(columns.dA ?? [])].every((value) => value > 0)).toBe(true);
    }
  }

  const SAMPLES = {
    ...Object.fromEntries(Object.entries(WRITERS).map(([name, write]) => [name, Buffer.from(write(ROWS))])),
    samples: Buffer.from(lines([...ROWS, ...ROWS].map(([L, T, A], at) => [L, T, A + at]))),
    sinter: Buffer.from(
      csv(
        'shots,errors,json_metadata',
        ROWS.map(([L, T], at) => [99, at, `"{""d"":${L},""p"":${T}}"`]),
      ),
    ),
    matrix: Buffer.from('{"L": [8, 16], "T": [1, 2, 3], "A": [[1, 2, 3], [4, 5, 6]]}'),
    npy: npy(ROWS.flat(), [12, 4]),
    npz: Buffer.from(npz({ table: npy(ROWS.flat(), [12, 4]) })),
    xlsx: Buffer.from(xlsx({ data: ROWS })),
  };
  const piece = fc.oneof(
    fc
      .constantFrom(...'"\n\r\t ,;#-+.e09()[]{}:=', '+-', 'nan', '1e999', '1e308', 'L=', '__proto__', 'null', '')
      .map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(9973), fc.nat(12), piece), { minLength: 1, maxLength: 4 });

  test.each(Object.entries(SAMPLES))('comes of a mangled file: %s', (_, sample) =>
    fc.assert(
      fc.asyncProperty(edits, (changes) => {
        const mangled = changes.reduce((bytes, [place, length, added]) => {
          const at = place % (bytes.length + 1);
          return Buffer.concat([
            bytes.subarray(0, at),
            added,
            bytes.subarray(at + (length % 2 ? added.length : length)),
          ]);
        }, sample as Buffer);
        return expectErrorOrData(read(mangled));
      }),
      runs(25),
    ),
  );

  const token = fc.constantFrom(
    ...'LTm$0129.+-*/^()<>!,"? ',
    'err',
    '==',
    '&&',
    'log(',
    'max(',
    '"x"',
    '1e999',
    'constructor',
    '__proto__',
  );
  const formula = fc.array(token, { maxLength: 7 }).map((tokens) => tokens.join(''));

  test.each(['L', 'T', 'A', 'dA', 'h', 'observable', 'where', 'sizeFrom'])(
    'comes of a mangled formula for %s',
    (role) =>
      fc.assert(
        fc.asyncProperty(formula, (text) => {
          const options = role === 'where' || role === 'sizeFrom' ? { [role]: text } : { columns: { [role]: text } };
          return expectErrorOrData(read(csv('L,T,m,err'), options));
        }),
        runs(25),
      ),
  );
});
