import type * as tf from '@tensorflow/tfjs';
import { InputError } from '../../base/errors.js';
import { platform } from '../../base/platform.js';
import { adamAt, checkRates, stepArrays, stepTensors, type LearningRates } from '../adam.js';
import type { Trainables } from './trainables.js';

/** Moves one variable, given its gradient. Runs inside `tf.tidy`. */
type Move = (gradient: tf.Tensor, step: number) => void;

/** Adam on typed arrays, which spares the CPU a dozen operations for each variable in each step. */
function adamOnArrays(variable: tf.Variable, rate: number, steps: number): Move {
  const [rates, ...state] = [rate, 0, 0, 0].map((value) => new Float64Array(variable.size).fill(value));
  return (gradient, step) => {
    state[0].set(variable.dataSync());
    stepArrays(state, gradient.dataSync(), rates, adamAt(step, steps));
    variable.assign(platform.loadTensorFlow().tensor(new Float32Array(state[0]), variable.shape));
  };
}

/** A way to move the variables, given their gradients in the same order, and the tensors to free afterwards. */
export function chooseUpdate(
  options: { optimizer?: tf.Optimizer; learningRate?: number | Partial<LearningRates>; steps: number },
  { variables, groups }: Trainables,
  onHost: boolean,
): { apply: (gradients: readonly tf.Tensor[], step: number) => void; moments: tf.Variable[] } {
  const [{ optimizer, learningRate, steps }, { tidy, zeros }] = [options, platform.loadTensorFlow()];
  const moments: tf.Variable[] = [];
  if (optimizer) {
    if (learningRate !== undefined) throw new InputError('give either an optimizer or a learningRate, not both');
    const names = variables.map(({ name }) => name);
    return { apply: (all) => optimizer.applyGradients(names.map((name, i) => ({ name, tensor: all[i] }))), moments };
  }
  const given = typeof learningRate === 'number' ? { network: learningRate, critical: learningRate } : learningRate;
  const rates = checkRates(given, { network: 1e-3, critical: 1e-2 });
  const moves = variables.map((variable, index): Move => {
    if (onHost) return adamOnArrays(variable, rates[groups[index]], steps);
    const pair = [0, 1].map(() => tidy(() => zeros(variable.shape).variable(false)));
    moments.push(...pair);
    return (gradient, step) => stepTensors([variable, ...pair], gradient, rates[groups[index]], adamAt(step, steps));
  });
  return { apply: (all, step) => moves.forEach((move, index) => move(all[index], step)), moments };
}
