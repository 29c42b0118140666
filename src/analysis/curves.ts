import { createCurve, type CurveShape } from '../numeric/curve.js';
import { evaluateFormulas } from '../numeric/formula/evaluate.js';
import { layoutOf, RATIONAL_START, type NetworkShape } from '../numeric/network-shape.js';
import { seededRandom, type Random } from '../numeric/random.js';
import { quantileKnots } from '../numeric/spline.js';
import { linspace, quantiles } from '../numeric/statistics.js';
import { alongAxis, frameOf } from '../scaling/frame.js';
import { outputCount, type Block, type Model, type Prior } from '../scaling/model.js';
import type { Values } from '../scaling/parameters.js';
import type { Problem } from '../scaling/problem.js';

/** What stands for the scaling function. */
export type CurveChoice =
  | {
      readonly kind: 'network';
      readonly hidden: readonly number[];
      readonly activation: NetworkShape['activation'];
      readonly seed: number;
    }
  | { readonly kind: 'spline'; readonly knots: number }
  | { readonly kind: 'polynomial'; readonly degree: number };

/** The prior's standard deviations, in a frame where input and output both span [-1, 1]. */
const SPREAD = { hidden: 1, rational: 0.1, output: 1, basis: 1000 };

/** First-layer units centred on quantiles of the input, each about as wide as the gaps; random deeper layers. */
function networkPrior(shape: NetworkShape, inputs: Float64Array, random: Random): Prior {
  const { layers, weightCount } = layoutOf(shape);
  const [mean, spread] = [new Array<number>(weightCount).fill(0), new Array<number>(weightCount).fill(SPREAD.hidden)];
  layers.forEach(({ inputs: fanIn, units, offset, rational }, depth) => {
    if (depth === layers.length - 1) spread.fill(SPREAD.output, offset);
    else if (depth > 0) {
      for (let w = 0; w < units * (fanIn + 1); w++) mean[offset + w] = random.normal() / Math.sqrt(fanIn);
      spread.fill(SPREAD.hidden / Math.sqrt(fanIn), offset, offset + units * (fanIn + 1));
    } else {
      const shares = linspace(0, units - 1, units).map((unit) => (unit + 0.25 + 0.5 * random.uniform()) / units);
      const steepness = (shape.activation === 'tanh' ? 1 : 2) * Math.sqrt(Math.min(units, 10)) * 0.8;
      quantiles(inputs, shares).forEach((quantile, unit) => {
        const centre = (quantile + 2 * shares[unit] - 1) / 2;
        const slope = (unit % 2 ? -1 : 1) * steepness * (0.8 + 0.4 * random.uniform());
        mean.splice(offset + 2 * unit, 2, slope, -slope * centre);
      });
    }
    if (rational === null) return;
    mean.splice(rational, RATIONAL_START.length, ...RATIONAL_START);
    spread.fill(SPREAD.rational, rational, rational + RATIONAL_START.length);
  });
  return { mean, precision: spread.map((value) => value ** -2) };
}

/**
 * Gives each observable a curve, in a frame made for the points as `values` scales them. `start` holds those values
 * and the curves' first weights. With `linearY`, the curves fit y itself and not its logarithm.
 */
export function buildModel(
  problem: Problem,
  choice: CurveChoice,
  values: Values,
  linearY = false,
): { model: Model; start: Float64Array } {
  const { parameters } = problem;
  const blocks = problem.observables.map((observable, index): Block => {
    const { x, y, mix, points, errors } = observable;
    const compress = {
      x: choice.kind !== 'polynomial',
      y: choice.kind !== 'polynomial' && errors !== 'uniform' && !linearY,
    };
    const frame = frameOf(observable, parameters, values, compress);
    const [inputs] = evaluateFormulas([alongAxis(frame.x, x)], points.columns, points.count, values);
    const outputs = outputCount(observable);
    if (choice.kind === 'network') {
      const { kind, hidden, activation, seed } = choice;
      const prior = networkPrior(
        { inputs: 1, features: [...hidden, outputs], activation },
        inputs,
        seededRandom(seed, 'network', index),
      );
      return { x, y, mix, points, frame, curve: { kind, hidden, activation }, prior };
    }
    const curve: CurveShape =
      choice.kind === 'spline' ? { kind: 'spline', knots: quantileKnots(inputs, choice.knots) } : choice;
    const mean = new Array<number>(createCurve(curve, outputs).weightCount).fill(0);
    return { x, y, mix, points, frame, curve, prior: { mean, precision: mean.map(() => SPREAD.basis ** -2) } };
  });
  const start = [...parameters.map(({ name }) => values[name]), ...blocks.flatMap(({ prior }) => prior.mean)];
  return { model: { parameters, blocks }, start: Float64Array.from(start) };
}
