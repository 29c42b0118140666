// Entropy scaling: a transport property of a fluid, in its natural units, depends on the residual entropy alone.
import { InputError } from 'tfjs-fss';
import { runExample, savePlots } from '../support/command.js';
import { evenlySpaced, median } from '../support/statistics.js';
import { leaveOneOut, networkFitter, polynomialFitter, type Deviation, type Fitter, type Point } from './curves.js';
import { MODELS, readOptions, type Options } from './options.js';
import { entropyPlots, type DrawnFit } from './plots.js';
import { scaleFactor, type Property, type State } from './properties.js';
import { stateAt } from './state.js';
import { syntheticTable } from './synthetic.js';
import { readTable } from './table.js';

/** A fit, with its y at each state that is to be predicted. */
interface Fit extends DrawnFit {
  readonly predicted: readonly number[];
}

/** The most refits for the leave-one-out deviations. Those of the network take far longer. */
const REFITS = { polynomial: 1000, network: 20 };

const medianPercent = (deviations: readonly Deviation[]): number =>
  100 * median(deviations.map(({ deviation }) => Math.abs(deviation)));

async function fitCurve(fitter: Fitter, points: Point[], states: State[]): Promise<Pick<Fit, 'curve' | 'predicted'>> {
  const sorted = points.map(({ s }) => s).sort((a, b) => a - b);
  const grid = evenlySpaced(sorted[0], sorted[sorted.length - 1], 120);
  const fitted = await fitter(points, [...grid, ...states.map(({ s }) => s)]);
  return { curve: grid.map((s, index) => ({ s, y: fitted[index] })), predicted: fitted.slice(grid.length) };
}

function printPredictions(property: Property, states: State[], fits: Fit[], { units, fluid }: Options): void {
  const show = (quantity: keyof typeof units, value: number): string =>
    `${Number(units[quantity].fromSi(value).toPrecision(5))} ${units[quantity].unit}`;
  const { curve } = fits[0];
  states.forEach((state, index) => {
    const isInside = state.s >= curve[0].s && state.s <= curve[curve.length - 1].s;
    const place = `${show('temperature', state.temperature)} and ${show('density', state.density)}`;
    console.log(`\nAt ${place}, s = ${state.s.toFixed(3)}${isInside ? '' : ', OUTSIDE the fitted range'}`);
    for (const { label, predicted } of fits) {
      const value = Math.exp(predicted[index]) / scaleFactor(property, state, fluid.molarMass);
      console.log(`  ${label}: ${property} ${show(property, value)}`);
    }
  });
}

await runExample(async () => {
  const options = await readOptions();
  const { file, fluid, energy, degree, seed } = options;
  const table =
    file === undefined
      ? syntheticTable(options.property ?? 'viscosity', fluid, energy, seed)
      : await readTable(file, options);
  const { property, measurements } = table;
  const states = options.wanted.map((conditions) => stateAt(energy, conditions, 'the state to predict'));
  if (measurements.length < degree + 2) {
    throw new InputError(`${table.name} has ${measurements.length} rows, and --degree ${degree} needs ${degree + 2}`);
  }
  console.log(`Entropy scaling of ${property}: ${table.name}, ${measurements.length} rows`);
  for (const note of [...table.notes, `fluid: ${options.description}`]) console.log(`  ${note}`);

  const points = measurements.map((one) => ({
    s: one.s,
    y: Math.log(one.value * scaleFactor(property, one, fluid.molarMass)),
  }));
  const fitters = { polynomial: polynomialFitter(degree), network: networkFitter(seed) };
  const fits: Fit[] = [];
  console.log('\nMedian deviation of a row from a fit to all the others');
  for (const label of MODELS) {
    const deviations = await leaveOneOut(fitters[label], points, REFITS[label]);
    fits.push({ label, deviations, ...(await fitCurve(fitters[label], points, states)) });
    console.log(`  ${label}: ${medianPercent(deviations).toFixed(1)}% over ${deviations.length} rows`);
  }
  printPredictions(property, states, fits, options);
  await savePlots(options.out, await entropyPlots(table, options.units, points, fits));

  const deviation = medianPercent(fits[MODELS.indexOf(options.model)].deviations);
  const isGood = deviation <= options.tolerance;
  if (!isGood)
    console.log(`The table does not collapse to within ${options.tolerance}%. Check its units and the fluid.`);
  console.log(`Median leave-one-out deviation (${options.model}): ${deviation.toFixed(1)}%`);
  return isGood;
});
