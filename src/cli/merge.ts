import type { Argv } from 'yargs';
import { loadModel } from '../report/saved-model.js';
import { checkOutputs, emitResult, outputFlags } from './output.js';

export function addMergeCommand(cli: Argv): Argv {
  return cli.command(
    'merge <shards..>',
    'Join the shards of a bootstrap into the result of one run',
    (command) =>
      command
        .positional('shards', {
          type: 'string',
          array: true,
          demandOption: true,
          describe: 'Files from fss fit --shard',
        })
        .options(outputFlags)
        .example('fss fit m.dat --bootstrap 1000 --shard 1/2 --save 1.json', 'and likewise for 2/2')
        .example('fss merge 1.json 2.json', 'what --bootstrap 1000 alone would give'),
    async (flags) => {
      checkOutputs(flags, flags.shards);
      const { merge } = await import('../analysis/merge.js');
      await emitResult(merge(await Promise.all(flags.shards.map(loadModel)), flags.shards), flags);
    },
  );
}
