import { describe, expect, it } from 'vitest';
import { analyze, CriticalData, merge, type AnalyzeOptions } from '../../src/index.js';
import { BRIEF } from '../support/results.js';
import { scalingTable, TRUTH } from '../support/tables.js';

const data = CriticalData.fromArrays(scalingTable({ points: 15 }));

describe('the bootstrap', () => {
  it('draws from raw samples where there are any', async () => {
    const runs = Array.from({ length: 16 }, (_, seed) => scalingTable({ seed, noise: 0.012, points: 15 }));
    const [L, T, A] = (['L', 'T', 'A'] as const).map((name) => runs.flatMap((run) => run[name]));
    const { bootstrap } = await analyze(CriticalData.fromArrays({ L, T, A }), {
      ...BRIEF,
      quick: true,
      bootstrap: 200,
    });
    // Sixteen samples of noise 0.012 are worth one of noise 0.003.
    const { parameters } = await analyze(data, { ...BRIEF, quick: true });
    expect(bootstrap!.kind).toBe('samples');
    expect(Math.abs(bootstrap!.parameters.c1.error / parameters.c1.error - 1)).toBeLessThan(0.3);
  });

  it('repeats the training where Adam works alone', async () => {
    const { bootstrap, parameters } = await analyze(data, {
      optimizer: 'adam',
      steps: 1500,
      bootstrap: 20,
      fix: { c2: TRUTH.c2 },
    });
    expect(bootstrap!.parameters.c1.error).toBeGreaterThan(0.5 * parameters.c1.statistical);
  });

  it('does not depend on the number of threads', async () => {
    const options = { ...BRIEF, bootstrap: 400 };
    expect(await analyze(data, { ...options, threads: 3 })).toEqual(await analyze(data, { ...options, threads: 1 }));
  });

  it('stops when told to', async () => {
    const controller = new AbortController();
    const onProgress: AnalyzeOptions['onProgress'] = ({ stage }) =>
      stage === 'bootstrap' && controller.abort(new Error('enough'));
    await expect(
      analyze(data, { quick: true, bootstrap: 100_000, signal: controller.signal, onProgress }),
    ).rejects.toThrow('enough');
  });
});

describe('shards', async () => {
  const shardOf = (index: number, count = 3, more: AnalyzeOptions = {}) =>
    analyze(data, { ...BRIEF, quick: true, bootstrap: 20, shard: { index, count }, ...more });
  const shards = [await shardOf(1), await shardOf(2), await shardOf(3)];

  it('merge, in any order, into exactly the unsharded result', async () => {
    expect(merge([shards[2], shards[0], shards[1]])).toEqual(
      await analyze(data, { ...BRIEF, quick: true, bootstrap: 20 }),
    );
  });

  it('hold replicas that depend only on the seed and their number', async () => {
    const longer = await shardOf(1, 1, { bootstrap: 30 });
    expect(shards[1].shard!.replicas[2]).toEqual(longer.shard!.replicas[7]);
  });

  it('are refused when missing, repeated or mismatched', async () => {
    expect(() => merge([shards[0], shards[2]])).toThrow('1 of 3 shards are missing: 2');
    expect(() => merge([...shards, shards[1]], ['a', 'b', 'c', 'd'])).toThrow('d and b are both shard 2');
    for (const more of [{ seed: 1 }, { bootstrap: 21 }, { minSize: 16 }]) {
      const other = await shardOf(3, 3, more);
      expect(() => merge([shards[0], shards[1], other])).toThrow('different runs');
    }
    const half = await shardOf(2, 2);
    expect(() => merge([shards[0], half])).toThrow('one of 2 shards');
    expect(() => merge([merge(shards)])).toThrow('not a shard');
  });
});
