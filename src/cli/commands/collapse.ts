import type { InferredOptionTypes } from 'yargs';
import type { QualityOptions } from '../../collapse/options.js';
import { checkChoice } from '../../base/check.js';
import { ERROR_RULES, QUALITIES, SCORES } from '../../collapse/settings.js';
import { defineCommand } from '../args/command.js';
import { choiceFlag, grouped, numberFlag, textFlag, valueFlag } from '../args/flags.js';
import { inputFlags, readInput, TABLES } from '../io/input.js';
import { checkOutputs, emitResult, outputFlags } from '../io/output.js';
import { progressBar } from '../io/progress.js';
import { scalingFlags, scalingOptions } from '../args/scaling-flags.js';

/** The flags that `collapse` and `compare` share. */
export const qualityFlags = grouped('Quality:', {
  degree: numberFlag('degree', 'polynomial: its degree (default: chosen by the data)'),
  score: choiceFlag(
    'score',
    SCORES,
    'polynomial: sum squared residuals over the variance (default), as they are, or over y^2',
  ),
  knots: numberFlag('knots', 'single-spline: its knots (default: a tenth of the points; compare: by the evidence)'),
  places: numberFlag('places', 'multi-spline: at how many places the sizes are compared (default 100)'),
  density: {
    type: 'boolean',
    describe: 'multi-spline: weight each size by its density of points (default; --no-density)',
  },
  bootstrap: numberFlag('bootstrap', 'Replicas for the errors (default 100)'),
});

export function qualityOptions(flags: InferredOptionTypes<typeof qualityFlags>): QualityOptions {
  const { degree, score, knots, places, density, bootstrap } = flags;
  return { degree, score, knots, places, density, bootstrap };
}

const collapseFlags = grouped('Method:', {
  quality: choiceFlag('quality', QUALITIES, 'how the collapse is judged (default single-spline)'),
  'scan-quality': choiceFlag('scan-quality', QUALITIES, 'another quality for the scan that finds the starts'),
  weights: textFlag('A column, or a formula of columns: the weight of each point, in place of 1/dA^2'),
  grid: { type: 'boolean', describe: 'Take the best point of the scan, with no simplex' },
  'error-rule': valueFlag('bootstrap (default); S+1 or 2S: where the quality S rises to that', (text) =>
    checkChoice(
      '--error-rule',
      text.replace(/^s\+1$|^2s$/, (rule) => rule.toUpperCase()),
      ERROR_RULES,
    ),
  ),
  threshold: numberFlag('threshold', 'The 1 of S+1, or the 2 of 2S'),
});

export const collapseCommand = defineCommand({
  name: 'collapse',
  summary: 'Find the best classical collapse, with statistical errors only',
  operand: TABLES,
  flags: { ...scalingFlags, ...collapseFlags, ...qualityFlags, ...inputFlags, ...outputFlags },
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
    const { quality, weights, grid, threshold, 'scan-quality': scanQuality, 'error-rule': errorRule } = flags;
    const method = { quality, scanQuality, weights, grid, errorRule, threshold };
    const options = { ...scalingOptions(flags), ...qualityOptions(flags), ...method };
    const bar = progressBar();
    await emitResult(await collapse(data, { ...options, onProgress: bar.update }).finally(bar.clear), flags, origin);
  },
});
