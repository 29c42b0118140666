import type { Argv } from 'yargs';
import { grouped } from './flags.js';
import { inputFlags, readInput } from './input.js';
import { checkOutputs, emitResult, outputFlags } from './output.js';
import { scalingFlags, scalingOptions } from './scaling-flags.js';

const fitFlags = grouped('Method:', {
  quick: { type: 'boolean', describe: 'One plain fit, with statistical errors only' },
});

export function addFitCommand(cli: Argv): Argv {
  return cli.command(
    'fit <files..>',
    'Fit a neural scaling function',
    (command) =>
      command
        .positional('files', { type: 'string', array: true, demandOption: true, describe: 'Tables of L, T, A and dA' })
        .options({ ...scalingFlags, ...fitFlags, ...inputFlags, ...outputFlags }),
    async (flags) => {
      checkOutputs(flags, flags.files);
      const data = await readInput(flags.files, flags);
      const { analyze } = await import('../analysis/analyze.js');
      await emitResult(await analyze(data, { ...scalingOptions(flags), quick: flags.quick }), flags);
    },
  );
}
