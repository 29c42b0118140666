import { NETWORK_OPTIONS } from '../../analysis/options.js';
import { InputError } from '../../base/errors.js';
import { grouped, switchOption, textOption, without } from '../../base/options.js';
import { writeAtomically } from '../../node/files.js';
import { FILE_KINDS } from '../../node/file-kinds.js';
import { CHAIN_PLOT_KINDS } from '../../report/plot/options.js';
import { plotChains } from '../../report/plot/plot.js';
import { measurementText } from '../../report/text/measurement.js';
import { defineCommand } from '../args/command.js';
import { plotFileOption, plotFlags } from '../args/plot-flags.js';
import { checkOutputs, plotJobs, writeEach } from '../io/files.js';
import { inputFlags, withInput } from '../io/input.js';
import { print, tell, warn } from '../io/output.js';

const flags = {
  ...without(inputFlags, 'per'),
  threads: { ...NETWORK_OPTIONS.threads, group: 'Input:' },
  ...grouped('Output:', {
    json: switchOption('Print the points and the chains as JSON'),
    out: textOption('FILE: write the table here, and not to standard output'),
  }),
  ...without(plotFlags, 'plot', 'plot-parameters'),
  plot: plotFileOption(CHAIN_PLOT_KINDS),
  'plot-column': textOption('The one to plot, of what stands inside the means and the energy', { group: 'Plots:' }),
};

export const measureCommand = defineCommand({
  name: 'measure',
  summary: 'Turn Monte Carlo chains into a table of observables with errors',
  operand: { name: 'FILE...', describe: 'Chains: a row for each sample. - is standard input' },
  flags,
  examples: [
    ["fss measure L*_T*.dat --columns 'A=binder(m)'", 'a Binder cumulant for each L and T'],
    ["fss measure L*.dat --columns 'A=var(e)' --reweight 'L^2*e/T'", 'a curve for each size'],
    ['fss measure L32_T2.27.dat --columns A=m --plot m.svg', 'one chain with its cut'],
  ],
  async run(files, given) {
    const { plot: plots = [], out, 'plot-column': column } = given;
    const fileFlags = { ...given, plot: given.plot?.map(({ path }) => ({ path })) };
    checkOutputs(fileFlags, files, { path: out, kind: FILE_KINDS.measurement });
    if (column !== undefined && plots.every(({ kind }) => kind === 'tau'))
      throw new InputError('--plot-column needs --plot chain=FILE or --plot histogram=FILE');

    const { measure } = await import('../../analysis/measure.js');
    const measurement = await withInput(given, (options) => measure(files, options));
    const { chains, notes, warnings } = measurement;
    tell(notes);
    const text = measurementText(measurement);
    if (given.json) print(warnings, { ...measurement, chains: chains.map((chain) => without(chain, 'columns')) });
    else if (out === undefined) print(warnings, text);
    else warn(warnings);
    await writeEach([
      [out, (path) => writeAtomically(path, `${text}\n`)],
      ...plotJobs(given, (options) => plotChains(chains, { ...options, column })),
    ]);
  },
});
