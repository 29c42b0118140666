import { expect, it } from 'vitest';
import { startOf } from '../../src/fitting/curves.js';
import { likeliestNetwork } from '../../src/fitting/grain.js';
import { polish } from '../../src/fitting/polish.js';
import { CriticalData } from '../../src/index.js';
import { buildProblem } from '../../src/scaling/build-problem.js';
import { scalingTable, TRUTH } from '../support/tables.js';

it.each([1, 2, 3, 4, 5, 6])('picks a network that follows a sharp peak, on table %i', (seed) => {
  const curve = (x: number) => 1 / (1.5 + (x - 0.8) ** 2 - 0.5 * Math.tanh(x));
  const problem = buildProblem(CriticalData.fromArrays(scalingTable({ curve, seed, noise: 0.0003 * seed })), {});
  const [model, other] = [0, 7].map((own) =>
    likeliestNetwork(problem, { kind: 'network', hidden: [10], activation: 'tanh', seed: own }, TRUTH, (one) => one),
  );
  // 84 points with true errors: χ² and the prior's term together stay near that.
  expect(polish(problem, model, startOf(model, TRUTH)).cost).toBeLessThan(200);
  expect(other).toEqual(model);
});
