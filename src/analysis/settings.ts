import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { platform } from '../base/platform.js';
import { unknownOptions } from '../base/spelling.js';
import type { Warning } from '../base/warning.js';
import type { NetworkChoice } from '../fitting/curves.js';
import { checkShape } from '../numeric/network-shape.js';
import { secondVariables } from '../scaling/forms.js';
import { ANALYZE_OPTIONS, checkAnalyzeOptions, type AnalyzeOptions } from './options.js';

/** The options, checked, with the defaults filled in. */
export interface Settings extends AnalyzeOptions {
  readonly network: NetworkChoice;
  readonly onlyAdam: boolean;
  readonly warnings: readonly Warning[];
  /** Whether the loss is other than a sum of squares, and so must see every point as it was read. */
  readonly pointLoss: boolean;
  /** Whether there is one fit, and no variants. */
  readonly single: boolean;
  readonly restarts: number;
  readonly threads: number;
  readonly seed: number;
}

function chooseNetwork(options: AnalyzeOptions, seed: number): NetworkChoice {
  const { model, features, activation, init } = options;
  const inputs = secondVariables(options).length > 0 ? 2 : 1;
  const curve = init?.model.observables[0].curve;
  const usual = curve?.kind === 'network' ? curve : { hidden: [10 * inputs], activation: 'tanh' as const };
  const usualModel = usual.activation === 'rational' && !activation ? 'rational' : 'mlp';
  const isRational = (model ?? usualModel) === 'rational';
  if (isRational && activation)
    throw new InputError('the rational model trains its own activations; choose one or the other');
  const fixed = activation ?? (usual.activation === 'rational' ? 'tanh' : usual.activation);
  const shape = {
    inputs,
    features: features ?? [...usual.hidden, 1],
    activation: isRational ? ('rational' as const) : fixed,
  };
  checkShape(shape, LIMITS.networkWeights);
  if (shape.features.length < 2 || shape.features.at(-1) !== 1) {
    throw new InputError(
      `features needs a hidden layer and must end in 1, as 20,20,1 does; not ${shape.features.join(',')}`,
    );
  }
  return { kind: 'network', hidden: shape.features.slice(0, -1), activation: shape.activation, seed };
}

export function toSettings(options: AnalyzeOptions): Settings {
  checkAnalyzeOptions(options);
  const pointLoss = typeof options.loss === 'function' || options.loss === 'student';
  const seed = options.seed ?? 0;
  const onlyAdam = options.optimizer === 'adam';
  if (onlyAdam && (pointLoss || options.prior || options.covariance)) {
    throw new InputError(
      'Adam alone minimises a plain sum of squares; a prior, a covariance or another loss needs the optimizer auto',
    );
  }
  return {
    ...options,
    warnings: unknownOptions('analyze', options, Object.keys(ANALYZE_OPTIONS)),
    pointLoss,
    network: chooseNetwork(options, seed),
    onlyAdam,
    single: onlyAdam || options.quick === true,
    restarts: options.restarts ?? 1,
    threads: options.threads ?? platform.cores,
    seed,
  };
}
