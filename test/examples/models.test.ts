import { CriticalData, loadModel, predict } from 'tfjs-fss';
import { expect, it, vi } from 'vitest';
import { checkResult, ISING } from '../../examples/support/check.js';

vi.spyOn(console, 'log').mockImplementation(() => {});

it.each([
  ['ising-binder', { Tc: ISING.Tc, c1: 1 }],
  ['ising-magnetization', { Tc: ISING.Tc, c1: 1, c2: 1 / 8 }],
  ['percolation-spanning', { Tc: 1 / 2, c1: 3 / 4 }],
])('ships a model of %s that holds the exact values and predicts its table', async (name, exact) => {
  const model = await loadModel(`models/${name}.json`);
  expect(checkResult(model, exact)).toBe(true);

  const { L, T, A, dA } = (await CriticalData.fromFile(`examples/data/${name}.dat`)).series[0].columns;
  const row = L.length - 10;
  const [{ value }] = predict(model, [{ L: L[row], T: T[row] }]).predictions;
  expect(Math.abs(value - A[row])).toBeLessThan(3 * dA[row]);
});

it('counts a wrong value or a failed verdict as a miss', async () => {
  const model = await loadModel('models/ising-binder.json');
  expect(checkResult(model, { Tc: 2.29 })).toBe(false);
  expect(checkResult({ ...model, verdict: 'failed' }, { Tc: ISING.Tc })).toBe(false);
});
