import { describe, expect, it } from 'vitest';
import { loadTensorFlow } from '../../src/node/tensorflow.js';
import { trainJointly, type JointState } from '../../src/network/joint/train.js';
import type { LossFunction } from '../../src/network/own-loss.js';
import { parseFormula } from '../../src/numeric/formula/parse.js';
import { Objective } from '../../src/scaling/objective.js';
import { scalingTable, TRUTH } from '../support/tables.js';
import { testModel } from './models.js';

const tf = loadTensorFlow();
const LONG = { onCpu: 'kernel' } as const;

describe('joint training on the CPU', () => {
  it.each([undefined, 30])('finds the true parameters with batches of %s, and leaves no tensor', async (batchSize) => {
    const { model, start } = testModel();
    const tensors = tf.memory().numTensors;
    const { vectors, history, backend, stoppedAt } = await trainJointly(model, [{ start }], {
      ...LONG,
      steps: 4000,
      batchSize,
    });
    const found = Object.fromEntries(model.parameters.map(({ name }, j) => [name, vectors[0][j]]));
    expect(Math.abs(found.Tc - TRUTH.Tc)).toBeLessThan(5e-4);
    expect(Math.abs(found.c1 - TRUTH.c1)).toBeLessThan(0.02);
    expect(Math.abs(found.c2 - TRUTH.c2)).toBeLessThan(0.01);
    expect([backend, stoppedAt, tf.memory().numTensors]).toEqual(['cpu', [null], tensors]);
    expect([history.steps.length, history.steps[0], history.steps.at(-1)]).toEqual([501, 0, 4000]);
    expect(history.parameters.Tc.at(-1)).toBe(found.Tc);
  });

  it('is not led astray by a few points whose errors are tiny', async () => {
    // As in a Binder ratio, the errors vanish where the curve saturates.
    const table = scalingTable({ c2: 0, reach: 8 });
    const exact = scalingTable({ c2: 0, reach: 8, noise: 0 }).A;
    const shrink = exact.map((A) => Math.min(1, 1e-4 + 10 * (A - 0.2)));
    table.A = table.A.map((A, i) => exact[i] + shrink[i] * (A - exact[i]));
    table.dA = table.dA.map((dA, i) => shrink[i] * dA);
    const { model, start } = testModel({ table, hidden: [20, 20], activation: 'rational', options: { form: 'x' } });
    const [[Tc, c1]] = (await trainJointly(model, [{ start }], { ...LONG, steps: 6000 })).vectors;
    expect(Math.abs(Tc - TRUTH.Tc)).toBeLessThan(1e-3);
    expect(Math.abs(c1 - TRUTH.c1)).toBeLessThan(0.03);
  });

  it.each([undefined, 30])(
    'records χ²/2n with the true errors in every stage, with batches of %s',
    async (batchSize) => {
      const { model, start } = testModel({ table: scalingTable({ noise: 1e-4 }) });
      const still = { steps: 8, batchSize, learningRate: { network: 0, critical: 0 } };
      const lossAt = (vector: Float64Array) => {
        const residuals = new Objective(model).residuals(vector);
        return residuals.reduce((total, r) => total + r * r, 0) / (2 * residuals.length);
      };
      const { loss } = (await trainJointly(model, [{ start }], still)).history;
      expect(loss).toEqual(Array(9).fill(loss[0]));
      expect(loss[0] / lossAt(start)).toBeCloseTo(1, 3);
      const { history, vectors } = await trainJointly(model, [{ start }], { steps: 40, batchSize });
      expect(history.loss.at(-1)).toBeCloseTo(lossAt(vectors[0]), 6);
    },
  );

  it('follows a loss of your own, with the pulls, rows and parameters that it is given', async () => {
    const { model, start, resampled } = testModel({ options: { y: '-A*L^c2' } });
    const { count } = model.blocks[0].points;
    const rows = Array.from({ length: count }, (_, i) => count - 1 - i);
    const given = { columns: {}, rows, quantities: new Map([['nu', parseFormula('1/c1')]]), signs: rows.map(() => -1) };
    const train = (formula?: LossFunction) =>
      trainJointly(model, [{ start }, resampled(1)], { steps: 40, loss: formula && { ...given, formula } });
    const [plain, gaussian] = [await train(), await train(({ pulls }) => pulls.square().sum().div(2))];
    gaussian.vectors.forEach((vector, k) =>
      expect([...vector]).toEqual([...plain.vectors[k]].map((value) => expect.closeTo(value, 5))),
    );

    // A loss that wants only ν = 2 lowers c1 from 1.1, and moves nothing else.
    const [pulled] = (await train(({ parameters }) => parameters.nu.sub(2).square())).vectors;
    expect(pulled[1]).toBeLessThan(start[1] - 0.01);
    expect([pulled[0], pulled[2]]).toEqual([start[0], start[2]]);

    // One that wants the last row's pull to fall raises the fit there, which is a fall of this y.
    const [raised] = (await train(({ pulls, rows }) => pulls.mul(rows.equal(count - 1)).sum())).vectors;
    const residualAt = (vector: Float64Array) => new Objective(model).residuals(vector)[0];
    expect(residualAt(raised)).toBeGreaterThan(residualAt(start) + 1);
  });

  it('keeps the parameters within their bounds', async () => {
    const { model, start } = testModel({ options: { range: { c1: [1, 1.15] } } });
    const { history } = await trainJointly(model, [{ start }], {
      ...LONG,
      steps: 1000,
      learningRate: { critical: 0.01 },
    });
    expect(Math.max(...history.parameters.c1)).toBe(1.15);
  });

  it('gives a replica of a long run the same result alone and in company', async () => {
    const { model, start, resampled } = testModel();
    const together = await trainJointly(model, [{ start }, resampled(1), resampled(2)], { ...LONG, steps: 50 });
    const alone = await trainJointly(model, [resampled(2)], { ...LONG, steps: 50 });
    const unchanged = await trainJointly(model, [{ start: resampled(2).start }], { ...LONG, steps: 50 });
    expect(together.vectors[2]).toEqual(alone.vectors[0]);
    expect(unchanged.vectors[0]).not.toEqual(alone.vectors[0]);
  });

  it.each(['graph', 'kernel'] as const)('stops only the replica whose loss is not finite, in the %s', async (onCpu) => {
    const { model, start } = testModel();
    const broken = { start, A: [model.blocks[0].points.columns.A.with(3, NaN)] };
    const { vectors, stoppedAt } = await trainJointly(model, [{ start }, broken], { steps: 30, onCpu });
    expect(stoppedAt).toEqual([null, 0]);
    expect(vectors[1]).toEqual(start);
  });

  it('resumes from the checkpoint of an abort, through JSON, to the same bits', async () => {
    const { model, start, resampled } = testModel();
    const [replicas, options] = [[{ start }, resampled(1)], { ...LONG, steps: 2500, batchSize: 50, seed: 3 }];
    const controller = new AbortController();
    const saved: string[] = [];
    const broken = trainJointly(model, replicas, {
      ...options,
      signal: controller.signal,
      checkpointSeconds: 3600,
      onProgress: () => setImmediate(() => controller.abort()),
      onCheckpoint: (state) => void saved.push(JSON.stringify(state)),
    });
    await expect(broken).rejects.toMatchObject({ name: 'AbortError' });
    const resume: JointState = JSON.parse(saved[0]);
    expect([saved.length, resume.step]).toEqual([1, 625]);
    expect(await trainJointly(model, replicas, { ...options, resume })).toEqual(
      await trainJointly(model, replicas, options),
    );
    await expect(trainJointly(model, [{ start }], { ...options, resume })).rejects.toThrow('another fit');
    await expect(trainJointly(model, replicas, { steps: 10, resume })).rejects.toThrow('2500 steps, not 10');
  });
});
