import { InputError } from '../../base/errors.js';
import { grouped, textOption } from '../../base/options.js';
import { readSavedModel } from '../../store/saved-model.js';
import { defineCommand } from '../args/command.js';
import { checkOutputs, exportFlags, writeFiles } from '../io/files.js';
import { plotFlags } from '../args/plot-flags.js';

const reportFlags = grouped('Output:', { out: textOption('FILE.html: the page') });

export const reportCommand = defineCommand({
  name: 'report',
  summary: 'Make the page, plots or exports of a saved model, with no refit',
  operand: { name: 'MODEL', describe: 'What --save wrote' },
  flags: { ...reportFlags, ...exportFlags, ...plotFlags },
  examples: [
    ['fss report m.json --out m.html', 'the page'],
    ['fss report m.json --plot collapse.svg --plot pulls=pulls.png', 'two plots'],
  ],
  async run([model], flags) {
    if ([flags.out, flags.plot, flags['export-points'], flags['export-curve']].every((one) => one === undefined)) {
      throw new InputError('say what to write: --out FILE.html, --plot FILE.svg, --export-points or --export-curve');
    }
    const files = { ...flags, report: flags.out };
    const { result, ...origin } = await readSavedModel(model);
    checkOutputs(files, [model, ...result.model.sources]);
    await writeFiles(result, origin, files);
  },
});
