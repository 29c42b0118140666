import type { Result } from '../../analysis/result.js';
import { readShard } from '../../store/saved-model.js';
import { defineCommand } from '../args/command.js';
import { checkOutputs } from '../io/files.js';
import { emit, outputFlags, tell } from '../io/output.js';

export const mergeCommand = defineCommand({
  name: 'merge',
  summary: 'Join the shards of a bootstrap into the result of one run',
  operand: { name: 'SHARD...', describe: 'What fss fit --shard wrote' },
  flags: outputFlags,
  examples: [
    ['fss fit m.dat --bootstrap 1000 --shard 1/2 --save 1.json', 'and likewise for 2/2'],
    ['fss merge 1.json 2.json', 'what --bootstrap 1000 alone would give'],
  ],
  async run(paths, flags, origin) {
    checkOutputs(flags, paths);
    const [shards, names]: [Result[], string[]] = [[], []];
    for (const path of paths) {
      const shard = await readShard(path);
      if (shard) {
        shards.push(shard);
        names.push(path);
      } else tell([`${path} is a checkpoint and not a shard, so it is left out`]);
    }
    checkOutputs(flags, shards[0]?.model.sources ?? []);
    const { merge } = await import('../../analysis/merge.js');
    await emit(merge(shards, names), flags, origin);
  },
});
