import { describe, expect, test } from 'vitest';
import type { ReadOptions } from '../../src/data/options.js';
import { A, CLEAN, codes, core, csv, dA, expectClose, L, lines, reader, refusal, ROWS, T } from './support.js';

const { read } = reader();
const withExtra = (header: string, extra: (row: number[], at: number) => unknown[]) =>
  csv(
    header,
    ROWS.map((row, at) => [...row, ...extra(row, at)]),
  );

describe('the usual names', () => {
  test.each([
    'size,beta,binder,err',
    'N,W,r,sigma',
    'd,p,logical_error_rate,stderr',
    'L,p,P,dP',
    'l,t,a,da',
    'System Size,Temperature (K),chi,err(chi)',
    'L,h,m_mean,m_err',
    'L,U,gap,gap error',
    'L,beta,U,dU',
    'L,anisotropy,binder,error',
    'L,T / K,magnetization,mag_err',
    'one,two,three,four',
  ])('%s', async (header) => {
    expect(core(await read(csv(header)))).toEqual(CLEAN);
  });

  test.each<[string, (row: number[], at: number) => unknown[]]>([
    ['L,T,m,err,N,beta', ([L, T]) => [L * L, 1 / T]],
    ['L,h,m,err,J,seed', (_, at) => [1, at]],
    ['L,T,m,err,tau,note', (_, at) => [at * 1.5, `run ${at}`]],
    ['L,T,m,err,extra', (_, at) => [at % 2 ? 'nan' : '***']],
  ])('%s', async (header, extra) => {
    expect(core(await read(withExtra(header, extra)))).toEqual(CLEAN);
  });

  test('are told, and label the axes', async () => {
    const data = await read(csv('size,beta,binder,err'));
    expect(data.notes).toEqual([expect.stringMatching(/table: L = size, T = beta, A = binder, dA = err$/)]);
    expect([data.labels, data.series[0].label, data.series[0].name]).toEqual([{ L: 'size', T: 'beta' }, 'binder', 'A']);
  });

  test.each<[string, RegExp, ReadOptions?]>([
    [withExtra('L,T,m,m_err,chi', (_, at) => [at]), /A could be any of m, chi; choose with --columns/],
    [withExtra('L,p,m,err,W', (_, at) => [at]), /T could be any of p, W/],
    [lines(ROWS.map((row, at) => [...row, at])), /A could be any of column 3, column 4, column 5/],
    [lines(ROWS.map(([L, T, A, dA]) => [T, L, A, dA])), /clearly the size L.*--columns/],
    [lines(ROWS.slice(0, 4).map((row) => row.slice(1))), /clearly the size L.*--from-name/],
    [withExtra('L,T,m,err,chi', (_, at) => [at]), /err may not be the error of chi/, { columns: { A: 'chi' } }],
    [withExtra('L,T,m,err,m', (_, at) => [at]), /several columns are called "m"/, { columns: { A: 'm' } }],
    [csv('L,T,m,err'), /no column "chi".*L, T, m, err/, { columns: { A: 'chi' } }],
    [withExtra('L,T,m,sigma,k', () => [9]), /give --columns sd=COLUMN too/, { columns: { n: 'k' } }],
    [lines(ROWS), /no column 7/, { columns: { A: 7 } }],
    [lines(ROWS), /two roles/, { columns: { T: 2, A: 2 } }],
  ])('an unclear table is refused, case %#', async (content, message, options) => {
    expect(await refusal(read(content, options))).toMatch(message);
  });
});

describe('chosen columns', () => {
  const triples = lines(ROWS.map(([L, T, A, dA]) => [L, T, '-nan', '+-', 'nan', A, '+-', dA]));

  test('a triple counts as three columns, and brings its error', async () => {
    expect(core(await read(triples, { columns: { A: 6, dA: 8 } }))).toEqual(CLEAN);
    expect(core(await read(triples, { columns: { A: 6 } }))).toEqual(CLEAN);
    expect(await refusal(read(triples, { columns: { A: 5, dA: 6 } }))).toMatch(/values are in columns 3, 6/);
  });

  test('the column after a chosen A is not taken for its error', async () => {
    expect(core(await read(lines(ROWS), { columns: { L: 1, T: 2, A: 3 } }))).toEqual({ L, T, A });
  });

  test('formulas, over headers and positions', async () => {
    const content = csv(
      'N,beta,m2,m4',
      ROWS.map(([L, T, A]) => [L * L, 1 / T, 0.5, A / 4]),
    );
    const data = await read(content, { columns: { L: 'sqrt(N)', T: '1/beta', A: 'm4/$3^2' } });
    expect(core(data)).toEqual({ L, T: T.map((value) => 1 / (1 / value)), A });
    expect(data.series[0].columns).not.toHaveProperty('beta');
    expect(await refusal(read(content, { columns: { A: 'm4/(m2-0.5)' } }))).toMatch(/line 2, m4\/\(m2-0.5\): .*finite/);
  });

  test('errors pass through a formula of one uncertain column, and not of two', async () => {
    const squared = await read(lines(ROWS), { columns: { A: 'L*A^2' } });
    expectClose(
      core(squared).dA,
      ROWS.map(([L, , A, dA]) => 2 * L * Math.abs(A) * dA),
    );
    const ratio = await read(
      withExtra('L,T,m2,m2_err,m4,m4_err', (_, at) => [at, 0.1]),
      { columns: { A: 'm4/m2^2' } },
    );
    expect([core(ratio).dA, codes(ratio)]).toEqual([undefined, ['errors-not-propagated']]);
  });

  test('a deviation with a count is a standard error', async () => {
    const rows = ROWS.map(([L, T, A, dA]) => [L, T, A, dA * 20, 400]);
    expectClose(core(await read(csv('L,T,mean,std,n', rows))).dA, dA);
    expectClose(core(await read(lines(rows), { columns: { A: 3, sd: 4, n: 5 } })).dA, dA);
    expect(codes(await read(csv('L,T,mean,std')))).toEqual(['deviation-without-count']);
    expect(await refusal(read(withExtra('L,T,mean,std,N', ([L]) => [L * L])))).toMatch(/N may count sites or samples/);
  });

  test('other columns stay for formulas, but hide no parameter', async () => {
    const content = withExtra('d,p,beta,err,rounds,Tc,note', ([L]) => [3 * L, 1, 'x']);
    const { columns } = (await read(content, { columns: { T: 'p', A: 'beta' } })).series[0];
    expect(Object.keys(columns)).toEqual(['L', 'T', 'A', 'dA', 'd', 'p', 'rounds']);
    expect(columns.p).toBe(columns.T);
    expect([...columns.rounds]).toEqual(L.map((size) => 3 * size));
  });
});

describe('where', () => {
  const content = withExtra('size,beta,m,err,kind,h', (_, at) => [at % 2 ? 'odd' : 'even', at === 0 ? '' : 1]);

  test('takes headers, roles and text', async () => {
    const data = await read(content, { where: 'L > 8 && beta < 2.4 && kind != "odd"' });
    expect(core(data).A).toEqual([A[4], A[6], A[8], A[10]]);
    expect(data.warnings).toEqual([]);
  });

  test('counts the rows that it cannot judge', async () => {
    expect(codes(await read(content, { where: 'h == 1' }))).toEqual(['missing-values']);
  });

  test('does not check the rows that it leaves out', async () => {
    expect(core(await read(`${csv('L,T,A,dA')}inf,2,0,-1\n0,2,x,1\n`, { where: 'L > 0 && L < 99' }))).toEqual(CLEAN);
  });

  test.each([
    ['L = 8', /==/],
    ['L > 99', /no usable rows: kept only those with L > 99/],
    ['kind == odd', /no column "odd"/],
    ['kind > 1', /line 2, column kind: "even" is not a number/],
  ])('refuses %s', async (where, message) => {
    expect(await refusal(read(content, { where }))).toMatch(message);
  });
});
