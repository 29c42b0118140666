import { describe, expect, it } from 'vitest';
import { condenseAround } from '../../src/fitting/pilot.js';
import { analyze, predict, type AnalyzeOptions, type Checkpoint } from '../../src/index.js';
import { linspace, mean } from '../../src/numeric/statistics.js';
import { buildProblem } from '../../src/scaling/build-problem.js';
import { expectTruth } from '../support/results.js';
import { magnet, tableOf, TRUTH } from '../support/surfaces.js';

it('averages a large surface into cells with honest errors', () => {
  const problem = buildProblem(tableOf(magnet, 'h', linspace(0.02, 0.5, 50), { steps: 50 }).data, { form: 'field' });
  const { L, T, h, A, dA } = condenseAround(problem, TRUTH).observables[0].points.columns;
  expect(L.length).toBeLessThan(1000);
  expect(mean(dA.map((error, i) => error / A[i]))).toBeLessThan(0.002);
  expect(Math.abs(mean(A.map((value, i) => ((value - magnet(L[i], T[i], h[i])) / dA[i]) ** 2)) - 1)).toBeLessThan(0.15);
});

describe('a wide network on a large surface', async () => {
  const { data } = tableOf(magnet, 'h', linspace(0.05, 0.3, 25), { steps: 25 });
  const options: AnalyzeOptions = { form: 'field', features: [12, 32, 1], steps: 1200, batchSize: 64, quick: true };
  const stages = new Set<string>();
  const result = await analyze(data, { ...options, onProgress: ({ stage }) => stages.add(stage) });

  it('finds the exponents, and shows its progress', () => {
    expectTruth(result, { Tc: 2, c1: 1.2, c2: 0.3, c3: 1.8 }, { c1: 0.01, c3: 0.02 }, 3.5);
    expect([...stages]).toEqual(['condensing', 'training']);
  });

  it('keeps its inner layer as the training left it', async () => {
    const untrained = await analyze(data, { ...options, steps: 0 });
    const [after, before] = [result, untrained].map(({ model }) => model.observables[0]);
    const inner = (weights: readonly number[]) => weights.slice(12 * 3, 12 * 3 + 32 * 13);
    expect(inner(after.weights)).toEqual(inner(after.prior.mean));
    expect(inner(after.weights)).not.toEqual(inner(before.weights));
    expect(result.model.history.loss.at(-1)).toBeLessThan(0.01 * result.model.history.loss[0]);
    expect(result.chi2PerDof).toBeLessThan(1.15);
  });

  it('predicts between its points, within its errors', () => {
    const points = linspace(0.06, 0.29, 9).map((h) => ({ L: 14, T: 2.003, h }));
    predict(result, points).predictions.forEach(({ value, error }, k) => {
      expect(Math.abs(value - magnet(14, 2.003, points[k].h))).toBeLessThan(3.5 * error);
      expect(error).toBeLessThan(0.005 * value);
    });
  });

  it('ends the same after a stop and a resume', async () => {
    const controller = new AbortController();
    let resume: Checkpoint | undefined;
    const stopped = analyze(data, {
      ...options,
      signal: controller.signal,
      onCheckpoint: (checkpoint) => void (resume = checkpoint),
      onProgress: ({ stage, done }) => stage === 'training' && done > 0 && controller.abort(new Error('enough')),
    });
    await expect(stopped).rejects.toThrow('enough');
    expect(resume!.state.step).toBeLessThan(1200);
    expect((await analyze(data, { ...options, resume })).parameters).toEqual(result.parameters);
  });
});
