// 10,000 steps of the library's `fit`, with a loss written in TensorFlow.js.
import { CriticalData, fit, nllLoss, RationalMLP, tf } from 'tfjs-fss';

const { systemSize, temperature, observable, observableVar } = (await CriticalData.fromFile(process.argv[1]))
  .trainingData;
const network = new RationalMLP({ features: [20, 20, 1], seed: 0 });
const critical = { tc: tf.variable(tf.scalar(0)), c1: tf.variable(tf.scalar(0.7)) };
const scaledX = (): tf.Tensor => temperature.sub(critical.tc).mul(systemSize.pow(critical.c1));
await fit({
  loss: () => nllLoss(observable, network.apply(scaledX()), observableVar),
  network,
  critical,
  steps: 10_000,
});
