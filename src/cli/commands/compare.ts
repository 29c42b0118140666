import { checkChoice } from '../../base/check.js';
import { QUALITIES, type QualityName } from '../../collapse/settings.js';
import { qualityFlags, qualityOptions } from './collapse.js';
import { defineCommand } from '../args/command.js';
import { grouped, numberFlag } from '../args/flags.js';
import { inputFlags, readInput, TABLES } from '../io/input.js';
import { networkFlags, networkOptions } from '../args/network-flags.js';
import { checkOutputs, emitComparison, outputFlags } from '../io/output.js';
import { progressBar } from '../io/progress.js';
import { scalingFlags, scalingOptions } from '../args/scaling-flags.js';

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

export const compareCommand = defineCommand({
  name: 'compare',
  summary: 'Compare the network with classical collapses',
  operand: TABLES,
  flags: { ...scalingFlags, ...compareFlags, ...qualityFlags, ...networkFlags, ...inputFlags, ...outputFlags },
  examples: [
    ['fss compare m.dat', 'the network, a spline and a polynomial'],
    ['fss compare m.dat --quick --quality houdayer,linear', 'other qualities, with no corrections'],
    ['fss compare m.dat --report methods.html', 'every collapse on one page'],
  ],
  async run(files, flags, origin) {
    checkOutputs(flags, files);
    const data = await readInput(files, flags);
    const { compare } = await import('../../analysis/compare.js');
    const { quality: qualities, quick, folds } = flags;
    const options = {
      ...scalingOptions(flags),
      ...(await networkOptions(flags)),
      ...qualityOptions(flags),
      qualities,
      quick,
      folds,
    };
    const bar = progressBar();
    const comparison = await compare(data, { ...options, onProgress: bar.update }).finally(bar.clear);
    await emitComparison(comparison, flags, origin);
  },
});
