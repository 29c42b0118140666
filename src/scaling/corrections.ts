import { checkChoice } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { binary, namesIn, substitute, toExpression, unary, type Expression } from '../numeric/formula/expression.js';
import { extent } from '../numeric/statistics.js';
import { CORRECTION_CHOICES, FIELD_CHOICES, type CorrectionOptions, type ScalingOptions } from './options.js';
import { defineParameter, type ParameterDefaults } from './parameters.js';
import type { Problem } from './problem.js';

/** The corrections to scaling in one fit. */
export interface Corrections {
  /** Whether T - Tc becomes (T - Tc) + field·(T - Tc)². */
  readonly field: boolean;
  /** The exponent of the term (L/Lmin)^-omega · G(x): a number, `fitted`, or null for no such term. */
  readonly omega: number | 'fitted' | null;
}

export const NO_CORRECTIONS: Corrections = { field: false, omega: null };
const OMEGA: ParameterDefaults = { role: 'other', search: [0.5, 2.5], bounds: [0.1, 6] };

/** Whether the form has the T and Tc that a nonlinear field is built from. */
export function admitsField({ observables, quantities }: Problem): boolean {
  return quantities.has('Tc') && !quantities.has('field') && observables.every(({ x }) => namesIn(x).includes('T'));
}

/** What the user asked for, with `undefined` where the choice is left open. Constraining a parameter switches it on. */
export function requestedCorrections(
  problem: Problem,
  options: ScalingOptions & CorrectionOptions,
): Partial<Corrections> {
  checkChoice('field', options.field ?? 'auto', FIELD_CHOICES);
  checkChoice('correction', options.correction ?? 'auto', CORRECTION_CHOICES);
  const isWanted = (flag: 'field' | 'correction', name: string): boolean | undefined => {
    const constrained =
      !problem.quantities.has(name) &&
      [options.fix, options.start, options.range].some((given) => given?.[name] !== undefined);
    if (constrained && options[flag] === 'off') throw new InputError(`${name} is constrained, but ${flag} is off`);
    return constrained || options[flag] === 'on' || options[flag] === 'scan'
      ? true
      : options[flag] === 'off'
        ? false
        : undefined;
  };
  const [field, correction] = [isWanted('field', 'field'), isWanted('correction', 'omega')];
  if (field && !admitsField(problem)) throw new InputError('a nonlinear field needs a form with T and Tc in its x');
  if (correction && problem.quantities.has('omega')) {
    throw new InputError('the correction term needs the name omega, which the form already uses');
  }
  const omega = correction ? (options.fix?.omega ?? 'fitted') : correction === false ? null : undefined;
  if (typeof omega === 'number' && !(omega > 0)) throw new InputError(`omega must be positive, not ${omega}`);
  return { field: admitsField(problem) ? field : false, omega: problem.quantities.has('omega') ? null : omega };
}

/** The problem with corrections, and with the parameters `field` and `omega` added last where they are free. */
export function withCorrections(problem: Problem, { field, omega }: Corrections, options: ScalingOptions): Problem {
  const [parameters, quantities] = [[...problem.parameters], new Map(problem.quantities)];
  const add = (name: string, fixed: number | undefined, defaults: ParameterDefaults, start: number): Expression => {
    const parameter = defineParameter(name, defaults, options);
    if (fixed === undefined)
      parameters.push(parameter.ranged ? parameter : { ...parameter, start: parameter.start ?? start });
    quantities.set(name, toExpression(fixed ?? name));
    return toExpression(fixed ?? name);
  };
  const overall = (column: string): [number, number] =>
    extent(problem.observables.flatMap(({ points }) => extent(points.columns[column])));

  let temperature = toExpression('T');
  if (field) {
    const [cold, hot] = overall('T');
    const unit = 1 / (hot - cold);
    const bend = add(
      'field',
      options.fix?.field,
      { role: 'other', search: [-unit, unit], bounds: [-Infinity, Infinity] },
      0,
    );
    const distance = binary('T', '-', quantities.get('Tc') ?? 'Tc');
    temperature = binary('T', '+', binary(bend, '*', binary(distance, '*', distance)));
  }
  let mix: Expression | null = null;
  if (omega !== null) {
    const exponent = add('omega', omega === 'fitted' ? undefined : omega, OMEGA, 1);
    mix = binary(binary('L', '/', overall('L')[0]), '^', unary('negate', exponent));
  }
  const observables = problem.observables.map((one) => ({ ...one, x: substitute(one.x, { T: temperature }), mix }));
  return { ...problem, observables, parameters, quantities };
}
