import { defineCommand } from '../../args/command.js';
import { checkFlags, spectraFlags } from './flags.js';

export const spectraCommand = defineCommand({
  name: 'spectra',
  summary: 'The dimensions of neural activity, and how they grow with the number of neurons',
  operand: { name: 'RECORDING', describe: 'HDF5, MAT, NPY or NPZ, with the activity of each neuron in each frame' },
  flags: spectraFlags,
  examples: [
    ['fss spectra mouse.h5 --checkerboard 250 --plot s.svg', 'the exponents alpha and z'],
    ['fss spectra mouse.h5 --analysis svca --save svcs.h5', 'the components themselves'],
    ['fss spectra mouse.h5 --analysis behaviour --mlp 32', 'how much of them behaviour predicts'],
  ],
  async run([path], flags) {
    const { analysis = 'scaling' } = flags;
    checkFlags(analysis, flags);
    await (await import('./run.js')).runSpectra(path, analysis, flags);
  },
});
