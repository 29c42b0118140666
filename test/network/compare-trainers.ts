import { expect } from 'vitest';
import { graphTrainer } from '../../src/network/joint/graph-trainer.js';
import { kernelTrainer } from '../../src/network/joint/kernel-trainer.js';
import { setUpTraining } from '../../src/network/joint/setup.js';
import { magnet, tableOf } from '../support/surfaces.js';
import { scalingTable, TRUTH } from '../support/tables.js';
import { testModel } from './models.js';

const table = scalingTable({ points: 7, sizes: [8, 16, 32] });
const narrow = scalingTable({ points: 7, sizes: [8, 16, 32] });
// In float32, these temperatures would be only a few distinct numbers.
narrow.T = narrow.T.map((T) => 1000 + 1e-3 * (T - 2.3));

const { rows } = tableOf(magnet, 'h', [-0.2, 0, 0.1, 0.4], { steps: 4, sizes: [8, 12, 16] });
const inField = Object.fromEntries(['L', 'T', 'h', 'A', 'dA'].map((name, k) => [name, rows.map((row) => row[k])]));

export const TRAINER_CASES = {
  'a rational network': { model: { table, hidden: [5, 4], activation: 'rational' } },
  'two observables, a correction and minibatches': { model: { table, corrected: true }, batchSize: 15 },
  'a surface in minibatches': {
    model: {
      table: inField,
      options: { form: 'field' },
      values: { Tc: 2.001, c1: 1.15, c2: 0.28, c3: 1.75 },
      hidden: [5, 4],
    },
    batchSize: 20,
  },
  'a form with every parameter fixed': { model: { table, options: { fix: TRUTH }, values: {}, activation: 'elu' } },
  'a narrow range of T': {
    model: { table: narrow, activation: 'sigmoid', values: { Tc: 1000.000002, c1: 1.1, c2: 0.22 } },
  },
  'a form that is not analytic at a point': {
    model: {
      table,
      options: { x: 'sign(T-Tc)*sqrt(abs(T-Tc))^3*L^c1', y: 'A*L^c2' },
      values: { Tc: table.T[3], c1: 1.6, c2: 0.22 },
      activation: 'swish',
    },
  },
} as const;

/** Takes a few steps with the graph on a backend and with the fused kernel, and expects the same of both. */
export async function compareTrainers(name: keyof typeof TRAINER_CASES, backend: string) {
  const { model: settings, batchSize = 1000 } = TRAINER_CASES[name] as { model: object; batchSize?: number };
  const { model, start: solved, resampled } = testModel(settings);
  const leading = model.parameters.length;
  // Away from the best output weights, where rounding would decide the sign of a gradient.
  const start = solved.map((value, i) => (i < leading ? value : 0.9 * value));
  const moved = start.with(1, start[1] * 1.01);
  const replicas = [{ start }, { start: moved, A: resampled(1).A }];
  const plan = setUpTraining(model, { steps: 4, learningRate: { network: 1e-3, critical: 2e-3 }, batchSize, seed: 0 });
  const span = { stage: { from: 0, to: 4, floor: 4e-3, rate: 1 }, from: 0, to: 4 };
  const states = replicas.map((row) => {
    const position = new Float32Array(row.start).fill(0, 0, leading);
    return [position, position.map(() => 0), position.map(() => 0)];
  });
  const listen = async () => {};
  const graphs = await graphTrainer(plan, backend).advance(replicas, states, span, listen);
  for (const [row, graph] of graphs.entries()) {
    const [fused] = await kernelTrainer(plan).advance([replicas[row]], [states[row]], span, listen);
    const [position, first] = fused.values;
    const largest = Math.max(...first.map(Math.abs));
    expect(Math.abs(graph.loss / fused.loss - 1)).toBeLessThan(2e-3);
    first.forEach((moment, i) => {
      expect(Math.abs(graph.values[1][i] - moment)).toBeLessThan(2e-3 * Math.abs(moment) + 1e-5 * largest);
      expect(Math.abs(graph.values[0][i] - position[i])).toBeLessThan(2e-5);
    });
    if (row > 0) continue;
    expect(graph.samples!.map(({ step }) => step)).toEqual([0, 1, 2, 3]);
    fused.samples!.forEach((sample, index) => {
      const misses = Array.from(sample.position, (value, j) => Math.abs(graph.samples![index].position[j] - value));
      expect(Math.max(...misses)).toBeLessThan(2e-5);
    });
  }
}
