import { checkPositive } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { checkNumbers, naming } from '../check.js';

/** A pure substance, in SI units. Each equation of state needs only some of the constants. */
export interface Substance {
  /** What messages and plots call it. */
  readonly name: string;
  /** In kg/mol. */
  readonly molarMass: number;
  /** In K. For Peng-Robinson. */
  readonly criticalTemperature?: number;
  /** In Pa. For Peng-Robinson. */
  readonly criticalPressure?: number;
  /** For Peng-Robinson. */
  readonly acentricFactor?: number;
  /** For PC-SAFT, in the units of its tables: the number of segments, their diameter in Å, and their ε/k in K. */
  readonly pcSaft?: readonly [m: number, sigma: number, epsilon: number];
  /** The ideal gas's cp/R as c₀ + c₁T + c₂T² + …, with T in K. Only Yang's conductivity needs it. */
  readonly heatCapacity?: readonly number[];
}

/**
 * M in g/mol, Tc in K, pc in MPa and ω are those of the reference equations of state, as CoolProp lists them.
 * m, σ and ε are from Gross and Sadowski, Ind. Eng. Chem. Res. 40, 1244 (2001).
 * cp/R = c₀ + c₁T/10³ + c₂T²/10⁵ + c₃T³/10⁸ + c₄T⁴/10¹¹ is from Poling, Prausnitz and O'Connell, The Properties of
 * Gases and Liquids (2001), appendix A. It holds from 200 K, or less, to 1000 K.
 */
// prettier-ignore
const TABLE: Readonly<Record<string, readonly number[]>> = {
  //                 M         Tc       pc       ω         m       σ       ε        c₀      c₁      c₂       c₃       c₄
  methane:          [16.0428,  190.564, 4.5992,  0.0114,   1,      3.7039, 150.03,  4.568, -8.975,  3.631,  -3.407,   1.091],
  ethane:           [30.0690,  305.322, 4.8722,  0.099,    1.6069, 3.5206, 191.42,  4.178, -4.427,  5.66,   -6.651,   2.487],
  propane:          [44.0956,  369.89,  4.2512,  0.1521,   2.002,  3.6184, 208.11,  3.847,  5.131,  6.011,  -7.893,   3.079],
  butane:           [58.1222,  425.125, 3.796,   0.201,    2.3316, 3.7086, 222.88,  5.547,  5.536,  8.057,  -10.571,  4.134],
  isobutane:        [58.1222,  407.817, 3.629,   0.1835,   2.2616, 3.7574, 216.53,  3.351,  17.883, 5.477,  -8.1,     3.243],
  pentane:          [72.1488,  469.7,   3.3675,  0.251,    2.6896, 3.7729, 231.2,   7.554, -0.368,  11.846, -14.939,  5.753],
  hexane:           [86.1754,  507.82,  3.0441,  0.3003,   3.0576, 3.7983, 236.77,  8.831, -0.166,  14.302, -18.314,  7.124],
  heptane:          [100.202,  540.13,  2.736,   0.349,    3.4831, 3.8049, 238.4,   9.634,  4.156,  15.494, -20.066,  7.77],
  octane:           [114.229,  568.74,  2.4836,  0.3975,   3.8176, 3.8373, 242.78,  10.824, 4.983,  17.751, -23.137,  8.98],
  decane:           [142.282,  617.7,   2.103,   0.4884,   4.6627, 3.8384, 243.87,  13.467, 4.139,  23.127, -30.477,  11.97],
  dodecane:         [170.335,  658.1,   1.817,   0.5742,   5.306,  3.8959, 249.21,  17.229, -7.242, 31.922, -42.322,  17.022],
  cyclohexane:      [84.1595,  553.6,   4.0824,  0.2093,   2.5303, 3.8499, 278.11,  4.035, -4.433,  16.834, -20.775,  7.746],
  benzene:          [78.1118,  562.02,  4.894,   0.2108,   2.4653, 3.6478, 287.35,  3.551, -6.184,  14.365, -19.807,  8.234],
  toluene:          [92.1384,  591.75,  4.126,   0.2657,   2.8149, 3.7169, 285.69,  3.866,  3.558,  13.356, -18.659,  7.69],
  ethylene:         [28.0538,  282.35,  5.0418,  0.0866,   1.593,  3.445,  176.47,  4.221, -8.782,  5.795,  -6.729,   2.511],
  propylene:        [42.0797,  364.211, 4.555,   0.146,    1.9597, 3.5356, 207.19,  3.834,  3.893,  4.688,  -6.013,   2.283],
  nitrogen:         [28.0135,  126.192, 3.3958,  0.0372,   1.2053, 3.313,  90.96,   3.539, -0.261,  0.007,   0.157,  -0.099],
  argon:            [39.948,   150.687, 4.863,  -0.0022,   0.9285, 3.4784, 122.23,  2.5],
  'carbon-dioxide': [44.0098,  304.128, 7.3773,  0.2239,   2.0729, 2.7852, 169.21,  3.259,  1.356,  1.502,  -2.374,   1.056],
};
const HEAT_CAPACITY_POWERS = [0, 3, 5, 8, 11];

export const SUBSTANCE_NAMES = Object.keys(TABLE);

/** Moves the decimal point, and leaves no trace of rounding in a saved model. */
const shifted = (value: number, places: number): number => Number(`${value}e${places}`);

function substanceNamed(given: string): Substance {
  const name = given.trim().toLowerCase().replace(/^n-/, '').replace(' ', '-');
  if (!SUBSTANCE_NAMES.includes(name)) {
    throw new InputError(`there is no fluid "${given}"; give its constants, or one of ${SUBSTANCE_NAMES.join(', ')}`);
  }
  const [M, Tc, pc, omega, m, sigma, epsilon, ...c] = TABLE[name];
  return {
    name,
    molarMass: shifted(M, -3),
    criticalTemperature: Tc,
    criticalPressure: shifted(pc, 6),
    acentricFactor: omega,
    pcSaft: [m, sigma, epsilon],
    heatCapacity: c.map((value, power) => shifted(value, -HEAT_CAPACITY_POWERS[power])),
  };
}

/** Looks up a name, or checks the constants of a substance. */
export function toSubstance(given: string | Substance): Substance {
  if (typeof given === 'string') return substanceNamed(given);
  if (typeof given?.name !== 'string') throw new InputError('a substance is a name, or constants with a name');
  const { criticalTemperature, criticalPressure, acentricFactor, pcSaft, heatCapacity } = given;
  naming(given.name, () => {
    if (checkPositive('the molar mass', given.molarMass) >= 2) {
      throw new InputError(`a molar mass of ${given.molarMass} kg/mol is too great; check its unit`);
    }
    if (criticalTemperature !== undefined) checkPositive('the critical temperature', criticalTemperature);
    if (criticalPressure !== undefined) checkPositive('the critical pressure', criticalPressure);
    if (acentricFactor !== undefined) checkNumbers('the acentric factor', [acentricFactor], 1);
    if (heatCapacity !== undefined) checkNumbers('the heat capacity', heatCapacity);
    if (pcSaft === undefined) return;
    for (const value of checkNumbers("PC-SAFT's m, σ and ε", pcSaft, 3)) checkPositive('a constant of PC-SAFT', value);
  });
  return given;
}
