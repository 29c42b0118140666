import { describe, expect, it } from 'vitest';
import { BoundedVariable, DivergenceError, fit, MLP, mseLoss, tf } from '../../src/index.js';
import { adamAt } from '../../src/network/adam.js';
import { scalingTable, TRUTH } from '../support/tables.js';
import { collapseWithLibrary } from './library-fit.js';

const scalar = (value: number) => tf.variable(tf.scalar(value));

// A copy of the CPU backend under another name takes the path of a GPU.
tf.registerBackend('device', () => new tf.MathBackendCPU(), 0);
for (const kernel of tf.getKernelsForBackend('cpu')) tf.registerKernel({ ...kernel, backendName: 'device' });

describe('fit', () => {
  it('finds the critical parameters of a known table, the same each time, and leaves no tensor', async () => {
    const tensors = tf.memory().numTensors;
    const table = scalingTable({ c2: 0 });
    const { Tc, c1, losses } = await collapseWithLibrary(table, 1500);
    expect(Math.abs(Tc - TRUTH.Tc)).toBeLessThan(3e-4);
    expect(Math.abs(c1 - TRUTH.c1)).toBeLessThan(0.02);
    expect(losses).toHaveLength(1500);
    expect(await collapseWithLibrary(table, 40)).toEqual(await collapseWithLibrary(table, 40));
    expect(tf.memory().numTensors).toBe(tensors);
  });

  it('leaves no tensor when the loss throws', async () => {
    const [x, failure] = [scalar(2), new Error('no such column')];
    const tensors = tf.memory().numTensors;
    const loss = () => {
      x.square().sin();
      throw failure;
    };
    await expect(fit({ loss, critical: { x }, steps: 3 })).rejects.toThrow(failure.message);
    expect(tf.memory().numTensors).toBe(tensors);
  });

  it("takes the steps of TensorFlow.js's own Adam, given the same decay and rates", async () => {
    const [ours, theirs, steps] = [scalar(2), scalar(2), 40];
    const lossOf = (x: tf.Variable) => () => x.square().add(x.sin()).asScalar();
    const { history } = await fit({ loss: lossOf(ours), critical: { x: ours }, steps, learningRate: 0.05 });
    const adam = tf.train.adam(1, adamAt(0, steps).memory, adamAt(0, steps).memory, 1e-8);
    history.x.forEach((value, step) => {
      Object.assign(adam, { learningRate: 0.05 * Math.min(1, (step + 0.5) / 4, (steps - step - 0.5) / 20) });
      adam.minimize(lossOf(theirs), false, [theirs]);
      expect(value).toBeCloseTo(theirs.arraySync() as number, 5);
    });
  });

  it('gives the same result on a device as with the fused operations', async () => {
    const table = scalingTable({ c2: 0 });
    const fused = await collapseWithLibrary(table, 30);
    await tf.setBackend('device');
    const plain = await collapseWithLibrary(table, 30).finally(() => tf.setBackend('cpu'));
    expect(plain.c1).toBeCloseTo(fused.c1, 4);
    plain.losses.forEach((loss, step) => expect(loss / fused.losses[step]).toBeCloseTo(1, 3));
  });

  it('takes any optimizer, reports each step, and holds what is not trainable', async () => {
    const [x, held] = [scalar(1), tf.variable(tf.scalar(3), false)];
    const seen: number[][] = [];
    const { losses, history } = await fit({
      loss: () => x.sub(held).square(),
      critical: { x, held },
      steps: 2,
      optimizer: tf.train.sgd(0.25),
      onProgress: ({ step, loss, critical }) => seen.push([step, loss, critical.x]),
    });
    expect({ losses, history }).toEqual({ losses: [4, 1], history: { x: [2, 2.5], held: [3, 3] } });
    expect(seen.flat()).toEqual([1, 4, 2, 2, 1, 2.5]);
  });

  it('gives each group its own rate, and the history of a bounded value', async () => {
    const [network, c] = [new MLP({ features: [1] }), new BoundedVariable(1, { min: 0.5, max: 2 })];
    const before = network.weights.arraySync();
    const loss = () => mseLoss(tf.scalar(-9), network.apply(tf.scalar(0)).add(c.value()));
    const { history } = await fit({
      loss,
      network,
      critical: { c },
      steps: 300,
      learningRate: { network: 0, critical: 0.1 },
    });
    expect(network.weights.arraySync()).toEqual(before);
    expect(history.c.at(-1)).toBeCloseTo(0.5, 3);
  });

  describe.each(['cpu', 'device'])('on the %s', (backend) => {
    const failure = async (loss: (x: tf.Variable) => tf.Tensor, rate: number) => {
      await tf.setBackend(backend);
      const [x, optimizer] = [scalar(1), tf.train.sgd(rate)];
      const tensors = tf.memory().numTensors;
      const error = await fit({ loss: () => loss(x), critical: { x }, steps: 99, optimizer }).catch((thrown) => thrown);
      expect(tf.memory().numTensors).toBe(tensors);
      await tf.setBackend('cpu');
      expect(error).toBeInstanceOf(DivergenceError);
      expect(x.arraySync()).toBe(error.lastGood.x);
      return error;
    };

    it('trains a tf.layers model as it is, but for its frozen layers', async () => {
      await tf.setBackend(backend);
      const frozen = tf.layers.dense({ units: 1, inputShape: [1], kernelInitializer: 'ones', trainable: false });
      const model = tf.sequential({ layers: [frozen, tf.layers.dense({ units: 1, kernelInitializer: 'zeros' })] });
      const [x, y] = [tf.tensor([[-1], [0], [1]]), tf.tensor([[-1], [1], [3]])];
      const tensors = tf.memory().numTensors;
      const loss = () => mseLoss(y, model.apply(x) as tf.Tensor);
      await fit({ loss, network: model, steps: 300, learningRate: 0.1 }).finally(() => tf.setBackend('cpu'));
      expect(tf.memory().numTensors).toBe(tensors);
      const weights = model.weights.map((weight) => weight.read().dataSync()[0]);
      expect(weights.toSorted()).toEqual([0, 1, 1, 2].map((value) => expect.closeTo(value, 3)));
    });

    it('stops at a NaN with the step, the cause and the last good parameters', async () => {
      // x goes 1, 0.5, -0.5.
      const error = await failure((x) => x.log(), 0.5);
      expect(error).toMatchObject({ step: 3, lastGood: { x: 0.5 }, cause: expect.stringMatching(/loss is NaN.*Log/) });
    });

    it('names a gradient that is not finite', async () => {
      const error = await failure((x) => x.sqrt(), 2);
      expect(error).toMatchObject({ step: 2, lastGood: { x: 0 }, cause: 'the gradient of x is not finite' });
    });
  });

  it('hears an abort from a timer', async () => {
    const x = scalar(1);
    const run = fit({ loss: () => x.square(), critical: { x }, steps: 1e7, signal: AbortSignal.timeout(20) });
    await expect(run).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  it('explains the usual mistakes', async () => {
    const [x, y] = [scalar(1), scalar(1)];
    const [good, outside] = [{ loss: () => x.square(), critical: { x }, steps: 1 }, y.exp()];
    await expect(fit({ ...good, critical: { x, y }, loss: () => x.mul(outside) })).rejects.toThrow('not depend on y');
    await expect(fit({ ...good, loss: () => x.reshape([1]) })).rejects.toThrow('scalar tensor');
    await expect(fit({ ...good, critical: { x: tf.scalar(1) as tf.Variable } })).rejects.toThrow('x is not a variable');
    await expect(fit({ ...good, network: tf.layers.dense({ units: 1 }) })).rejects.toThrow('no weights yet');
    await expect(fit({ ...good, steps: 0 })).rejects.toThrow('number of steps');
    await expect(fit({ ...good, learningRate: NaN })).rejects.toThrow('learning rate');
    await expect(fit({ ...good, learningRate: 1, optimizer: tf.train.sgd(1) })).rejects.toThrow('not both');
  });
});
