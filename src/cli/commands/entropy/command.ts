import type { InferredOptionTypes } from 'yargs';
import { checkChoice, checkWhole } from '../../../base/check.js';
import { InputError } from '../../../base/errors.js';
import { linspace } from '../../../numeric/statistics.js';
import { defineCommand } from '../../args/command.js';
import { assignmentFlag, choiceFlag, grouped, numberFlag, parseNumber, textFlag } from '../../args/flags.js';
import { plotFlags } from '../../args/plot-flags.js';

export const MOST_STATES = 10_000;
const MODELS = ['framework', 'yang', 'polynomial', 'network'] as const;
const PLOTS = ['scaling', 'deviations', 'raw'] as const;
const PHASES = ['liquid', 'gas'] as const;

/** A flag that takes a list, any number of times or separated by commas. */
function listFlag<Item>(
  describe: string,
  parse: (text: string) => Item | Item[],
): { describe: string; type: 'string'; coerce: (value: unknown) => Item[] } {
  return {
    describe,
    type: 'string',
    coerce: (value) =>
      String(value)
        .split(',')
        .flatMap((text) => parse(text.trim())),
  };
}

const numbersFlag = (flag: string, describe: string): ReturnType<typeof listFlag<number>> =>
  listFlag(describe, (text) => parseNumber(flag, text));

/** Numbers, numbers with a unit, and ranges LOW:HIGH:COUNT. */
const amountsFlag = (flag: string, describe: string): ReturnType<typeof listFlag<string>> =>
  listFlag(describe, (text) => {
    if (!text.includes(':')) return text;
    const [low, high, count, ...rest] = text.split(':').map((part) => parseNumber(flag, part));
    if (count === undefined || rest.length > 0) throw new InputError(`--${flag} expects LOW:HIGH:COUNT, not "${text}"`);
    return linspace(low, high, checkWhole(`the count in --${flag}`, count, 2, MOST_STATES)).map(String);
  });

function parsePlot(text: string): { kind: (typeof PLOTS)[number]; path: string } {
  const [, kind = 'scaling', path = text] = /^([a-z]+)=(.*)$/.exec(text) ?? [];
  return { kind: checkChoice('the kind in --plot KIND=FILE', kind, PLOTS), path };
}

const STYLE = [
  'title',
  'x-label',
  'y-label',
  'x-range',
  'y-range',
  'log',
  'size',
  'palette',
  'markers',
  'legend',
] as const;
const styleFlags = Object.fromEntries(STYLE.map((name) => [`plot-${name}`, plotFlags[`plot-${name}`]])) as Pick<
  typeof plotFlags,
  `plot-${(typeof STYLE)[number]}`
>;

const flags = {
  ...grouped('The fluid:', {
    fluid: listFlag('A common fluid, such as butane or nitrogen, or several for a mixture', String),
    fractions: numbersFlag('fractions', 'The mole fractions of a mixture'),
    kij: numbersFlag('kij', 'Its binary interaction parameters k12,k13,...,k23,... (default 0)'),
    eos: textFlag('pc-saft (the default where its constants are known), peng-robinson, or FILE.mjs with your own'),
    'molar-mass': numberFlag('molar-mass', 'Of another fluid, in g/mol'),
    'pc-saft': numbersFlag('pc-saft', 'Its m, sigma in angstrom, and epsilon/k in K'),
    tc: numberFlag('tc', 'For Peng-Robinson, its critical temperature in K'),
    pc: numberFlag('pc', 'Its critical pressure in MPa'),
    acentric: numberFlag('acentric', 'Its acentric factor'),
    'heat-capacity': numbersFlag(
      'heat-capacity',
      "For Yang's conductivity, c0,c1,... of its ideal cp/R = c0 + c1 T + ...",
    ),
  }),
  ...grouped('Models:', {
    property: choiceFlag('property', ['viscosity', 'conductivity', 'diffusion'], 'by default, the first that there is'),
    model: listFlag(`${MODELS.join(', ')}, or several to compare (default framework)`, (text) =>
      checkChoice('--model', text, MODELS),
    ),
    free: listFlag('NAME,...: the coefficients of the first model to fit, such as aln,a2', String),
    coefficients: assignmentFlag(
      'coefficients',
      'NAME=VALUE,... of the first model; NAME=A:B in a mixture. Without --free, it is not fitted',
      (text) =>
        text.includes(':')
          ? text.split(':').map((part) => parseNumber('coefficients', part))
          : parseNumber('coefficients', text),
    ),
    degree: numberFlag('degree', 'Of the polynomial (default 3)'),
    seed: numberFlag('seed', "Of the network's first weights (default 0)"),
    load: listFlag('FILE.json,...: saved models. With --fractions, they are mixed into one', String),
  }),
  ...grouped('Predictions:', {
    temperature: amountsFlag('temperature', '300, or 300,350, or 26.85C, or LOW:HIGH:COUNT'),
    pressure: amountsFlag('pressure', 'Each is paired with each temperature: 1e5, or 1bar'),
    density: amountsFlag('density', 'The same for densities'),
    phase: choiceFlag('phase', PHASES, 'the phase at those pressures (default: the stable one)'),
  }),
  ...grouped("Units of columns and bare numbers (default: a column's header, or SI):", {
    'temperature-unit': textFlag('K, C, F'),
    'pressure-unit': textFlag('Pa, kPa, MPa, bar, atm'),
    'density-unit': textFlag('mol/m3, mol/L, kg/m3, g/cm3'),
    'entropy-unit': textFlag('J/mol/K, J/kg/K, kJ/kg/K, R, minus-R'),
    'viscosity-unit': textFlag('Pa.s, mPa.s, uPa.s, cP, P'),
    'conductivity-unit': textFlag('W/m/K, mW/m/K'),
    'diffusion-unit': textFlag('m2/s, cm2/s, 1e-9m2/s'),
  }),
  ...grouped('The table:', {
    'temperature-column': textFlag('Its header, if not T'),
    'pressure-column': textFlag('If not p'),
    'density-column': textFlag('If not rho. A density is used before a pressure'),
    'entropy-column': textFlag("If not s_res. It takes the place of the equation of state's"),
    'viscosity-column': textFlag('If not eta'),
    'conductivity-column': textFlag('If not lambda'),
    'diffusion-column': textFlag('If not D'),
    'table-phase': choiceFlag('table-phase', PHASES, 'that of rows with a pressure (default: the stable one)'),
    sheet: textFlag('The sheet of a workbook'),
  }),
  ...grouped('Output:', {
    'output-unit': textFlag('The unit to print the property in, such as cP'),
    json: { type: 'boolean', describe: 'Print the result as JSON, in SI units' },
    save: textFlag('FILE.json: save the first model, for --load'),
  }),
  ...grouped('Plots:', {
    plot: {
      type: 'string',
      describe: `[KIND=]FILE.svg or .png (repeatable). The kinds are ${PLOTS.join(', ')}`,
      coerce: (value: unknown) => [value].flat().map(String).map(parsePlot),
    },
    'plot-colour': choiceFlag('plot-colour', ['T', 'p', 'density'], 'what the colour of a point stands for'),
  }),
  ...styleFlags,
} as const;

export type EntropyFlags = InferredOptionTypes<typeof flags>;

export const entropyCommand = defineCommand({
  name: 'entropy',
  summary: "A fluid's viscosity, conductivity or diffusion, by entropy scaling",
  operand: { name: '[TABLE]', describe: 'Measurements to fit: T, rho or p, and eta, lambda or D' },
  flags,
  examples: [
    ['fss entropy eta.csv --fluid butane --save m.json', 'fit, and save the model'],
    ['fss entropy --load m.json --temperature 300 --pressure 1bar', 'predict'],
  ],
  async run([table], given) {
    const { runEntropy } = await import('./run.js');
    await runEntropy(table, given);
  },
});
