import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { parseCell } from '../../src/data/table/cells.js';
import { A, CLEAN, codes, core, csv, L, lines, reader, refusal, ROWS, T } from './support.js';

const { read } = reader();
const plain = lines(ROWS);
const table = csv('L,T,A,dA');
const each = (change: (row: number[], at: number) => unknown[], separator = ' ') => lines(ROWS.map(change), separator);

describe('a table, as it was saved', () => {
  test.each<[string, string | Uint8Array]>([
    ['spaces', plain],
    ['a BOM', `\ufeff${plain}`],
    ['UTF-16', Buffer.from(`\ufeff${table}`, 'utf16le')],
    ['UTF-16 with no BOM', Buffer.from(table, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${table}`, 'utf16le').swap16()],
    ['a code page', Buffer.from(`# Größe\n${each(([L, T, A, dA]) => [L, T, `${A}±${dA}`])}`, 'latin1')],
    ['gzip', gzipSync(table)],
    ['CRLF', table.replaceAll('\n', '\r\n')],
    ['CR', table.replaceAll('\n', '\r')],
    ['tabs', table.replaceAll(',', '\t')],
    ['tabs that line columns up', each(([L, ...rest]) => [L < 10 ? `${L}\t` : L, ...rest], '\t')],
    ['two tabs', `# L T A dA\n${lines(ROWS, ' \t\t')}`],
    ['tabs and an empty column', `T\tnote\tL\tA\tdA\n${each(([L, T, A, dA]) => [T, '', L, A, dA], '\t')}`],
    ['no-break spaces', lines(ROWS, '\u00a0')],
    ['semicolons and decimal commas', table.replaceAll(',', ';').replaceAll('.', ',')],
    ['spaces and decimal commas', plain.replaceAll('.', ',')],
    ['quoted decimal commas', each((row) => row.map((value) => `"${String(value).replace('.', ',')}"`), ',')],
    ['whole lines in quotes', table.replace(/.+/g, '"$&"')],
    ['spaces, and a semicolon at the end', plain.replaceAll('\n', ';\n')],
    ['Shift JIS', Buffer.from(`# ${'\x8e\x8e\x8c\xb1'.repeat(20)}\n${plain}`, 'latin1')],
    ['padded commas', table.replaceAll(',', ' ,  ')],
    ['a separator at the end', table.replaceAll('\n', ',\n')],
    [
      'a Markdown table',
      table
        .replaceAll(',', ' | ')
        .replace(/^(?=.)|(?<=.)$/gm, '|')
        .replace('\n', '\n|--|--|--|--|\n'),
    ],
    ['a title', `2D Ising, run 3\nsweeps,10000\n\n${table}`],
    ['a title and no header', `Binder ratio of run 12\n${plain}`],
    ['a title of four words', `# Binder ratio against T\n${plain}`],
    ['a row of units', table.replace('\n', '\n-,K,a.u.,a.u.\n')],
    ['comments and empty rows', `% made by hand\n${plain.replace('\n', ' # first\n\n  \n')}# 12 rows\n`],
    ['joined files', csv('L,T,A,dA', ROWS.slice(0, 4)) + csv('\ufeffL,T,A,dA', ROWS.slice(4))],
    ['Fortran numbers', each((row) => row.map((value) => value.toExponential(4).replace('e', 'D')))],
    ['a Unicode minus', plain.replaceAll('-', '\u2212')],
    ['errors in brackets', each(([L, T, A, dA]) => [L, T, `${A.toFixed(3)}(${Math.round(dA * 1000)})`])],
    ['triples', each(([L, T, A, dA]) => [L, T, A, '+-', dA])],
    ['triples under one name', `# T L binder\n${each(([L, T, A, dA]) => [T, L, A, '+/-', dA])}`],
    ['a header in a comment', `# seed 12\n# err m temp size\n# ------\n${each((row) => row.toReversed())}`],
    ['a numbered header', `# columns: 1:T 2:L 3:m 4:dm\n${each(([L, T, A, dA]) => [T, L, A, dA])}`],
    ['commas in the comment only', `# T, L, Binder ratio, error\n${each(([L, T, A, dA]) => [T, L, A, dA])}`],
    ['units in the header', `T [K] L m (a.u.) err\n${each(([L, T, A, dA]) => [T, L, A, dA])}`],
    [
      'the index of pandas',
      csv(
        ',L,T,A,dA',
        ROWS.map((row, at) => [at, ...row]),
      ),
    ],
    ['the row names of R', `"L" "T" "A" "dA"\n${each((row, at) => [`"${at + 1}"`, ...row])}`],
    [
      'text with separators and breaks',
      csv(
        'note,L,T,A,dA',
        ROWS.map((row) => ['"a, ""b""\n# 3"', ...row]),
      ),
    ],
    ['sizes in comments', each(([L, ...rest], at) => [at % 4 ? '' : `\n# L = ${L}\n`, ...rest])],
  ])('%s', async (_, content) => {
    const data = await read(content);
    expect(core(data)).toEqual(CLEAN);
    expect(data.warnings).toEqual([]);
  });

  test('with no errors', async () => {
    expect(core(await read(each((row) => row.slice(0, 3))))).toEqual({ L, T, A });
  });

  test('a footer of text is skipped, and said to be', async () => {
    const data = await read(`${plain}Done in 12 seconds\n`);
    expect(core(data)).toEqual(CLEAN);
    expect(data.warnings[0].message).toMatch(/line 13: "Done in 12 seconds"/);
  });
});

test.each<[string, unknown]>([
  ['0.4407(2)', [0.4407, 0.0002]],
  ['-1.25(12)e-3', [-0.00125, 0.00012]],
  ['12.3(1.2)', [12.3, 1.2]],
  ['120(30)', [120, 30]],
  ['(4.4+/-0.1)e-03', [0.0044, 0.0001]],
  ['1.0D-03', 0.001],
  ['0.25-100', 0.25e-100],
  ['1.5*^-3', 0.0015],
  ['-nan', NaN],
  ['0x10', '0x10'],
  ['2024-100', '2024-100'],
  ['(0.5)', '(0.5)'],
])('the cell %s', (text, cell) => {
  expect(parseCell(text)).toEqual(cell);
});

describe('bad input', () => {
  const withCell = (text: string, column = 2, row = 4) =>
    csv(
      'L,T,m,err',
      ROWS.map((cells, at) => (at === row ? cells.with(column, text as never) : cells)),
    );

  test.each([
    [withCell('abc'), /table, line 6, column m: "abc" is not a number/],
    [withCell('#DIV/0!'), /line 6, column m: "#DIV\/0!"/],
    [withCell('inf'), /line 6, column m: Infinity is not a finite/],
    [withCell('1e200'), /line 6, column m: .*finite/],
    [withCell('x8', 0, 0), /line 2, column L: "x8"/],
    [withCell('-0.01', 3), /line 6, column err: .*negative/],
    [withCell('0', 0), /line 6, column L: .*positive/],
    [withCell('"1,024"', 0), /line 6, column L: .*thousands/],
    [withCell('0,5'), /line 6: 5 cells, where the table has 4/],
    [plain.replace('2.25', '2.2.5'), /line 2, column 2: "2.2.5"/],
    [`o${plain}`, /line 1, column 1: "o8"/],
    [table.replaceAll(',', ';').replaceAll('.', ',').replace('\n16', '\n1.024'), /line 6, column L: "1.024"/],
    [each(([L, T, A, dA]) => [L, T, `${A}*`, dA]), /line 1, column 3: "0.811\*"/],
    [each(([L, T, , dA]) => [L, T, 'nan', dA]), /no usable rows: skipped 12 rows/],
    [table.replace(/(\d)\n/g, '$1%\n'), /line 2, column dA: "0.011%"/],
    ['', /is empty/],
    ['L,T,A\n', /no rows/],
    ['\x00\x01\x02\x03\x04\x05'.repeat(9), /is not text/],
  ])('case %#', async (content, message) => {
    expect(await refusal(read(content))).toMatch(message);
  });

  test.each(['', 'nan', 'NA', '#N/A'])('a row with "%s" is skipped and counted', async (gap) => {
    const data = await read(withCell(gap));
    expect(core(data).A).toEqual(A.toSpliced(4, 1));
    expect(data.warnings).toEqual([{ code: 'missing-values', message: expect.stringMatching(/1 row .*line 6/) }]);
  });

  test('a short row between spaces is skipped whole, even if the columns in use seem to be there', async () => {
    const data = await read(plain.replace('16 2.1 ', '16 '), { columns: { dA: 'none' } });
    expect(core(data).T).toEqual(T.toSpliced(4, 1));
    expect(codes(data)).toEqual(['missing-values']);
  });

  test('an error of zero gets the smallest of its size', async () => {
    const data = await read(withCell('0', 3));
    expect(core(data).dA).toEqual(CLEAN.dA.with(4, 0.014));
    expect(data.warnings).toEqual([{ code: 'zero-errors', message: expect.stringContaining('0.014') }]);
  });

  test('errors that are all zero are no errors', async () => {
    const data = await read(each((row) => row.with(3, 0)));
    expect(core(data)).toEqual({ L, T, A });
    expect(codes(data)).toEqual(['zero-errors']);
  });
});
