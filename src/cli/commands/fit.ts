import { ANALYZE_OPTIONS } from '../../analysis/options.js';
import { InputError } from '../../base/errors.js';
import { flagsOf, grouped, listOption, optionsOf, textOption } from '../../base/options.js';
import { loadModel } from '../../store/saved-model.js';
import { defineCommand } from '../args/command.js';
import { checkOutputs } from '../io/files.js';
import { covarianceFlag, inputFlags, readCovariance, readGroups, readInput, TABLES } from '../io/input.js';
import { interruptibly } from '../io/interrupt.js';
import { emit, outputFlags } from '../io/output.js';

const fitFlags = {
  ...flagsOf(ANALYZE_OPTIONS),
  covariance: covarianceFlag,
  ...grouped('Training:', {
    init: textOption('FILE.json: start from a saved model'),
    checkpoint: textOption('FILE.json: save the training here every few seconds, and on Ctrl-C'),
    resume: textOption('FILE.json: go on from a checkpoint of the same command'),
  }),
  ...inputFlags,
  by: listOption('NAME,...: one fit for each value of a column, with one table, plot and report', String, {
    group: 'Input:',
  }),
  ...outputFlags,
};

export const fitCommand = defineCommand({
  name: 'fit',
  summary: 'Fit a neural scaling function, with errors that include corrections to scaling',
  operand: TABLES,
  flags: fitFlags,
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
    const checkpoint = flags.checkpoint ?? flags.resume;
    checkOutputs(flags, files.concat(flags.init ?? []), checkpoint === undefined ? [] : [checkpoint]);
    const init = flags.init === undefined ? undefined : await loadModel(flags.init);
    const options = { ...optionsOf(ANALYZE_OPTIONS, flags), init, covariance: await readCovariance(flags.covariance) };
    if (flags.by) {
      if (checkpoint)
        throw new InputError('a checkpoint belongs to one fit; choose one group with --where in place of --by');
      const { fitGroups } = await import('./fit-groups.js');
      return fitGroups(await readGroups(files, flags.by, flags), options, flags, origin);
    }
    const data = await readInput(files, flags);
    const { analyze } = await import('../../analysis/analyze.js');
    const result = await interruptibly(flags, (hooks) => analyze(data, { ...options, ...hooks }));
    await emit(result, flags, origin);
  },
});
