import type { InferredOptionTypes } from 'yargs';
import { LOSSES, MODELS, type AnalyzeOptions } from '../../analysis/options.js';
import { InputError } from '../../base/errors.js';
import { BACKEND_CHOICES } from '../../network/backends.js';
import { ACTIVATIONS } from '../../numeric/network-shape.js';
import { assignmentFlag, choiceFlag, grouped, numberFlag, parseNumber, textFlag, valueFlag } from './flags.js';

/** 0.630(1), 1.25(12)e-7, 12.3(1.5), 0.63+-0.001 or 0.63±0.001. */
function parseMeasured(text: string): [mean: number, error: number] {
  const [, mean, decimals = '', digits, power = ''] =
    /^\s*([+\-−]?\d*(?:\.(\d*))?)\(([\d.]+)\)(e[+-]?\d+)?\s*$/i.exec(text) ?? [];
  const unit = digits?.includes('.') ? 1 : 10 ** -decimals.length;
  if (digits) return [parseNumber('prior', mean + power), parseNumber('prior', digits + power) * unit];
  const parts = text.split(/\+\/?-|±/);
  if (parts.length !== 2)
    throw new InputError(`--prior expects a mean and its error, as 0.630(1) or 0.63+-0.001, not "${text}"`);
  return [parseNumber('prior', parts[0]), parseNumber('prior', parts[1])];
}

/** The flags that `fit` and `compare` share. */
export const networkFlags = grouped('Network:', {
  model: choiceFlag('model', MODELS, 'fixed activations (default), or trainable ones'),
  features: valueFlag('The width of each layer (default 10,1, or 20,1 with x2)', (text) =>
    text.split(',').map((width) => parseNumber('features', width)),
  ),
  activation: choiceFlag('activation', ACTIVATIONS, 'for mlp (default tanh)'),
  loss: choiceFlag(
    'loss',
    LOSSES,
    'weight the points by their errors (default), all alike, or with heavy tails for outliers',
  ),
  prior: assignmentFlag(
    'prior',
    'NAME=MEAN(ERROR): a Gaussian prior, as in nu=0.630(1) or nu=0.63+-0.001 (repeatable)',
    parseMeasured,
  ),
  covariance: textFlag('FILE: the covariance matrix of the points, in the order of their rows'),
  dimension: numberFlag('dimension', 'The dimension of the lattice, to recognise a first-order transition'),
  backend: choiceFlag('backend', BACKEND_CHOICES, 'where training runs; see fss doctor'),
  threads: numberFlag('threads', 'The most threads to use (default: one for each core). Results do not depend on it'),
});

export async function networkOptions(flags: InferredOptionTypes<typeof networkFlags>): Promise<AnalyzeOptions> {
  const { model, features, activation, loss, prior, dimension, backend, threads } = flags;
  const path = flags.covariance;
  const covariance =
    path === undefined ? undefined : await (await import('../../data/sources/matrix.js')).readMatrix(path);
  return { model, features, activation, loss, prior, covariance, dimension, backend, threads };
}
