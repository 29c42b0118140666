import type { Argv, InferredOptionTypes } from 'yargs';
import type { QualityOptions } from '../analysis/classical/options.js';
import { checkChoice } from '../base/check.js';
import { ERROR_RULES, QUALITIES, SCORES } from '../collapse/settings.js';
import { choiceFlag, grouped, numberFlag, valueFlag } from './flags.js';
import { inputFlags, readInput } from './input.js';
import { checkOutputs, emitResult, outputFlags } from './output.js';
import { scalingFlags, scalingOptions } from './scaling-flags.js';

/** The flags that `collapse` and `compare` share. */
export const qualityFlags = grouped('Quality:', {
  degree: numberFlag('degree', 'polynomial: its degree (default: chosen by the data)'),
  score: choiceFlag(
    'score',
    SCORES,
    'polynomial: sum squared residuals over the variance (default), as they are, or over y^2',
  ),
  knots: numberFlag('knots', 'single-spline: its knots (default: a tenth of the points)'),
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

export function addCollapseCommand(cli: Argv): Argv {
  return cli.command(
    'collapse <files..>',
    'Find the best classical collapse, with statistical errors only',
    (command) =>
      command
        .positional('files', { type: 'string', array: true, demandOption: true, describe: 'Tables of L, T, A and dA' })
        .options({ ...scalingFlags, ...collapseFlags, ...qualityFlags, ...inputFlags, ...outputFlags }),
    async (flags) => {
      checkOutputs(flags, flags.files);
      const data = await readInput(flags.files, flags);
      const { collapse } = await import('../analysis/classical/collapse.js');
      const { quality, grid, threshold, 'error-rule': errorRule } = flags;
      const options = { ...scalingOptions(flags), ...qualityOptions(flags), quality, grid, errorRule, threshold };
      await emitResult(await collapse(data, options), flags);
    },
  );
}
