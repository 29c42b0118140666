import type * as tf from '@tensorflow/tfjs';
import { InputError } from '../../base/errors.js';
import { platform } from '../../base/platform.js';
import { canFuse, fuse, type Differentiable } from '../fused.js';

/** Broadcasting [n] against [n, 1] would quietly compare every point with every other. */
function checkShapes(loss: string, observed: tf.Tensor, what: string, other: tf.Tensor): void {
  if (platform.loadTensorFlow().util.arraysEqual(observed.shape, other.shape)) return;
  throw new InputError(
    `${loss} needs the ${what} in the shape of the observations, [${observed.shape.join(', ')}], not [${other.shape.join(', ')}]`,
  );
}

/** The mean of `scale`·[ln var + (y - ŷ)²/var]. A single variance stands for all. */
function gaussianTerms(
  scale: number,
  y: Float32Array,
  predicted: Float32Array,
  variance: Float32Array,
): Differentiable {
  const [count, mask] = [y.length, variance.length === 1 ? 0 : -1];
  let total = 0;
  for (let i = 0; i < count; i++)
    total += Math.log(variance[i & mask]) + (y[i] - predicted[i]) ** 2 / variance[i & mask];
  return {
    value: Float32Array.of((scale * total) / count),
    backward([seed]) {
      const factor = (seed * scale) / count;
      const [byObserved, byPredicted] = [new Float32Array(count), new Float32Array(count)];
      const byVariance = new Float64Array(variance.length);
      for (let i = 0; i < count; i++) {
        const pull = (y[i] - predicted[i]) / variance[i & mask];
        byObserved[i] = 2 * factor * pull;
        byPredicted[i] = -byObserved[i];
        byVariance[i & mask] += factor * (1 / variance[i & mask] - pull * pull);
      }
      return [byObserved, byPredicted, new Float32Array(byVariance)];
    },
  };
}

/** The mean of (y - ŷ)². The two tensors must have the same shape. */
export function mseLoss(observed: tf.Tensor, predicted: tf.Tensor): tf.Scalar {
  checkShapes('mseLoss', observed, 'predictions', predicted);
  if (!canFuse()) return platform.loadTensorFlow().tidy(() => observed.sub(predicted).square().mean());
  return fuse('mseLoss', [observed, predicted], [], (y, values) => {
    const { value, backward } = gaussianTerms(1, y, values, Float32Array.of(1));
    return { value, backward: (seeds) => backward(seeds).slice(0, 2) };
  }) as tf.Scalar;
}

/**
 * The Gaussian negative log-likelihood: the mean of ½[ln var + (y - ŷ)²/var], with no floor under the variance.
 * It is a mean over the n points, so divide a penalty or a prior by n before adding it.
 * The tensors must have the same shape, except that the variance may be a scalar.
 */
export function nllLoss(observed: tf.Tensor, predicted: tf.Tensor, variance: tf.Tensor): tf.Scalar {
  checkShapes('nllLoss', observed, 'predictions', predicted);
  if (variance.rank > 0) checkShapes('nllLoss', observed, 'variances', variance);
  if (canFuse()) {
    return fuse('nllLoss', [observed, predicted, variance], [], (...arrays) =>
      gaussianTerms(0.5, arrays[0], arrays[1], arrays[2]),
    ) as tf.Scalar;
  }
  // Dividing before squaring keeps the gradient within float32 when a variance is tiny.
  return platform
    .loadTensorFlow()
    .tidy(() => observed.sub(predicted).div(variance.sqrt()).square().add(variance.log()).mean().mul(0.5));
}
