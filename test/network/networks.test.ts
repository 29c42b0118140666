import { describe, expect, it } from 'vitest';
import { BoundedVariable, MLP, mseLoss, nllLoss, RationalMLP, tf } from '../../src/index.js';
import { networkGraph } from '../../src/network/network-graph.js';
import { ACTIVATIONS } from '../../src/numeric/network-shape.js';

const normal = (shape: number[], seed: number) => tf.randomNormal(shape, 0, 1, 'float32', seed);

function expectClose(got: tf.Tensor, wanted: tf.Tensor, tolerance = 1e-4) {
  expect(got.shape).toEqual(wanted.shape);
  expect(got.sub(wanted).abs().max().arraySync()).toBeLessThan(tolerance * (wanted.abs().max().arraySync() as number));
}

/** Compares a gradient with a central difference along a random direction. */
function expectSlope(f: () => tf.Scalar, variable: tf.Variable, h: number) {
  const direction = normal(variable.shape, 9);
  const slope = tf.variableGrads(f, [variable]).grads[variable.name].mul(direction).sum();
  const centre = variable.clone();
  const [above, below] = [h, -h, 0].map((shift) => (variable.assign(centre.add(direction.mul(shift))), f()));
  expectClose(above.sub(below).div(2 * h), slope, 0.01);
}

describe('the networks', () => {
  it.each([...ACTIVATIONS, 'rational'] as const)(
    'fuse %s to the same values and gradients as the definition',
    (activation) => {
      const shape = { inputs: 3, features: [6, 5, 2], activation };
      const network = activation === 'rational' ? new RationalMLP(shape) : new MLP({ ...shape, activation });
      network.weights.assign(network.weights.add(normal(network.weights.shape, 1).mul(0.1)));
      const [x, seeds] = [tf.variable(normal([7, 3], 2)), normal([7, 2], 3)];
      const defined = () => networkGraph(shape, network.weights.expandDims(0), x.expandDims(0)).squeeze([0]);
      const total = (f: () => tf.Tensor) => () => f().mul(seeds).sum<tf.Scalar>();
      const fused = () => network.apply(x);
      expectClose(fused(), defined());
      const [got, wanted] = [fused, defined].map((f) => tf.variableGrads(total(f), [network.weights, x]).grads);
      for (const variable of [network.weights, x]) {
        expectClose(got[variable.name], wanted[variable.name]);
        expectSlope(total(fused), variable, 1e-3);
      }
    },
  );

  it('take a function as the activation', () => {
    const x = normal([5, 1], 1);
    const named = new MLP({ features: [4, 1], activation: 'tanh' });
    expectClose(new MLP({ features: [4, 1], activation: (z) => z.tanh() }).apply(x), named.apply(x));
  });

  it('start with the published rational activation, and have no pole for any coefficients', () => {
    const network = new RationalMLP({ features: [1, 1] });
    const weights = Array.from(network.weights.dataSync());
    network.weights.assign(tf.tensor([1, 0, ...weights.slice(2, 9), 1, 0]));
    const exact = (x: number) => (1.1915 * x ** 3 + 1.5957 * x ** 2 + 0.5 * x + 0.0218) / (2.383 * x ** 2 + 1);
    expectClose(network.apply(tf.tensor([-2, 0, 0.5, 3])), tf.tensor([-2, 0, 0.5, 3].map(exact)));
    network.weights.assign(tf.tensor([1, 0, 0, 0, 0, 1, 1, -2, 0, 1, 0]));
    expect(network.apply(tf.scalar(2)).arraySync()).toBeCloseTo(1000);
  });

  it('let a loss use the slope of the network', () => {
    const network = new RationalMLP({ features: [4, 1] });
    const slope = () => tf.grad((x) => network.apply(x))(tf.tensor([[0.3], [-1]]));
    expectSlope(() => slope().square().sum(), network.weights, 1e-3);
  });

  it('depend on the seed alone, and free what they hold', () => {
    const tensors = tf.memory().numTensors;
    const networks = [0, 0, 1].map((seed) => new MLP({ features: [3, 1], seed }));
    const [first, same, other] = networks.map(({ weights }) => weights.arraySync());
    expect(same).toEqual(first);
    expect(other).not.toEqual(first);
    for (const network of networks) network.dispose();
    expect(tf.memory().numTensors).toBe(tensors);
  });

  it('keep leading axes, and refuse a wrong width or bad options', () => {
    const network = new MLP({ features: [3, 2] });
    expect(network.apply(tf.zeros([4, 5, 1])).shape).toEqual([4, 5, 2]);
    expect(network.apply(tf.zeros([4])).shape).toEqual([4, 2]);
    expect(() => network.apply(tf.zeros([4, 2]))).toThrow('shape [n, 1], not [4, 2]');
    expect(() => new MLP({ features: [] })).toThrow('number of layers');
    expect(() => new MLP({ features: [2.5, 1] })).toThrow('width of a layer');
    expect(() => new MLP({ features: [2, 1], activation: 'gelu' as 'relu' })).toThrow('sigmoid, tanh');
  });
});

describe('the losses', () => {
  it('have their textbook values, with no floor under the variance', () => {
    const [y, predicted] = [tf.tensor([1, 0]), tf.tensor([3, 1e-5])];
    expect(mseLoss(y, predicted).arraySync()).toBeCloseTo(2, 6);
    const exact = (Math.log(4) + 1 + Math.log(1e-10) + 1) / 4;
    expect(nllLoss(y, predicted, tf.tensor([4, 1e-10])).arraySync()).toBeCloseTo(exact, 5);
  });

  it.each([[[6, 1]], [[]]])('have the gradients of finite differences, with a variance of shape %j', (shape) => {
    const [y, predicted] = [1, 2].map((seed) => tf.variable(normal([6, 1], seed)));
    const variance = tf.variable(normal(shape, 3).square().add(0.5));
    for (const variable of [y, predicted]) expectSlope(() => mseLoss(y, predicted), variable, 1e-2);
    for (const variable of [y, predicted, variance]) expectSlope(() => nllLoss(y, predicted, variance), variable, 1e-2);
  });

  it('refuse shapes that would broadcast', () => {
    expect(() => mseLoss(tf.zeros([3]), tf.zeros([3, 1]))).toThrow('[3], not [3, 1]');
    expect(() => nllLoss(tf.zeros([3, 1]), tf.zeros([3, 1]), tf.ones([3]))).toThrow('variances');
  });
});

describe('a bounded variable', () => {
  it.each([{ min: -1, max: 4 }, { min: 0.5 }, { max: 200 }])('starts where asked, and stays within %j', (bounds) => {
    const bounded = new BoundedVariable(0.7, bounds);
    expect(bounded.value().arraySync()).toBeCloseTo(0.7, 4);
    for (const raw of [-1000, 1000]) {
      bounded.raw.assign(tf.scalar(raw));
      expect(bounded.value().arraySync()).toBeGreaterThanOrEqual(bounded.min);
      expect(bounded.value().arraySync()).toBeLessThanOrEqual(bounded.max);
    }
  });

  it('refuses a start outside its bounds', () => {
    expect(() => new BoundedVariable(0, { min: 0 })).toThrow('strictly between');
  });
});
