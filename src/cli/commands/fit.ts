import type { InferredOptionTypes } from 'yargs';
import { OPTIMIZERS, type AnalyzeOptions } from '../../analysis/options.js';
import { InputError } from '../../base/errors.js';
import type { AnalysisProgress } from '../../base/progress.js';
import { loadModel } from '../../store/saved-model.js';
import { defineCommand } from '../args/command.js';
import { choiceFlag, grouped, numberFlag, textFlag, valueFlag } from '../args/flags.js';
import { inputFlags, readGroups, readInput, TABLES } from '../io/input.js';
import { interruptibly } from '../io/interrupt.js';
import { networkFlags, networkOptions } from '../args/network-flags.js';
import { checkOutputs, emitResult, outputFlags } from '../io/output.js';
import { progressBar } from '../io/progress.js';
import { scalingFlags, scalingOptions } from '../args/scaling-flags.js';

function parseShard(text: string): { index: number; count: number } {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InputError(`--shard expects I/N, such as 3/10, not "${text}"`);
  return { index: Number(match[1]), count: Number(match[2]) };
}

const fitFlags = {
  ...grouped('Errors:', {
    quick: { type: 'boolean', describe: 'One plain fit, with statistical errors only' },
    bootstrap: numberFlag('bootstrap', 'Refit this many resampled tables, for intervals'),
    shard: valueFlag('I/N: run only the I-th of N shares of the bootstrap, for fss merge', parseShard),
  }),
  ...networkFlags,
  ...grouped('Training:', {
    optimizer: choiceFlag('optimizer', OPTIMIZERS, 'Adam and then a polish (default), or one fit by Adam alone'),
    steps: numberFlag('steps', 'Steps of Adam (default 100; 10000 with --optimizer adam)'),
    'learning-rate': numberFlag('learning-rate', 'Of Adam (default 0.001)'),
    'batch-size': numberFlag('batch-size', 'Points in one step of Adam (default: all)'),
    restarts: numberFlag('restarts', 'Train this many networks side by side, and keep the best'),
    init: textFlag('FILE.json: start from a saved model'),
    checkpoint: textFlag('FILE.json: save the training here every few seconds, and on Ctrl-C'),
    resume: textFlag('FILE.json: go on from a checkpoint of the same command'),
  }),
};

const groupFlags = grouped('Input:', {
  by: {
    type: 'string',
    describe: 'NAME,...: one fit for each value of a column, with one table, plot and report',
    coerce: (value: unknown) =>
      [value].flat().flatMap((names) =>
        String(names)
          .split(',')
          .map((name) => name.trim()),
      ),
  },
});

async function fitOptions(flags: InferredOptionTypes<typeof fitFlags>): Promise<AnalyzeOptions> {
  const { quick, bootstrap, shard, optimizer, steps, restarts } = flags;
  const adam = { optimizer, steps, restarts, learningRate: flags['learning-rate'], batchSize: flags['batch-size'] };
  const init = flags.init === undefined ? undefined : await loadModel(flags.init);
  return { ...(await networkOptions(flags)), ...adam, quick, bootstrap, shard, init };
}

export const fitCommand = defineCommand({
  name: 'fit',
  summary: 'Fit a neural scaling function, with errors that include corrections to scaling',
  operand: TABLES,
  flags: { ...scalingFlags, ...fitFlags, ...inputFlags, ...groupFlags, ...outputFlags },
  examples: [
    ['fss fit binder.dat --form x', 'a dimensionless observable'],
    ['fss fit chi.dat --form xny --report chi.html', 'a susceptibility, with a page of plots'],
    ['fss fit m.dat --fix nu=1 --min-size 16', 'a known exponent, and no small sizes'],
    ['fss fit B.dat M.dat X.dat --form x,xy,xny', 'three observables with one Tc and nu'],
    ['fss fit L*.dat --columns T=1,A=4,dA=5', 'one file for each size'],
    ['fss fit stats.csv --form x --by decoder', 'a threshold for each decoder'],
    ['fss fit m.dat --form field', 'two scaling variables, with a column h'],
    ["fss fit q.csv --x 't/L^z' --y 'A*L^eta'", 'a form of your own'],
  ],
  async run(files, flags, origin) {
    checkOutputs(flags, [...files, flags.init], [flags.checkpoint ?? flags.resume]);
    const options = { ...scalingOptions(flags), ...(await fitOptions(flags)) };
    if (flags.by) {
      if (flags.checkpoint ?? flags.resume)
        throw new InputError('a checkpoint belongs to one fit; choose one group with --where in place of --by');
      const { fitGroups } = await import('./fit-groups.js');
      return fitGroups(await readGroups(files, flags.by, flags), options, flags, origin);
    }
    const data = await readInput(files, flags);
    const { analyze } = await import('../../analysis/analyze.js');
    const bar = progressBar();
    const result = await interruptibly(flags, ({ watch, ...hooks }) => {
      const onProgress = (progress: AnalysisProgress): void => [watch, bar.update].forEach((tell) => tell(progress));
      return analyze(data, { ...options, ...hooks, onProgress }).finally(bar.clear);
    });
    await emitResult(result, flags, origin);
  },
});
