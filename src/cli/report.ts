import type { Argv } from 'yargs';
import { InputError } from '../base/errors.js';
import { readSavedModel } from '../report/saved-model.js';
import { exportFlags, writeFiles } from './files.js';
import { grouped, textFlag } from './flags.js';
import { checkOutputs } from './output.js';
import { plotFlags } from './plot-flags.js';

const reportFlags = grouped('Output:', { out: textFlag('FILE.html: the page') });

export function addReportCommand(cli: Argv): Argv {
  return cli.command(
    'report <model>',
    'Make the page, plots or exports of a saved model, with no refit',
    (command) =>
      command
        .positional('model', { type: 'string', demandOption: true, describe: 'What --save wrote' })
        .options({ ...reportFlags, ...exportFlags, ...plotFlags }),
    async (flags) => {
      if ([flags.out, flags.plot, flags['export-points'], flags['export-curve']].every((one) => one === undefined)) {
        throw new InputError('say what to write: --out FILE.html, --plot FILE.svg, --export-points or --export-curve');
      }
      const files = { ...flags, report: flags.out };
      const { result, ...origin } = await readSavedModel(flags.model);
      checkOutputs(files, [flags.model, ...result.model.sources]);
      await writeFiles(result, origin, files);
    },
  );
}
