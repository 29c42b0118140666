// The commands that write the output of a fit from saved models.
import type { Result } from '../../analysis/result.js';
import { InputError } from '../../base/errors.js';
import { textOption } from '../../base/options.js';
import { defineCommand } from '../args/command.js';
import { plotFlags } from '../args/plot-flags.js';
import { checkOutputs, exportFlags, resultJobs, writeEach } from '../io/files.js';
import { emit, outputFlags, tell } from '../io/output.js';

export const reportCommand = defineCommand({
  name: 'report',
  summary: 'Make the page, plots or exports of a saved model, with no refit',
  operand: { name: 'MODEL', describe: 'What --save wrote' },
  flags: { out: textOption('FILE.html: the page', { group: 'Output:' }), ...exportFlags, ...plotFlags },
  examples: [
    ['fss report m.json --out m.html', 'the page'],
    ['fss report m.json --plot collapse.svg --plot pulls=pulls.png', 'two plots'],
  ],
  async run([model], flags) {
    if ([flags.out, flags.plot, flags['export-points'], flags['export-curve']].every((one) => one === undefined)) {
      throw new InputError('say what to write: --out FILE.html, --plot FILE.svg, --export-points or --export-curve');
    }
    const files = { ...flags, report: flags.out };
    const { readSavedModel } = await import('../../store/saved-model.js');
    const { result, ...origin } = await readSavedModel(model);
    checkOutputs(files, [model, ...result.model.sources]);
    await writeEach(resultJobs(result, origin, files));
  },
});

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
    const { readShard } = await import('../../store/saved-model.js');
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
