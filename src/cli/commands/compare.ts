import { COMPARE_OPTIONS, TRAINING_OPTIONS } from '../../analysis/options.js';
import { flagsOf, optionsOf, without } from '../../base/options.js';
import { defineCommand } from '../args/command.js';
import { checkOutputs } from '../io/files.js';
import { covarianceFlag, inputFlags, readCovariance, readInput, TABLES } from '../io/input.js';
import { emit, outputFlags } from '../io/output.js';
import { withProgress } from '../io/progress.js';

/** Only the library lets a comparison train in another way. */
const methodFlags = without(flagsOf(COMPARE_OPTIONS), ...Object.keys(flagsOf(TRAINING_OPTIONS)));

export const compareCommand = defineCommand({
  name: 'compare',
  summary: 'Compare the network with classical collapses',
  operand: TABLES,
  flags: { ...methodFlags, covariance: covarianceFlag, ...inputFlags, ...outputFlags },
  examples: [
    ['fss compare m.dat', 'the network, a spline and a polynomial'],
    ['fss compare m.dat --quick --quality houdayer,linear', 'other qualities, with no corrections'],
    ['fss compare m.dat --report methods.html', 'every collapse on one page'],
  ],
  async run(files, flags, origin) {
    checkOutputs(flags, files);
    const data = await readInput(files, flags);
    const { compare } = await import('../../analysis/compare.js');
    const options = { ...optionsOf(COMPARE_OPTIONS, flags), covariance: await readCovariance(flags.covariance) };
    const comparison = await withProgress((onProgress) => compare(data, { ...options, onProgress }));
    await emit(comparison, flags, origin);
  },
});
