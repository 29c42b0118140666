// A loss of your own. Some rows of the Ising table are spoilt: least squares follows them, and a robust loss does not.
import { BoundedVariable, CriticalData, fit, MLP, nllLoss, plotSeries, tf, type Plot } from 'tfjs-fss';
import { randomStream } from './simulators/random.js';
import { checkValue, ISING } from './support/check.js';
import { commandLine, projectPath, runExample, savePlots } from './support/command.js';

type Loss = (observed: tf.Tensor, predicted: tf.Tensor, variance: tf.Tensor) => tf.Tensor;

/** Student's t with four degrees of freedom: for a residual of r errors, ln(1 + r²/4). Far points hardly pull. */
const robustLoss: Loss = (observed, predicted, variance) =>
  observed.sub(predicted).square().div(variance.mul(4)).log1p().mean();

/** Lowers a share of the rows by 0.05 to 0.25, as runs that never reached equilibrium might. */
function spoil(data: CriticalData, share: number, seed: number): CriticalData {
  const uniform = randomStream(seed, 'outliers');
  const { L, T, A, dA } = data.series[0].columns;
  const spoilt = A.map((value) => (uniform() < share ? value - 0.05 - 0.2 * uniform() : value));
  return CriticalData.fromArrays({ L, T, A: spoilt, dA });
}

/** Fits A = F[(T - Tc) L^c1], with a network for F. */
async function fitWith(loss: Loss, data: CriticalData, seed: number): Promise<{ Tc: number; c1: number }> {
  const { systemSize, temperature, observable, observableVar } = data.trainingData;
  const network = new MLP({ features: [10, 1], activation: 'tanh', seed });
  // Soft bounds. In the normalised units, -1 to 1 is the range of T of the largest size.
  const tc = new BoundedVariable(0, { min: -1, max: 1 });
  const c1 = new BoundedVariable(0.7, { min: 0.2, max: 3 });

  const { history } = await fit({
    loss: () => {
      const x = temperature.sub(tc.value()).mul(systemSize.pow(c1.value()));
      return loss(observable, network.apply(x), observableVar);
    },
    network,
    critical: { tc, c1 },
    steps: 3000,
    learningRate: 0.01,
  });
  for (const owner of [network, tc, c1]) owner.dispose();
  return { Tc: data.temperatureScale.inverse(history.tc.at(-1)), c1: history.c1.at(-1) };
}

function plotCollapse(data: CriticalData, name: string, { Tc, c1 }: { Tc: number; c1: number }): Promise<Plot> {
  const { L, T, A, dA } = data.series[0].columns;
  const series = [...new Set(L)].map((size) => {
    const [x, y, errors] = [T, A, dA].map((column) => column.filter((_, row) => L[row] === size));
    return { x: x.map((value) => (value - Tc) * size ** c1), y, errors, label: `$L$ = ${size}` };
  });
  const title = `${name}: $T$_{c} = ${Tc.toFixed(4)}, 1/$ν$ = ${c1.toFixed(3)}`;
  return plotSeries(series, { title, xLabel: '($T$ − $T$_{c}) $L$^{1/$ν$}', yLabel: 'Binder cumulant' });
}

await runExample(async () => {
  const { out, seed, outliers } = commandLine('npm run example:custom-loss -- [options]')
    .option('outliers', { type: 'number', default: 0.12, requiresArg: true, describe: 'The share of rows to spoil' })
    .check((flags) => (flags.outliers >= 0 && flags.outliers <= 1) || '--outliers must be between 0 and 1')
    .parseSync();
  const data = spoil(await CriticalData.fromFile(projectPath('examples/data/ising-binder.dat')), outliers, seed);

  const plain = await fitWith(nllLoss, data, seed);
  console.log(`Least squares: Tc = ${plain.Tc.toFixed(4)}, c1 = ${plain.c1.toFixed(4)}\n\nThe robust loss:`);
  const robust = await fitWith(robustLoss, data, seed);
  data.dispose();
  // `fit` gives no errors. These tolerances are about three of those that `analyze` finds on the clean table.
  const hits = [checkValue('Tc', robust.Tc, ISING.Tc, 0.004), checkValue('c1', robust.c1, ISING.c1, 0.07)];

  await savePlots(out, {
    'custom-loss-plain': await plotCollapse(data, 'Least squares', plain),
    'custom-loss-robust': await plotCollapse(data, 'Robust loss', robust),
  });
  return hits.every(Boolean);
});
