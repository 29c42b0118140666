import { suppressionAt } from '../../analysis/suppression.js';
import { checkWhole } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import {
  grouped,
  listOption,
  numberOption,
  pairsOption,
  parseNumber,
  switchOption,
  textOption,
} from '../../base/options.js';
import { rounded, withError } from '../../base/rounding.js';
import { linspace } from '../../numeric/statistics.js';
import { suppressionTable } from '../../report/text/result.js';
import { alignColumns } from '../../report/text/table.js';
import { defineCommand, refuseIdle } from '../args/command.js';
import { loadResult } from '../io/input.js';
import { print } from '../io/output.js';

/** One number, or the numbers of a range LOW:HIGH:COUNT. */
function parseNumbers(text: string, flag: string): number[] {
  const numbers = text.split(':').map((part) => parseNumber(part, flag));
  if (numbers.length === 1) return numbers;
  if (numbers.length !== 3) throw new InputError(`--${flag} expects numbers or LOW:HIGH:COUNT, not "${text}"`);
  return linspace(numbers[0], numbers[1], checkWhole(`the count in --${flag}`, numbers[2], 2, LIMITS.predictions));
}

const predictFlags = grouped('Prediction:', {
  size: listOption('The sizes L: 64, or 64,128', parseNumbers),
  at: listOption('The values of T: 0.44, or 0.43,0.44, or LOW:HIGH:COUNT', parseNumbers, { isRequired: true }),
  target: numberOption(
    'In place of --size, for --form below-threshold: find the distance that gives this failure rate',
  ),
  with: pairsOption('NAME=VALUE: another column that the form uses, such as h or t', parseNumber),
  observable: textOption('Only this observable of a joint fit'),
  json: switchOption('Print the predictions as JSON'),
});

async function printDistances(model: string, at: readonly number[], target: number, json?: boolean): Promise<void> {
  const result = await loadResult(model);
  if (result.model.law !== 'below-threshold')
    throw new InputError(`--target needs a fit with --form below-threshold, and ${model} has another form`);
  const { rows, warnings } = suppressionAt(result, at, target);
  print(warnings, json ? { format: 1, target, distances: rows, warnings } : suppressionTable(rows, target).join('\n'));
}

export const predictCommand = defineCommand({
  name: 'predict',
  summary: 'The observable and its error at any L and T, from a saved model',
  operand: { name: 'MODEL', describe: 'What --save wrote' },
  flags: predictFlags,
  examples: [
    ['fss predict m.json --size 128 --at 2.27', 'one point'],
    ['fss predict m.json --size 64,128 --at 2.2:2.3:21', '21 temperatures for each size'],
    ['fss predict code.json --at 0.001 --target 1e-12', 'the distance that a failure rate needs'],
  ],
  async run([model], { at = [], ...flags }) {
    if (flags.target !== undefined) {
      refuseIdle(flags, ['size', 'with', 'observable'], 'beside --target');
      checkWhole('the number of error rates', at.length, 1, 100);
      return printDistances(model, at, flags.target, flags.json);
    }
    if (!flags.size) throw new InputError('give --size (see fss predict --help)');
    checkWhole('the number of points to predict', flags.size.length * at.length, 1, LIMITS.predictions);
    const [result, { predict }] = await Promise.all([loadResult(model), import('../../analysis/predict.js')]);
    const unknown = Object.keys(flags.with ?? {}).find(
      (name) => /^(L|T|A|dA)$/.test(name) || !result.model.observables.some(({ columns }) => name in columns),
    );
    if (unknown !== undefined) throw new InputError(`--with: "${unknown}" is not an extra column of this model`);
    const points = flags.size.flatMap((L) => at.map((T) => ({ ...flags.with, L, T })));
    const found = predict(result, points, { observable: flags.observable });
    const rows = found.predictions.map(({ observable, L, T, value, error, extrapolated }) => [
      rounded(L, 10),
      rounded(T, 10),
      `${observable} = ${withError(value, error)}`,
      extrapolated ? 'extrapolated' : '',
    ]);
    print(found.warnings, flags.json ? found : alignColumns([['L', 'T', 'prediction'], ...rows]).join('\n'));
  },
});
