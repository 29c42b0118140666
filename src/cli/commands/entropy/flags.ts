import { checkWhole } from '../../../base/check.js';
import { InputError } from '../../../base/errors.js';
import {
  choiceOption,
  grouped,
  listOption,
  numberOption,
  oneOf,
  pairsOption,
  parseNumber,
  switchOption,
  textOption,
  without,
} from '../../../base/options.js';
import { linspace } from '../../../numeric/statistics.js';
import type { FlagValues } from '../../args/command.js';
import { plotFileOption, plotFlags } from '../../args/plot-flags.js';

export const MOST_STATES = 10_000;
const MODELS = ['framework', 'yang', 'polynomial', 'network'] as const;
const PLOTS = ['scaling', 'deviations', 'raw'] as const;
const PHASES = ['liquid', 'gas'] as const;

/** A number, a number with a unit, or the numbers of a range LOW:HIGH:COUNT. */
function parseAmounts(text: string, flag: string): string | string[] {
  if (!text.includes(':')) return text;
  const [low, high, count, ...rest] = text.split(':').map((part) => parseNumber(part, flag));
  if (count === undefined || rest.length > 0) throw new InputError(`--${flag} expects LOW:HIGH:COUNT, not "${text}"`);
  return linspace(low, high, checkWhole(`the count in --${flag}`, count, 2, MOST_STATES)).map(String);
}

export const entropyFlags = {
  ...grouped('The fluid:', {
    fluid: listOption('A common fluid, such as butane or nitrogen, or several for a mixture', String),
    fractions: listOption('The mole fractions of a mixture', parseNumber),
    kij: listOption('Its binary interaction parameters k12,k13,...,k23,... (default 0)', parseNumber),
    eos: textOption('pc-saft (the default where its constants are known), peng-robinson, or FILE.mjs with your own'),
    'molar-mass': numberOption('Of another fluid, in g/mol'),
    'pc-saft': listOption('Its m, sigma in angstrom, and epsilon/k in K', parseNumber),
    tc: numberOption('For Peng-Robinson, its critical temperature in K'),
    pc: numberOption('Its critical pressure in MPa'),
    acentric: numberOption('Its acentric factor'),
    'heat-capacity': listOption("For Yang's conductivity, c0,c1,... of its ideal cp/R = c0 + c1 T + ...", parseNumber),
  }),
  ...grouped('Models:', {
    property: choiceOption(['viscosity', 'conductivity', 'diffusion'], 'by default, the first that there is'),
    model: listOption(`${MODELS.join(', ')}, or several to compare (default framework)`, oneOf(MODELS), {
      choices: MODELS,
    }),
    free: listOption('NAME,...: the coefficients of the first model to fit, such as aln,a2', String),
    coefficients: pairsOption(
      'NAME=VALUE,... of the first model; NAME=A:B in a mixture. Without --free, it is not fitted',
      (text) =>
        text.includes(':')
          ? text.split(':').map((part) => parseNumber(part, 'coefficients'))
          : parseNumber(text, 'coefficients'),
    ),
    degree: numberOption('Of the polynomial (default 3)'),
    seed: numberOption("Of the network's first weights (default 0)"),
    load: listOption('FILE.json,...: saved models. With --fractions, they are mixed into one', String),
  }),
  ...grouped('Predictions:', {
    temperature: listOption('300, or 300,350, or 26.85C, or LOW:HIGH:COUNT', parseAmounts),
    pressure: listOption('Each is paired with each temperature: 1e5, or 1bar', parseAmounts),
    density: listOption('The same for densities', parseAmounts),
    phase: choiceOption(PHASES, 'the phase at those pressures (default: the stable one)'),
  }),
  ...grouped('Units of columns and bare numbers (default: those in the table, or SI):', {
    'temperature-unit': textOption('K, C, F'),
    'pressure-unit': textOption('Pa, kPa, MPa, bar, atm, psia'),
    'density-unit': textOption('mol/m3, mol/L, kg/m3, g/cm3'),
    'entropy-unit': textOption('J/mol/K, J/kg/K, kJ/kg/K, R, minus-R'),
    'viscosity-unit': textOption('Pa.s, mPa.s, uPa.s, cP, P, uP'),
    'conductivity-unit': textOption('W/m/K, mW/m/K'),
    'diffusion-unit': textOption('m2/s, cm2/s, 1e-9m2/s'),
  }),
  ...grouped('The table:', {
    'temperature-column': textOption('Its header, if not T'),
    'pressure-column': textOption('If not p'),
    'density-column': textOption('If not rho. A density is used before a pressure'),
    'entropy-column': textOption("If not s_res. It takes the place of the equation of state's"),
    'viscosity-column': textOption('If not eta'),
    'conductivity-column': textOption('If not lambda'),
    'diffusion-column': textOption('If not D'),
    'table-phase': choiceOption(
      PHASES,
      'that of rows with a pressure (default: the stable one), or of the columns to take',
    ),
    sheet: textOption('The sheet of a workbook'),
  }),
  ...grouped('Output:', {
    'output-unit': textOption('The unit to print the property in, such as cP'),
    json: switchOption('Print the result as JSON, in SI units'),
    save: textOption('FILE.json: save the first model, for --load'),
  }),
  plot: plotFileOption(PLOTS),
  'plot-colour': choiceOption(['T', 'p', 'density'], 'what the colour of a point stands for', { group: 'Plots:' }),
  ...without(plotFlags, 'plot', 'plot-parameters', 'plot-levels', 'plot-font-size', 'plot-marker-size'),
};

export type EntropyFlags = FlagValues<typeof entropyFlags>;
