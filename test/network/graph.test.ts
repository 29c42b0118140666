import { describe, expect, it } from 'vitest';
import { loadTensorFlow } from '../../src/node/tensorflow.js';
import { compareTrainers, TRAINER_CASES } from './compare-trainers.js';
import { compareFormulas } from './compare-formulas.js';

const tf = loadTensorFlow();

describe('the graph of the default training', () => {
  it.each(Object.keys(TRAINER_CASES) as (keyof typeof TRAINER_CASES)[])(
    'matches the kernel of long runs for %s',
    async (name) => {
      const tensors = tf.memory().numTensors;
      await compareTrainers(name, 'cpu');
      expect(tf.memory().numTensors).toBe(tensors);
    },
  );

  it('gives every operator the value and the derivative that it has in doubles', () => compareFormulas());
});
