// Starts a fit of fresh data from a saved model, then predicts a larger lattice and simulates it to see.
import { analyze, CriticalData, loadModel, plot, plotSeries, predict } from 'tfjs-fss';
import { simulateIsing } from './simulators/ising.js';
import type { Measurement } from './simulators/jackknife.js';
import { randomStream } from './simulators/random.js';
import { checkResult, ISING, withError } from './support/check.js';
import { commandLine, projectPath, runExample, savePlots } from './support/command.js';
import { evenlySpaced } from './support/statistics.js';

const SIZES = [12, 16, 24, 32];
const LARGER = 48;

/** Temperatures across the critical region, which narrows as 1/L. */
const around = (halfWidth: number, count: number): number[] => evenlySpaced(2.27 - halfWidth, 2.27 + halfWidth, count);

function simulate(L: number, T: number[], seed: number): { L: number; T: number[]; A: number[]; dA: number[] } {
  const run = (at: number): Measurement =>
    simulateIsing(L, at, { bins: 32, samplesPerBin: 200 }, randomStream(seed, 'warm-start', L, at)).binder;
  const runs = T.map(run);
  return { L, T, A: runs.map(({ value }) => value), dA: runs.map(({ error }) => error) };
}

await runExample(async () => {
  const { out, seed } = commandLine('npm run example:warm-start -- [options]').parseSync();
  const saved = await loadModel(projectPath('models/ising-binder.json'));
  console.log(`The saved model has Tc = ${withError(saved.parameters.Tc)}, c1 = ${withError(saved.parameters.c1)}`);

  console.log(`\nStarting from it, on a new simulation of L = ${SIZES.join(', ')}:`);
  const data = CriticalData.fromSizes(SIZES.map((L) => simulate(L, around(2.4 / L, 11), seed)));
  const result = await analyze(data, { form: 'x', init: saved, seed });
  const isRight = checkResult(result, { Tc: ISING.Tc, c1: ISING.c1 });

  console.log(`\nPredictions for L = ${LARGER}, which the fit has not seen:`);
  const measured = simulate(LARGER, around(1.2 / LARGER, 5), seed);
  const at = (values: number[]): { L: number; T: number }[] => values.map((T) => ({ L: LARGER, T }));
  const { predictions, warnings } = predict(result, at(measured.T));
  const hits = predictions.map(({ T, value, error }, row) => {
    const simulated = { value: measured.A[row], error: measured.dA[row] };
    const distance = Math.abs(value - simulated.value) / Math.hypot(error, simulated.error);
    const both = `predicted ${withError({ value, error })}, simulated ${withError(simulated)}`;
    console.log(`T = ${T.toFixed(3)}: ${both}, ${distance.toFixed(1)}σ apart`);
    return distance <= 4;
  });
  for (const { code, message } of warnings) console.log(`  ${code}: ${message}`);

  const x = around(1.3 / LARGER, 60);
  const curve = predict(result, at(x)).predictions;
  const series = [
    {
      x,
      y: curve.map(({ value }) => value),
      errors: curve.map(({ error }) => error),
      mark: 'line',
      label: 'predicted',
    },
    { x: measured.T, y: measured.A, errors: measured.dA, label: 'simulated afterwards' },
  ] as const;
  const title = `$L$ = ${LARGER}, from a fit to $L$ ≤ ${SIZES.at(-1)}`;
  await savePlots(out, {
    'warm-start-collapse': await plot(result),
    'warm-start-prediction': await plotSeries(series, { title, xLabel: '$T$', yLabel: 'Binder cumulant' }),
  });
  return isRight && hits.every(Boolean);
});
