// Tables as people save them. Each holds what the published coefficients give, so the exact answer is known.
import { describe, expect, it } from 'vitest';
import { readColumns } from '../../src/data/sources/raw.js';
import { transportTable } from '../../src/entropy/index.js';
import { runFss, runFssJson, scratchFolder } from '../support/cli.js';
import { butane, codes, miss, published, PUBLISHED, R } from './support.js';

const { write } = scratchFolder();
const truths = { viscosity: published('viscosity'), conductivity: published('conductivity') };
const at = (state) => ({ ...truths.viscosity.predict(state), lambda: truths.conductivity.predict(state).value });
const rows = [200, 250, 300, 350].map((temperature) => at({ temperature, pressure: 5e6 }));

/** The words that hold the published model against a table. */
function check(text: string, property = 'viscosity', name = 'table.txt') {
  const coefficients = Object.entries(PUBLISHED[property]).map((pair) => pair.join('='));
  return [
    'entropy',
    write(name, `${text}\n`),
    '--fluid',
    'butane',
    '--property',
    property,
    '--coefficients',
    `${coefficients}`,
  ];
}

async function expectExact(words: string[], count = rows.length) {
  const { models, warnings } = await runFssJson(words);
  expect(models[0].check.deviations).toHaveLength(count);
  expect([models[0].check.median, warnings]).toEqual([expect.closeTo(0, 6), []]);
}

describe('a row of units', () => {
  const body = (separator: string, start = '') =>
    rows.map(
      ({ T, p, value }, row) => start.replace('#', `${row}`) + [T - 273.15, p / 1e6, value * 1e3].join(separator),
    );
  const table = (head: string, separator: string, start?: string) => [head, ...body(separator, start)].join('\n');

  it.each([
    ['T,p,eta\nC,MPa,mPa s', ','],
    ['T;p;eta\n[°C];[MPa];[cP]', ';'],
    ['Temperature\tPressure\tDynamic viscosity\n(C)\t(MPa)\t(mPa·s)', '\t'],
    ['# T p eta\n# C MPa mPa s', ' '],
    ['# T p eta\n# units: degC MPa cP', ' '],
    ['T,p,eta\n# C, MPa, cP', ','],
    ['T (C),p,eta\n-,MPa,cP', ','],
    [',T,p,eta\n,C,MPa,cP', ',', '#,'],
    ['T_C,p_MPa,eta in cP', ','],
  ])('counts: %j', (head, separator, start?) => expectExact(check(table(head, separator, start))));

  it('is not taken for the header, though K is also the name of a coupling', () => {
    const body = rows.map(({ T, density, value }) => [T, density / 1e3, value * 1e6].join());
    return expectExact(check(['temp,rho,mu', 'K,mol/L,uPa s', ...body].join('\n')));
  });

  it('is not any second line', () => {
    const body = rows.map(({ T, p, value }) => [T, p, value].join());
    return expectExact(check(['T,p,eta', 'set,set,measured', ...body].join('\n')));
  });

  it('reaches a program through readColumns', async () => {
    const columns = await readColumns(write('units.csv', table('T,p,eta\nC,MPa,cP', ',')));
    expect(Object.keys(columns)).toEqual(['T', 'p', 'eta']);
    expect(miss(transportTable(columns, butane).rows[0].value, rows[0].value)).toBeLessThan(1e-12);
  });

  it.each([
    ['T,p,eta\nC,MPa,centipoise', ',', ['--viscosity-unit', 'cP']],
    ['# T p eta\n# in C, MPa and cP', ' ', '--temperature-unit C --pressure-unit MPa --viscosity-unit cP'.split(' ')],
  ])('that is not understood is refused, with advice that works: %j', async (head, separator, advised) => {
    const words = check(table(head, separator));
    for (let next = 0; next < advised.length; next += 2) {
      const { status, stderr } = await runFss([...words, ...advised.slice(0, next)]);
      expect([status, stderr]).toEqual([2, expect.stringContaining(`say which with ${advised[next]}`)]);
    }
    await expectExact([...words, ...advised]);
  });
});

describe("a table of NIST's WebBook", () => {
  const names = ['Density (kg/m3)', 'Entropy (J/mol*K)', 'Cp (J/g*K)', 'Viscosity (uPa*s)', 'Therm. Cond. (W/m*K)'];
  const cells = ({ T, density, value, lambda }, entropy) => [
    density * butane.molarMass,
    entropy,
    T > 300 ? 'undefined' : 2.4,
    value * 1e6,
    lambda,
  ];
  const text = (head: string[], lines: unknown[][]) =>
    [['Temperature (K)', 'Pressure (MPa)', ...head], ...lines].map((line) => line.join('\t')).join('\n');
  const isobar = (entropyOf) =>
    text(
      [...names, 'Phase'],
      rows.map((row) => [row.T, 5, ...cells(row, entropyOf(row)), 'liquid']),
    );

  // The zero of the whole entropy is a convention, so it can have either sign.
  it.each([
    ['viscosity', 100],
    ['conductivity', 100],
    ['viscosity', -40],
  ])('gives the %s, and not its whole entropy from %d', async (property, offset) => {
    const words = check(
      isobar(({ T }) => offset + T / 10),
      property,
    );
    await expectExact(words);
    expect((await runFss(words)).stdout).toContain('"Entropy (J/mol*K)" is not the residual entropy');
  });

  it('leaves a residual entropy under that header in use', async () => {
    expect(codes(await runFssJson(check(isobar(({ s }) => -1.05 * s * R))))).toContain('other-entropy');
  });

  it('gives the liquid of a saturation curve, or the vapour if any flag asks for it', async () => {
    const pairs = [250, 300, 350].map((T) =>
      Object.values(butane.saturation(T)).map(({ density }) => at({ temperature: T, density })),
    );
    const head = ['l', 'v'].flatMap((phase) => names.map((name) => name.replace('(', `(${phase}, `)));
    const words = check(
      text(
        head,
        pairs.map(([liquid, gas]) => [gas.T, gas.p / 1e6, ...cells(liquid, 50), ...cells(gas, 120)]),
      ),
    );
    for (const [phase, ...flags] of [['l'], ['v', '--table-phase', 'gas'], ['v', '--viscosity-column', head[8]]]) {
      await expectExact([...words, ...flags], 3);
      expect((await runFss([...words, ...flags])).stdout).toContain(`density: column "Density (${phase}, kg/m3)"`);
    }
  });
});

it('passes on what the reader says of a table', async () => {
  const text = ['T,p,eta', ...rows.map(({ T, p, value }) => [T, p, value].join()), 'the pump failed here'].join('\n');
  expect(codes(await runFssJson(check(text)))).toEqual(['skipped-lines']);
});

it('says when a mixture is taken to have kij = 0, and no longer once that is given', async () => {
  const line = 'entropy --fluid methane,decane --fractions 0.1,0.9 --coefficients a2=1'.split(' ');
  expect((await runFssJson(line)).warnings).toEqual([
    { code: 'no-kij', message: expect.stringMatching(/kij = 0 is assumed.*give --kij/) },
  ]);
  for (const kij of ['0', '0.05']) {
    expect(await runFss([...line, '--kij', kij])).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining(`with kij = ${kij}\n`),
    });
  }
});

describe('a refusal gives advice that works', () => {
  const table = (name: string, head: string, cells: (row) => number[], some = rows) =>
    write(name, `${[head, ...some.map((row) => cells(row).join())].join('\n')}\n`);
  const plain = table('plain.csv', 'T,p,eta', ({ T, p, value }) => [T, p, value]);
  const unnamed = table('unnamed.csv', 'T,load,eta', ({ T, p, value }) => [T, p, value]);
  const dense = table('dense.csv', 'T,rho,eta,s_res', ({ T, density, value, s }) => [T, density, value, s]);
  const two = table('two.csv', 'T,p,eta', ({ T, p, value }) => [T, p, value], rows.slice(2));
  const same = table('same.csv', 'T,p,eta', ({ value }) => [300, 5e6, value]);
  const GIVEN = '--model polynomial --coefficients c1=1';
  const YANG = 'n1=-0.26,n2=0.71,n3=-0.23,n4=0.03,sigma=5.73,epsilon=280';
  const run = (line: string) => runFss(['entropy', ...line.split(' ')]);

  it.each([
    [plain, 'name the fluid with --fluid', '--fluid butane'],
    [`${unnamed} --fluid butane`, '--pressure-column one of: T, load', '--pressure-column load'],
    [`${dense} --fluid butane`, 'its unit is minus-R', '--entropy-unit minus-R'],
    [`${two} --fluid butane`, 'choose fewer with --free', '--free a2'],
    [`${same} --fluid butane`, 'choose fewer with --free', '--free a2'],
    [`${plain} --fluid butane --model yang`, 'give its coefficients', `--coefficients ${YANG}`],
    [`${plain} --fluid butane ${GIVEN} --free c0 --degree 1`, 'either the free coefficients or a degree', /--degree 1/],
    ['--fluid butane', 'or --coefficients', '--coefficients a2=1'],
    [
      `${dense} --fluid butane --entropy-unit minus-R --table-phase gas`,
      'leave out --table-phase',
      /--table-phase gas/,
    ],
  ])('%#: $1', async (line, advice, change) => {
    expect((await run(line)).stderr).toContain(advice);
    expect((await run(typeof change === 'string' ? `${line} ${change}` : line.replace(change, '').trim())).status).toBe(
      0,
    );
  });

  it('for a saved model with an equation of your own', async () => {
    const [eos, saved] = [
      write('hard.mjs', 'export default () => (T, rho) => -Math.log(1 - 1e-4 * rho);'),
      write('m.json', ''),
    ];
    await run(`--fluid argon ${GIVEN} --eos ${eos} --save ${saved}`);
    expect((await run(`--load ${saved}`)).stderr).toContain('give that again with --eos');
    expect((await run(`--load ${saved} --eos ${eos}`)).status).toBe(0);
  });
});
