import { appCommand } from './commands/app.js';
import { collapseCommand } from './commands/collapse.js';
import type { Command } from './args/command.js';
import { compareCommand } from './commands/compare.js';
import { doctorCommand } from './commands/doctor.js';
import { entropyCommand } from './commands/entropy/command.js';
import { fitCommand } from './commands/fit.js';
import { measureCommand } from './commands/measure.js';
import { mergeCommand } from './commands/merge.js';
import { predictCommand } from './commands/predict.js';
import { reportCommand } from './commands/report.js';
import { spectraCommand } from './commands/spectra/command.js';

/** In the order of the help. */
export const COMMANDS: readonly Command[] = [
  fitCommand,
  collapseCommand,
  compareCommand,
  measureCommand,
  predictCommand,
  reportCommand,
  mergeCommand,
  appCommand,
  entropyCommand,
  spectraCommand,
  doctorCommand,
];
