import { flagsOf, optionsOf } from '../../base/options.js';
import { COLLAPSE_OPTIONS } from '../../collapse/options.js';
import { defineCommand } from '../args/command.js';
import { checkOutputs } from '../io/files.js';
import { inputFlags, readInput, TABLES } from '../io/input.js';
import { emit, outputFlags } from '../io/output.js';
import { withProgress } from '../io/progress.js';

export const collapseCommand = defineCommand({
  name: 'collapse',
  summary: 'Find the best classical collapse, with statistical errors only',
  operand: TABLES,
  flags: { ...flagsOf(COLLAPSE_OPTIONS), ...inputFlags, ...outputFlags },
  examples: [
    ['fss collapse binder.dat --form x', 'one spline through all sizes'],
    ['fss collapse m.dat --quality houdayer --error-rule S+1', 'the quality and errors of autoScale'],
    ['fss collapse m.dat --range Tc=2.2:2.3 --window=-1:1', 'bounds on Tc, and a cut on x'],
    ['fss collapse m.dat --plot contour=quality.svg', 'the quality around its minimum'],
  ],
  async run(files, flags, origin) {
    checkOutputs(flags, files);
    const data = await readInput(files, flags);
    const { collapse } = await import('../../analysis/collapse.js');
    const options = optionsOf(COLLAPSE_OPTIONS, flags);
    await emit(await withProgress((onProgress) => collapse(data, { ...options, onProgress })), flags, origin);
  },
});
