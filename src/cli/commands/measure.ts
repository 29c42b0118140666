import { checkChoice } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { writeAtomically } from '../../node/atomic-write.js';
import { FILE_KINDS } from '../../node/file-kinds.js';
import { measurementText } from '../../report/text/measurement.js';
import { CHAIN_PLOT_KINDS, type ChainPlotKind } from '../../report/plot/chain-kinds.js';
import { defineCommand } from '../args/command.js';
import { grouped, textFlag } from '../args/flags.js';
import { inputFlags, tell, withInput } from '../io/input.js';
import { networkFlags } from '../args/network-flags.js';
import { checkOutputs, print } from '../io/output.js';
import type { FileFlags } from '../io/files.js';
import { plotFlags, plotOptions } from '../args/plot-flags.js';

function parsePlot(text: string): { shows: ChainPlotKind; path: string } {
  const [, kind = 'chain', path = text] = /^([a-z]+)=(.*)$/.exec(text) ?? [];
  return { shows: checkChoice('the kind in --plot KIND=FILE', kind, CHAIN_PLOT_KINDS), path };
}

function without<Flags extends object, Name extends keyof Flags>(flags: Flags, name: Name): Omit<Flags, Name> {
  return Object.fromEntries(Object.entries(flags).filter(([key]) => key !== name)) as Omit<Flags, Name>;
}

const flags = {
  ...without(inputFlags, 'per'),
  threads: { ...networkFlags.threads, group: 'Input:' },
  ...grouped('Output:', {
    json: { type: 'boolean', describe: 'Print the points and the chains as JSON' },
    out: textFlag('FILE: write the table here, and not to standard output'),
  }),
  ...without(plotFlags, 'plot-parameters'),
  ...grouped('Plots:', {
    plot: {
      type: 'string',
      describe: `[KIND=]FILE.pdf, .svg or .png (repeatable). The kinds are ${CHAIN_PLOT_KINDS.join(', ')}`,
      coerce: (value: unknown) => [value].flat().map(String).map(parsePlot),
    },
    'plot-column': textFlag('The one to plot, of what stands inside the means and the energy'),
  }),
} as const;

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
    const fileFlags = {
      ...given,
      plot: given.plot?.map(({ path }) => ({ kind: undefined, path })),
    } as unknown as FileFlags;
    checkOutputs(fileFlags, files, out === undefined ? [] : [{ path: out, kind: FILE_KINDS.measurement }]);
    if (column !== undefined && plots.every(({ shows }) => shows === 'tau'))
      throw new InputError('--plot-column needs --plot chain=FILE or --plot histogram=FILE');

    const { measure } = await import('../../analysis/measure.js');
    const measurement = await withInput(given, (options) => measure(files, options));
    const { chains, notes, warnings } = measurement;
    tell(notes);
    const text = measurementText(measurement);
    if (given.json) print(warnings, { ...measurement, chains: chains.map((chain) => without(chain, 'columns')) });
    else if (out === undefined) print(warnings, text);
    else for (const { message } of warnings) process.stderr.write(`warning: ${message}\n`);
    if (out !== undefined) writeAtomically(out, `${text}\n`);
    for (const { shows: kind, path } of plots) {
      const { plotChains } = await import('../../report/plot/chain-plot.js');
      await (await plotChains(chains, { ...plotOptions(fileFlags), kind, column })).save(path);
    }
  },
});
