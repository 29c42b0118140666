import { describe, expect, it } from 'vitest';
import { NetworkKernel } from '../../src/numeric/network-kernel.js';
import { ACTIVATIONS } from '../../src/numeric/network-shape.js';
import { seededRandom } from '../../src/numeric/random.js';
import { dot, linspace, sum } from '../../src/numeric/statistics.js';

const EXACT = {
  sigmoid: (z: number) => 1 / (1 + Math.exp(-z)),
  tanh: Math.tanh,
  relu: (z: number) => Math.max(z, 0),
  elu: (z: number) => (z > 0 ? z : Math.expm1(z)),
  softplus: (z: number) => Math.max(z, 0) + Math.log1p(Math.exp(-Math.abs(z))),
  swish: (z: number) => z / (1 + Math.exp(-z)),
};

describe('the network kernel', () => {
  it.each(ACTIVATIONS)('computes %s to rounding, far into the tails', (activation) => {
    const inputs = Float64Array.from([...linspace(-30, 30, 601), -1e6, 1e6]);
    const kernel = new NetworkKernel({ inputs: 1, features: [1, 1], activation });
    const outputs = kernel.at(Float64Array.of(1, 0, 1, 0), inputs).outputs();
    inputs.forEach((z, i) =>
      expect(Math.abs(outputs[i] - EXACT[activation](z))).toBeLessThan(1e-14 * (1 + Math.abs(z))),
    );
  });

  it.each([...ACTIVATIONS, 'rational'] as const)('has the derivatives of finite differences with %s', (activation) => {
    const random = seededRandom(1, activation);
    const draw = (length: number) => Float64Array.from({ length }, () => random.normal());
    // More points than one chunk holds, and not a multiple of 4.
    const n = 251;
    const kernel = new NetworkKernel({ inputs: 2, features: [5, 3, 2], activation });
    const [weights, inputs, seeds] = [draw(kernel.weightCount), draw(2 * n), draw(2 * n)];
    const rows = new Float64Array(kernel.weightCount * n);
    const byInput = kernel.at(weights, inputs).jacobian(seeds, rows);
    const backward = kernel.at(weights, inputs).backward(seeds);
    const h = 1e-6;
    const slopes = (at: (shift: number) => Float64Array) => {
      const [above, below] = [at(h), at(-h)];
      return above.map((value, i) => (seeds[i] * (value - below[i])) / (2 * h));
    };
    const expectClose = (got: number, wanted: number) =>
      expect(Math.abs(got - wanted)).toBeLessThan(1e-5 * (1 + Math.abs(wanted)));

    weights.forEach((weight, w) => {
      const numeric = slopes((shift) => kernel.at(weights.with(w, weight + shift), inputs).outputs());
      for (const i of [0, 100, 247, 248, 250]) expectClose(rows[w * n + i], numeric[i] + numeric[n + i]);
      expectClose(backward.weights[w], sum(numeric));
    });
    const direction = draw(2 * n);
    const numeric = slopes((shift) =>
      kernel
        .at(
          weights,
          inputs.map((value, i) => value + shift * direction[i]),
        )
        .outputs(),
    );
    expectClose(dot(byInput, direction), sum(numeric));
    expect(backward.inputs).toEqual(byInput);
  });
});
