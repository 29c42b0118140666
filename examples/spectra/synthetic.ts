// A made-up recording whose spectrum is known.
import { tf } from 'tfjs-fss';
import { normal, randomStream } from '../simulators/random.js';
import type { Recording } from './recording.js';

export interface Population {
  readonly neurons: number;
  readonly times: number;
  /** How many signals the neurons share. */
  readonly signals: number;
  /** Signal k gives a neuron the variance k^-alpha, on average. */
  readonly alpha: number;
  /** The variance of each neuron's own noise. */
  readonly noise: number;
}

/** The side of the square in which the neurons lie. */
const FIELD_OF_VIEW = 1000;

/** x_i(t) = Σ_k w_ik k^(-α/2) z_k(t) + √noise · e_i(t), where w, z and e are independent standard normal numbers. */
export function syntheticRecording({ neurons, times, signals, alpha, noise }: Population, seed: number): Recording {
  const uniform = randomStream(seed, 'recording');
  const draw = (rows: number, columns: number): tf.Tensor2D =>
    tf.tensor2d(
      new Float32Array(rows * columns).map(() => normal(uniform)),
      [rows, columns],
    );
  const activity = tf.tidy(() => {
    const weights = draw(neurons, signals).mul(tf.range(1, signals + 1).pow(-alpha / 2));
    const own = draw(neurons, times).mul(Math.sqrt(noise));
    return weights.matMul(draw(times, signals), false, true).add(own).dataSync<'float32'>();
  });
  const traces = Array.from({ length: neurons }, (_, row) => activity.subarray(row * times, (row + 1) * times));
  const positions = traces.map(() => [FIELD_OF_VIEW * uniform(), FIELD_OF_VIEW * uniform()]);
  return { name: 'synthetic recording', traces, positions };
}
