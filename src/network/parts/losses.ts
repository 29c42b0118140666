import type * as tf from '@tensorflow/tfjs';
import { InputError } from '../../base/errors.js';
import { platform } from '../../base/platform.js';

/** Broadcasting [n] against [n, 1] would quietly compare every point with every other. */
function checkShapes(loss: string, observed: tf.Tensor, what: string, other: tf.Tensor): void {
  if (platform.loadTensorFlow().util.arraysEqual(observed.shape, other.shape)) return;
  throw new InputError(
    `${loss} needs the ${what} in the shape of the observations, [${observed.shape.join(', ')}], not [${other.shape.join(', ')}]`,
  );
}

/** The mean of (y - ŷ)². The two tensors must have the same shape. */
export function mseLoss(observed: tf.Tensor, predicted: tf.Tensor): tf.Scalar {
  checkShapes('mseLoss', observed, 'predictions', predicted);
  return platform.loadTensorFlow().tidy(() => observed.sub(predicted).square().mean());
}

/**
 * The Gaussian negative log-likelihood: the mean of ½[ln var + (y - ŷ)²/var], with no floor under the variance.
 * It is a mean over the n points, so divide a penalty or a prior by n before adding it.
 * The tensors must have the same shape, except that the variance may be a scalar.
 */
export function nllLoss(observed: tf.Tensor, predicted: tf.Tensor, variance: tf.Tensor): tf.Scalar {
  checkShapes('nllLoss', observed, 'predictions', predicted);
  if (variance.rank > 0) checkShapes('nllLoss', observed, 'variances', variance);

  const { tidy } = platform.loadTensorFlow();
  // Dividing before squaring keeps the gradient within float32 when a variance is tiny.
  return tidy(() => observed.sub(predicted).div(variance.sqrt()).square().add(variance.log()).mean().mul(0.5));
}
