import type * as tf from '@tensorflow/tfjs';
import { InputError } from '../../base/errors.js';
import { platform } from '../../base/platform.js';

/** The u for which softplus(u) = value. */
function inverseSoftplus(value: number): number {
  return value + Math.log(-Math.expm1(-value));
}

/**
 * A parameter with soft bounds. Training moves a free number u, and the value is min + (max - min)·sigmoid(u),
 * or min + softplus(u), or max - softplus(u). Pass it to `fit` among the critical parameters.
 */
export class BoundedVariable {
  /** The free number u. */
  readonly raw: tf.Variable;
  /** The lower bound, or -Infinity. */
  readonly min: number;
  /** The upper bound, or Infinity. */
  readonly max: number;

  /** `start` must lie strictly between the bounds, at least one of which must be given. */
  constructor(start: number, { min = -Infinity, max = Infinity }: { readonly min?: number; readonly max?: number }) {
    if (min === -Infinity && max === Infinity) throw new InputError('a BoundedVariable needs a min, a max or both');
    if (!(min < start && start < max))
      throw new InputError(`the start ${start} must lie strictly between ${min} and ${max}`);
    const { scalar, tidy, variable } = platform.loadTensorFlow();
    const [above, below] = [start - min, max - start];
    const raw = Number.isFinite(max - min) ? Math.log(above / below) : inverseSoftplus(Math.min(above, below));
    [this.min, this.max] = [min, max];
    this.raw = tidy(() => variable(scalar(raw)));
  }

  /** The bounded value. Call it inside the loss, so that the gradient reaches u. */
  value(): tf.Scalar {
    const { raw, min, max } = this;
    return platform.loadTensorFlow().tidy(() => {
      if (max === Infinity) return raw.softplus().add(min);
      if (min === -Infinity) return raw.softplus().neg().add(max);
      const width = max - min;
      return raw.sigmoid().mul(width).add(min);
    });
  }

  /** Frees the variable. */
  dispose(): void {
    this.raw.dispose();
  }
}
