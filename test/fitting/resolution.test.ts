import { expect, it } from 'vitest';
import { startOf } from '../../src/fitting/curves.js';
import { likeliestNetwork } from '../../src/fitting/resolution.js';
import { polish } from '../../src/fitting/polish.js';
import { CriticalData } from '../../src/index.js';
import { buildProblem } from '../../src/scaling/build-problem.js';
import { completeValues } from '../../src/scaling/problem.js';
import { priorsOf, withAllCorrections } from '../../src/uncertainty/priors.js';
import { scalingTable, TRUTH } from '../support/tables.js';

// On such tables the second resolution can have less evidence than the first, and neither follows the points.
it.each([1, 2, 3, 4, 5, 6])('picks a network that follows a sharp peak, whatever the seed, on table %i', (seed) => {
  const curve = (x: number) => 1 / (1.5 + (x - 0.8) ** 2 - 0.5 * Math.tanh(x));
  const table = scalingTable({ curve, seed, points: 17, noise: 0.0007 * seed });
  const problem = withAllCorrections(buildProblem(CriticalData.fromArrays(table), {}), {}, TRUTH);
  const values = completeValues(problem, TRUTH);
  const [model, other] = [0, 7].map((own) =>
    likeliestNetwork(problem, { kind: 'network', hidden: [10], activation: 'tanh', seed: own }, values, (one) =>
      priorsOf(one, values)({ sizes: [0, 0, 0.005], shape: 0.04, deviance: 0 }),
    ),
  );
  // 68 points with true errors: χ² and the prior's term together stay near that.
  expect(polish(problem, model, startOf(model, values)).cost).toBeLessThan(200);
  expect(other).toEqual(model);
});
