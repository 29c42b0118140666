// Two fits of the logarithm of a scaled property against s, and how well each predicts what it has not seen.
import { fit, MLP, mseLoss, polyfit, tf } from 'tfjs-fss';
import { evenlySpaced, mean, standardDeviation } from '../support/statistics.js';

/** y is the logarithm of the scaled property. */
export interface Point {
  readonly s: number;
  readonly y: number;
}

/** Fits the points, and returns the fitted y at each of `places`. */
export type Fitter = (points: readonly Point[], places: readonly number[]) => Promise<number[]>;

const columnsOf = (points: readonly Point[]): number[][] => [points.map(({ s }) => s), points.map(({ y }) => y)];

export function polynomialFitter(degree: number): Fitter {
  return async (points, places) => {
    const [s, y] = columnsOf(points);
    return polyfit(s, y, { degree }).predict(places);
  };
}

export function networkFitter(seed: number): Fitter {
  return async (points, places) => {
    const [s, y] = columnsOf(points);
    // A network learns best on numbers near 1.
    const [sScale, yScale] = [s, y].map((values) => ({ center: mean(values), width: standardDeviation(values) || 1 }));
    const normalised = (values: readonly number[], { center, width }: typeof sScale): tf.Tensor =>
      tf.tensor1d(values.map((value) => (value - center) / width));
    const [inputs, targets, wanted] = [normalised(s, sScale), normalised(y, yScale), normalised(places, sScale)];
    const network = new MLP({ features: [6, 1], activation: 'tanh', seed });
    try {
      await fit({ loss: () => mseLoss(targets, network.apply(inputs)), network, steps: 1500, learningRate: 0.03 });
      const outputs = tf.tidy(() => network.apply(wanted).dataSync());
      return Array.from(outputs, (value) => yScale.center + yScale.width * value);
    } finally {
      for (const owner of [inputs, targets, wanted, network]) owner.dispose();
    }
  };
}

/** A point's s, and predicted/measured - 1 from a fit to all the other points. */
export interface Deviation {
  readonly s: number;
  readonly deviation: number;
}

/** Leaves out each point in turn. Of more than `most` points, it takes that many, evenly spread in the order of s. */
export async function leaveOneOut(fitter: Fitter, points: readonly Point[], most: number): Promise<Deviation[]> {
  const sorted = points.toSorted((a, b) => a.s - b.s);
  const deviations = [];
  for (const index of evenlySpaced(0, sorted.length - 1, Math.min(most, sorted.length)).map(Math.round)) {
    const { s, y } = sorted[index];
    const [predicted] = await fitter(sorted.toSpliced(index, 1), [s]);
    deviations.push({ s, deviation: Math.expm1(predicted - y) });
  }
  return deviations;
}
