import { describe, expect, test } from 'vitest';
import { zipSync } from 'fflate';
import { readColumns } from '../../src/data/sources/raw.js';
import { gaussianChain, textOf } from './chains-support.js';
import { matFile, matrix, packed } from './matlab-support.js';
import { CLEAN, codes, core, csv, lines, npy, ofSize, reader, refusal, ROWS, SIZES, xlsx } from './support.js';

const { read, readAll, write } = reader();
const flipped = (bytes: Uint8Array, at: number) => bytes.map((byte, place) => (place === at ? byte ^ 1 : byte));

describe.each([
  [
    'a MAT-file',
    (level: 0 | 6) => matFile(...Object.entries(CLEAN).map(([name, values]) => packed(matrix(name, values), level))),
  ],
  [
    'an NPZ file',
    (level: 0 | 6) =>
      zipSync(Object.fromEntries(Object.entries(CLEAN).map(([name, values]) => [`${name}.npy`, npy(values, [12])])), {
        level,
      }),
  ],
])('%s', (_, make) => {
  test('with a wrong bit in its errors is refused', async () => {
    const bytes = Buffer.from(make(0));
    expect(core(await read(bytes))).toEqual(CLEAN);
    const place = bytes.indexOf(Buffer.from(Float64Array.from(CLEAN.dA).buffer));
    expect(await refusal(read(flipped(bytes, place + 6)))).toMatch(/table.*dA\S* is damaged: wrong checksum/);
  });

  test('gives the right numbers or none, whichever bit of its packed errors is wrong', async () => {
    const bytes = make(6);
    const end = Buffer.from(bytes).indexOf('PK\x01\x02');
    for (let back = 1; back < 70; back += 3) {
      const data = await read(flipped(bytes, (end < 0 ? bytes.length : end) - back)).then(
        core,
        (error) => error.message,
      );
      expect(data).toEqual(typeof data === 'string' ? expect.stringContaining('damaged') : CLEAN);
    }
  });

  test.each([1, 5, 40])('without its last %d bytes is refused', async (lost) => {
    expect(await refusal(read(make(6).subarray(0, -lost)))).toMatch(/table.*truncated/);
  });
});

test('a workbook with a wrong checksum is refused', async () => {
  const bytes = Buffer.from(xlsx({ data: ROWS }));
  expect(await refusal(read(flipped(bytes, bytes.lastIndexOf('PK\x01\x02') + 16)))).toMatch(/sheet1.xml is damaged/);
});

describe('the last line', () => {
  const chain = (format: (value: number) => string, rows: number) =>
    `step x\n${lines(Array.from(gaussianChain(1, rows), (value, step) => [step, format(0.5 + value / 10)]))}`;
  const options = { columns: { A: 'mean(x)' }, discard: 0, threads: 1 };

  test.each([
    ['its exponent', chain((x) => x.toExponential(6), 30).slice(0, -6), 29],
    ['a digit of its exponent', chain((x) => `${x.toFixed(3)}e-01`, 30).slice(0, -2), 29],
    ['its decimals', chain((x) => x.toFixed(6), 100).slice(0, -6), 99],
    ['most digits of a double', chain(String, 100).slice(0, -12), 99],
    ['a digit of a whole number', chain((x) => (1000 * x).toFixed(), 100).slice(0, -2), 99],
  ])('is skipped and named if it has lost %s', async (_, text, rows) => {
    const data = await readAll({ 'L8_T2.dat': text }, options);
    expect([data.chains[0].samples, codes(data)]).toEqual([rows, ['cut-line']]);
    expect(data.warnings[0].message).toContain(`line ${rows + 2}`);
  });

  test('is kept in a short table, with a warning that a line break ends', async () => {
    const text = `${csv('L,T,A,dA')}32,2.5,0.1,0.02`;
    const [doubted, ended] = [await read(text), await read(`${text}\n`)];
    expect([core(doubted), codes(doubted), codes(ended)]).toEqual([core(ended), ['cut-line'], []]);
  });

  test('needs no line break if it is whole', async () => {
    const data = await readAll({ 'L8_T2.dat': chain((x) => x.toExponential(6), 100).trim() }, options);
    expect([data.chains[0].samples, codes(data)]).toEqual([100, []]);
  });
});

test('a first row whose first cell is spoilt is named', async () => {
  const text = textOf({ e: gaussianChain(1, 100, 'e'), m: gaussianChain(1, 100) }).replace(/\n\S+/, '\n#DIV/0!');
  const { warnings } = await readAll({ 'L8_T2.dat': text }, { columns: { A: 'mean(m)' }, threads: 1 });
  expect(warnings).toEqual([{ code: 'skipped-lines', message: expect.stringContaining('from line 2') }]);
});

describe('a header that comes again', () => {
  const [upper, lower] = [lines(ROWS.slice(0, 8)), ROWS.slice(8)];

  test.each(['# ', ''])('in another order is refused, and the parts can be read (after "%s")', async (mark) => {
    const text = `L T A dA\n${upper}${mark}L T dA A\n${lines(lower.map(([L, T, A, dA]) => [L, T, dA, A]))}`;
    const line = Number(/line (\d+): the header changes.*Split the file before/.exec(await refusal(read(text)))![1]);
    const all = text.split(/(?<=\n)/);
    const parts = { a: all.slice(0, line - 1).join(''), b: all.slice(line - 1).join('') };
    expect(core(await readAll(parts))).toEqual(CLEAN);
  });

  test.each(['# L T A dA', '# next L', '# A and T go on below'])('as "%s" changes nothing', async (comment) => {
    const columns = await readColumns(write('again', `L T A dA\n${upper}${comment}\n${lines(lower)}`));
    expect([...columns.A]).toEqual(CLEAN.A);
  });
});

describe.each([
  ['a header', '# T m dm\n'],
  ['nothing', ''],
  ['an empty list', '[]'],
  ['an empty array', npy([], [0, 3])],
])('a file with %s', (_, content) => {
  test('stops no other table', async () => {
    const files = Object.fromEntries(SIZES.map((size) => [`L${size}.dat`, lines(ofSize(size))]));
    const data = await readAll({ 'L64.dat': content, ...files });
    expect([core(data), codes(data)]).toEqual([CLEAN, ['empty-file']]);
    expect(data.warnings[0].message).toContain('L64.dat');
  });

  test('stops no other chain, and is refused alone', async () => {
    const options = { columns: { A: 'mean(m)' }, threads: 1 };
    const data = await readAll({ 'L8_T1.dat': content, 'L8_T2.dat': textOf({ m: gaussianChain(1, 100) }) }, options);
    expect([data.chains.length, codes(data)]).toEqual([1, ['empty-file']]);
    for (const given of [{}, options])
      expect(await refusal(readAll({ 'L8_T1.dat': content }, given))).toMatch(/L8_T1.dat (has no rows|is empty)/);
  });
});
