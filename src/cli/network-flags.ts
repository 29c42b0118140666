import type { InferredOptionTypes } from 'yargs';
import { LOSSES, MODELS, type AnalyzeOptions } from '../analysis/options.js';
import { BACKEND_CHOICES } from '../network/backends.js';
import { ACTIVATIONS } from '../numeric/network-shape.js';
import { choiceFlag, grouped, numberFlag, parseNumber, valueFlag } from './flags.js';

/** The flags that `fit` and `compare` share. */
export const networkFlags = grouped('Network:', {
  model: choiceFlag('model', MODELS, 'fixed activations (default), or trainable ones'),
  features: valueFlag('The width of each layer (default 10,1)', (text) =>
    text.split(',').map((width) => parseNumber('features', width)),
  ),
  activation: choiceFlag('activation', ACTIVATIONS, 'for mlp (default tanh)'),
  loss: choiceFlag('loss', LOSSES, 'weight the points by their errors (default), or all alike'),
  backend: choiceFlag('backend', BACKEND_CHOICES, 'where training runs; see fss doctor'),
  threads: numberFlag('threads', 'The most threads to use (default: one for each core). Results do not depend on it'),
});

export function networkOptions(flags: InferredOptionTypes<typeof networkFlags>): AnalyzeOptions {
  const { model, features, activation, loss, backend, threads } = flags;
  return { model, features, activation, loss, backend, threads };
}
