// Shared variance component analysis (Stringer et al., Science 364, eaav7893), and PCA to compare it with.
import { tf } from 'tfjs-fss';
import { leadingSingular } from './decompose.js';
import type { Split } from './splits.js';

/** For each component in turn, on the test times. */
export interface Spectrum {
  /** The covariance of its two halves. Noise that is a neuron's own adds nothing to it, on average. */
  readonly shared: readonly number[];
  /** The mean of the variances of its two halves. */
  readonly total: readonly number[];
}

/** The traces at some times, each less its mean there: [neurons, times]. */
function centered(traces: readonly Float32Array[], times: readonly number[]): tf.Tensor2D {
  const values = new Float32Array(traces.length * times.length);
  traces.forEach((trace, row) => times.forEach((time, column) => (values[row * times.length + column] = trace[time])));
  const matrix = tf.tensor2d(values, [traces.length, times.length]);
  return matrix.sub(matrix.mean(1, true));
}

const covariance = (a: tf.Tensor2D, b: tf.Tensor2D): tf.Tensor2D => a.matMul(b, false, true).div(a.shape[1] - 1);

/** Decomposes the covariance between two equal sets of neurons on the training times, and tests each component. */
export function svca(
  first: readonly Float32Array[],
  second: readonly Float32Array[],
  [training, test]: Split,
  count: number,
): Spectrum {
  return tf.tidy(() => {
    const { left, right } = leadingSingular(covariance(centered(first, training), centered(second, training)), count);
    const [u, v] = [left.matMul(centered(first, test), true), right.matMul(centered(second, test), true)];
    const overTime = (products: tf.Tensor): number[] =>
      Array.from(
        products
          .sum(1)
          .div(test.length - 1)
          .dataSync(),
      );
    return { shared: overTime(u.mul(v)), total: overTime(u.square().add(v.square()).div(2)) };
  });
}

/** The variances of the leading principal components, over all times. They include the noise. */
export function pca(traces: readonly Float32Array[], count: number): number[] {
  return tf.tidy(() => {
    const activity = centered(traces, [...traces[0].keys()]);
    return leadingSingular(covariance(activity, activity), count).values;
  });
}
