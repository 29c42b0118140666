import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CriticalData, readColumns } from '../../src/index.js';
import { fssJson } from '../support/cli.js';
import { hasShared, sharedPath } from '../support/reference.js';

const filesIn = (folder: string) => readdirSync(sharedPath(folder)).map((name) => sharedPath(`${folder}/${name}`));
const HDF5 = () => [sharedPath('layouts/IsingMonteCarlo.h5')];

const CASES = [
  { twin: 'site-percolation.dat', files: () => filesIn('layouts/site-percolation/ORDER_PARAMETER') },
  { twin: 'site-percolation.dat', files: () => [sharedPath('layouts/site-percolation/inputFiles.dat')], minSize: 128 },
  { twin: 'potts4-binder.dat', files: () => filesIn('layouts/potts4'), columns: { A: '8', dA: '10' }, form: 'x' },
  { twin: 'ising-small-B.dat', files: HDF5, columns: { A: 'binder' }, form: 'x' },
  { twin: 'ising-small-M.dat', files: HDF5, columns: { A: 'M_abs_mean' } },
  { twin: 'ising-small-X.dat', files: HDF5, columns: { A: 'susceptibility' } },
];

describe.skipIf(!hasShared)('public data in the layout of its authors', () => {
  test.each(CASES)('reads as $twin', async ({ twin, files, columns, minSize = 0 }) => {
    const data = await CriticalData.fromFile(files(), { columns });
    const clean = await CriticalData.fromFile(sharedPath(`reference/${twin}`), { where: `L >= ${minSize}` });
    expect(data.series.map(({ count }) => count)).toEqual([clean.series[0].count]);
    for (const [name, expected] of Object.entries(clean.series[0].columns)) {
      // The twins were written with ten digits.
      const misses = data.series[0].columns[name].map((value, row) => Math.abs(value / expected[row] - 1));
      expect(Math.max(...misses)).toBeLessThan(1e-9);
    }
  });

  test.each(CASES)('fits as $twin', ({ twin, files, columns, form = 'xy', minSize = 0 }) => {
    const choices = Object.entries(columns ?? {}).flatMap(([role, column]) => ['--columns', `${role}=${column}`]);
    const command = ['fit', '--quick', '--form', form];
    const found = fssJson([...command, ...files(), ...choices]).parameters;
    const expected = fssJson([...command, sharedPath(`reference/${twin}`), '--where', `L>=${minSize}`]).parameters;
    for (const name of ['Tc', 'c1']) {
      expect(Math.abs(found[name].value - expected[name].value)).toBeLessThan(0.1 * expected[name].error);
    }
  });

  test('a table with no roles keeps its headers', async () => {
    const columns = await readColumns(sharedPath('reference/butane-viscosity.csv'));
    expect(Object.entries(columns).map(([name, values]) => [name, values[0]])).toEqual([
      ['T / K', 298.15],
      ['rho / kg m^-3', 23.4674742],
      ['eta / Pa s', 7.38e-6],
    ]);
  });
});
