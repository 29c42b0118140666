import { CriticalData, fit, nllLoss, RationalMLP, tf } from '../../src/index.js';
import type { Table } from '../support/tables.js';

/** Collapses a dimensionless observable with the library's parts, on the current backend, and frees all it made. */
export async function collapseWithLibrary(table: Table, steps: number) {
  const data = CriticalData.fromArrays(table);
  const { systemSize, temperature, observable, observableVar } = data.trainingData;
  const network = new RationalMLP({ features: [10, 10, 1] });
  const [c1, tc] = [0.9, 0].map((start) => tf.tidy(() => tf.variable(tf.scalar(start))));
  const { losses, history } = await fit({
    loss: () => nllLoss(observable, network.apply(temperature.sub(tc).mul(systemSize.pow(c1))), observableVar),
    network,
    critical: { c1, tc },
    steps,
  });
  tf.dispose([c1, tc]);
  data.dispose();
  network.dispose();
  return { Tc: data.temperatureScale.inverse(history.tc.at(-1)), c1: history.c1.at(-1), losses };
}
