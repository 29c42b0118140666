import { defineCommand } from '../../args/command.js';
import { entropyFlags } from './flags.js';

export const entropyCommand = defineCommand({
  name: 'entropy',
  summary: "A fluid's viscosity, conductivity or diffusion, by entropy scaling",
  operand: { name: '[TABLE]', describe: 'Measurements to fit: T, rho or p, and eta, lambda or D' },
  flags: entropyFlags,
  examples: [
    ['fss entropy eta.csv --fluid butane --save m.json', 'fit, and save the model'],
    ['fss entropy --load m.json --temperature 300 --pressure 1bar', 'predict'],
  ],
  run: async ([table], flags) => (await import('./run.js')).runEntropy(table, flags),
});
