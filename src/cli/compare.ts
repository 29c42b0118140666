import type { Argv } from 'yargs';
import { checkChoice } from '../base/check.js';
import { QUALITIES, type QualityName } from '../collapse/settings.js';
import { formatComparison } from '../report/comparison-text.js';
import { qualityFlags, qualityOptions } from './collapse.js';
import { grouped, numberFlag } from './flags.js';
import { inputFlags, readInput } from './input.js';
import { networkFlags, networkOptions } from './network-flags.js';
import { checkOutputs, emitComparison, outputFlags } from './output.js';
import { progressBar } from './progress.js';
import { scalingFlags, scalingOptions } from './scaling-flags.js';

const compareFlags = grouped('Method:', {
  quality: {
    describe: `Any of ${QUALITIES.join(', ')}, repeated or separated by commas (default single-spline,polynomial)`,
    type: 'string',
    coerce: (value: unknown): QualityName[] =>
      String(value)
        .split(',')
        .map((name) => checkChoice('--quality', name.trim(), QUALITIES)),
  },
  quick: { type: 'boolean', describe: 'One plain fit for every method' },
  folds: numberFlag('folds', 'The k of the k-fold errors (default 5)'),
});

export function addCompareCommand(cli: Argv): Argv {
  return cli.command(
    'compare <files..>',
    'Compare the network with classical collapses',
    (command) =>
      command
        .positional('files', { type: 'string', array: true, demandOption: true, describe: 'Tables of L, T, A and dA' })
        .options({ ...scalingFlags, ...compareFlags, ...qualityFlags, ...networkFlags, ...inputFlags, ...outputFlags }),
    async (flags) => {
      checkOutputs(flags, flags.files);
      const data = await readInput(flags.files, flags);
      const { compare } = await import('../analysis/classical/compare.js');
      const { quality: qualities, quick, folds } = flags;
      const options = {
        ...scalingOptions(flags),
        ...networkOptions(flags),
        ...qualityOptions(flags),
        qualities,
        quick,
        folds,
      };
      const bar = progressBar();
      const comparison = await compare(data, { ...options, onProgress: bar.update }).finally(bar.clear);
      await emitComparison(comparison, formatComparison(comparison), flags);
    },
  );
}
