import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { tf } from '../../src/base/tf.js';
import { analyze, CriticalData, type AnalyzeOptions } from '../../src/index.js';
import { loadTensorFlow } from '../../src/node/tensorflow.js';
import { scalingTable } from '../support/tables.js';

it('shares one TensorFlow.js with the user', () => {
  const own = createRequire(import.meta.url)('@tensorflow/tfjs');
  expect(loadTensorFlow()).toBe(own);
  expect(tf.engine()).toBe(own.engine());
});

it('takes gradients through chained calls, and prints nothing of its own', () => {
  const program = `import { tf } from 'tfjs-fss'; console.log(tf.grad((x) => x.square())(tf.scalar(3)).arraySync())`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' });
  expect([stdout, stderr]).toEqual(['6\n', '']);
});

it('trains by default on that package, which differentiates the formulas and the loss', async () => {
  const data = CriticalData.fromArrays(scalingTable({ points: 7 }));
  const kernelsOf = async (options: AnalyzeOptions) => {
    const { kernels } = await tf.profile(() => analyze(data, { quick: true, steps: 8, ...options }) as never);
    return (name: string) => kernels.filter((kernel) => kernel.name === name).length;
  };
  const usual = await kernelsOf({});
  // x and y each pass through asinh, and each parameter's gradient through a test for NaN.
  expect(usual('Asinh')).toBeGreaterThanOrEqual(2 * 8);
  expect([usual('IsNan'), usual('FssAdamSteps'), usual('Log1p')]).toEqual([3 * 8, 0, 0]);
  expect((await kernelsOf({ loss: 'student' }))('Log1p')).toBeGreaterThanOrEqual(8);
  const long = await kernelsOf({ optimizer: 'adam' });
  expect([long('FssAdamSteps'), long('Asinh')]).toEqual([4, 0]);
});
