import type { InferredOptionTypes } from 'yargs';
import { checkChoice } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { valueOf } from '../../numeric/formula/expression.js';
import { parseFormula } from '../../numeric/formula/parse.js';
import {
  CORRECTION_CHOICES,
  FIELD_CHOICES,
  FORMS,
  type CorrectionOptions,
  type ScalingOptions,
} from '../../scaling/options.js';
import { assignmentFlag, choiceFlag, grouped, numberFlag, parseNumber, textsFlag, valueFlag } from './flags.js';

/** Exact exponents are fractions, so a value may be a formula such as 4/3. */
function parseValue(flag: string, text: string): number {
  const value = valueOf(parseFormula(text), {});
  if (Number.isNaN(value)) throw new InputError(`--${flag} expects a number, not "${text}"`);
  return value;
}

function parseRange(text: string): [number, number, number?] {
  const numbers = text.split(':').map((part) => parseValue('range', part));
  if (numbers.length < 2 || numbers.length > 3)
    throw new InputError(`--range expects NAME=LOW:HIGH[:POINTS], not "${text}"`);
  return [numbers[0], numbers[1], numbers[2]];
}

function parseWindow(text: string): [number, number] {
  const ends = text.split(':');
  if (ends.length !== 2) throw new InputError(`--window expects LOW:HIGH, not "${text}"`);
  return [parseNumber('window', ends[0] || '-inf'), parseNumber('window', ends[1] || 'inf')];
}

/** The flags that every fitting command shares. */
export const scalingFlags = grouped('Scaling form:', {
  form: valueFlag(
    `${FORMS.join(', ')}; or a list, one for each observable. x: A = F[(T-Tc) L^c1]. xy (default): times L^-c2, with beta. xny: the same, with gamma. bkt: a Berezinskii-Kosterlitz-Thouless transition. log: with powers of ln L. below-threshold: failure rates that fall with the distance. field: xy with x2 = h L^c3. dynamic: xy with x2 = t/L^z. relaxation: a time in place of L`,
    (text) => text.split(',').map((name) => checkChoice('--form', name.trim(), FORMS)),
  ),
  x: textsFlag(
    'Your own formula for the scaled x. Names that are not columns are parameters. Repeat it for each observable if they differ',
  ),
  y: textsFlag('Your own formula for the scaled y, likewise'),
  x2: textsFlag('A second scaling variable, so that y = F(x, x2)'),
  reduced: { type: 'boolean', describe: 'Use (T-Tc)/Tc in x' },
  fix: assignmentFlag('fix', 'NAME=VALUE: hold a parameter (repeatable)', (text) => parseValue('fix', text)),
  start: assignmentFlag('start', 'NAME=VALUE: start here, with no scan', (text) => parseValue('start', text)),
  range: assignmentFlag('range', 'NAME=LOW:HIGH[:POINTS]: bounds, and points of the scan', parseRange),
  window: valueFlag('LOW:HIGH: use only points with x in this range', parseWindow),
  'min-size': numberFlag('min-size', 'Use only sizes of at least this L'),
  field: choiceFlag('field', FIELD_CHOICES, 'the nonlinear scaling field'),
  correction: choiceFlag('correction', CORRECTION_CHOICES, 'the L^-omega terms. on also measures omega'),
  seed: numberFlag('seed', 'Seeds every random draw (default 0)'),
});

export function scalingOptions(
  flags: InferredOptionTypes<typeof scalingFlags>,
): ScalingOptions & CorrectionOptions & { seed?: number } {
  const { form, x, y, x2, reduced, fix, start, range, window, field, correction, seed } = flags;
  return { form, x, y, x2, reduced, fix, start, range, window, minSize: flags['min-size'], field, correction, seed };
}
