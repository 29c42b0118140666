import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { analyze, CriticalData, loadModel, merge } from '../../src/index.js';
import { readCheckpoint } from '../../src/store/checkpoint-file.js';
import { expectTruth } from '../support/results.js';
import { scalingTable, TRUTH } from '../support/tables.js';

// Version 0.1.0 saved these files from `scalingTable({ points: 9 })`. They stand for the files that users keep: never
// write them again.
const fixture = (name: string) => fileURLToPath(new URL(`../fixtures/${name}-format-1.json`, import.meta.url));

it('still reads a checkpoint in format 1', async () => {
  const { step, steps, position, first, second, history } = (await readCheckpoint(fixture('checkpoint'))).state;
  expect([step, steps]).toEqual([171_000, 10_000_000]);
  // Three parameters, and the 31 weights of a network with ten hidden units.
  expect([position.length, first.length, second.length]).toEqual([34, 34, 34]);
  expect(history.parameters.Tc.at(-1)).toBeCloseTo(TRUTH.Tc, 3);
});

it('still reads and merges shards in format 1', async () => {
  const { bootstrap, shard } = merge([await loadModel(fixture('shard-2')), await loadModel(fixture('shard-1'))]);
  expect(shard).toBeNull();
  expect(bootstrap).toMatchObject({ replicas: 20, failed: 0 });
  // What the same version gave with no shards.
  expect(bootstrap!.parameters.c1.error).toBeCloseTo(0.0015982577641784432, 15);
});

// Written on Node 20, with a fingerprint of only what the user gave.
it('resumes a checkpoint on any version of Node, but not with other data or options', async () => {
  const resume = await readCheckpoint(fixture('checkpoint-portable'));
  const run = (seed: number, options = {}) =>
    analyze(CriticalData.fromArrays(scalingTable({ points: 9, seed })), {
      quick: true,
      steps: 2000,
      resume,
      ...options,
    });
  expectTruth(await run(1), TRUTH, { c1: 0.03 });
  await expect(run(2)).rejects.toThrow('another run');
  for (const options of [
    { fix: { c2: 0.25 } },
    { minSize: 16 },
    { seed: 1 },
    { activation: 'sigmoid' },
    { loss: 'mse' },
  ])
    await expect(run(1, options)).rejects.toThrow('another run');
});

it('resumes a checkpoint in format 1 where it stopped, and refuses it for other data', async () => {
  const [resume, controller, steps] = [
    await readCheckpoint(fixture('checkpoint')),
    new AbortController(),
    [] as number[],
  ];
  const onProgress = ({ done }: { done: number }) =>
    done > 0 && steps.push(done) && controller.abort(new Error('enough'));
  const run = (seed: number) =>
    analyze(CriticalData.fromArrays(scalingTable({ points: 9, seed })), {
      optimizer: 'adam',
      steps: 1e7,
      resume,
      onProgress,
      signal: controller.signal,
    });
  await expect(run(1)).rejects.toThrow('enough');
  expect(steps[0]).toBeGreaterThan(171_000);
  await expect(run(2)).rejects.toThrow('another run');
});

it('finishes the whole analysis from a checkpoint in format 1, with names of the user', async () => {
  const table = scalingTable({ points: 9 });
  const resume = await readCheckpoint(fixture('checkpoint-own-names'));
  const options = { x: '(p-pc)*N^(1/nu)', y: 'A*N^c2', steps: 2000, resume };
  const result = await analyze(CriticalData.fromArrays({ ...table, p: table.T, N: table.L }), options);
  expectTruth(result, { pc: TRUTH.Tc, c1: TRUTH.c1 }, { c1: 0.03 });
});
