import { InputError } from '../base/errors.js';
import { binary, namesIn, substitute, toExpression, unary, type Expression } from '../numeric/formula/expression.js';
import { extent } from '../numeric/statistics.js';
import { isConstrained, type ModelOptions } from './options.js';
import { defineParameter, UNBOUNDED, type ParameterDefaults, type Values } from './parameters.js';
import { withPriors } from './penalties.js';
import type { Observable, Problem } from './problem.js';
import { growthRate } from './scaled.js';

/** The corrections to scaling in one fit. */
export interface Corrections {
  /** Whether T - Tc becomes (T - Tc) + field·(T - Tc)². */
  readonly field: boolean;
  /** The exponent of the term (L/Lmin)^-omega · G(x): a number, a formula, `fitted`, or null for no such term. */
  readonly omega: number | Expression | 'fitted' | null;
}

export const NO_CORRECTIONS: Corrections = { field: false, omega: null };
const OMEGA: ParameterDefaults = { role: 'other', meaning: 'omega', search: [0.5, 2.5], bounds: [0.1, 6] };

/** The column that a nonlinear field bends, and its critical value: T and Tc, or their like in a user's own form. */
function controlOf(problem: Problem): { column: string; critical: Expression } | null {
  const { observables, quantities, parameters } = problem;
  const inX = namesIn(...observables.map(({ variables: [x] }) => x));
  const columns = inX.filter((name) => name !== 'L' && observables.every(({ points }) => name in points.columns));
  const column = columns.includes('T') ? 'T' : columns.length === 1 ? columns[0] : undefined;
  const located =
    columns.length === 1 ? parameters.find(({ name, role }) => role === 'location' && inX.includes(name)) : null;
  const critical = quantities.get(problem.critical ?? located?.name ?? '');
  return column && critical && !quantities.has('field') ? { column, critical } : null;
}

export function admitsField(problem: Problem): boolean {
  return controlOf(problem) !== null;
}

/** What the user asked for, with `undefined` where the choice is left open. Constraining a parameter switches it on. */
export function requestedCorrections(problem: Problem, options: ModelOptions): Partial<Corrections> {
  const isWanted = (flag: 'field' | 'correction', name: string): boolean | undefined => {
    const constrained = !problem.quantities.has(name) && isConstrained(options, name);
    if (constrained && options[flag] === 'off') throw new InputError(`${name} is constrained, but ${flag} is off`);
    return constrained || { auto: undefined, on: true, scan: true, off: false }[options[flag] ?? 'auto'];
  };
  const [field, correction] = [isWanted('field', 'field'), isWanted('correction', 'omega')];
  if (field && !admitsField(problem))
    throw new InputError('a nonlinear field needs a form with a critical point, such as T - Tc, in its x');
  if (correction && problem.quantities.has('omega')) {
    throw new InputError('the correction term needs the name omega, which the form already uses');
  }
  const omega = correction ? (options.fix?.omega ?? 'fitted') : correction === false ? null : undefined;
  if (typeof omega === 'number' && !(omega > 0)) throw new InputError(`omega must be positive, not ${omega}`);
  return { field: admitsField(problem) ? field : false, omega: problem.quantities.has('omega') ? null : omega };
}

/** For a first fit that the integral will follow: a field, and one term with omega = c1, unless the user objects. */
export function usualCorrections(problem: Problem, options: ModelOptions, values: Values): Corrections {
  const { field = true, omega = growthRate(problem, values) } = requestedCorrections(problem, options);
  return { field, omega };
}

/** The corrections of one fit that stands alone: those that the user has switched on. */
export function chosenCorrections(problem: Problem, options: ModelOptions): Corrections {
  if (options.correction === 'scan')
    throw new InputError('a single fit cannot scan omega; fix it, or fit it with the correction on');
  const { field = false, omega = null } = requestedCorrections(problem, options);
  return { field, omega };
}

/**
 * The length that corrections fall with. Early in a run it is t^(1/z), however large the lattice, so it is taken as
 * [(L/Lmin)^-z + tmin/t]^(-1/z). That is L times a function of t/L^z, which leaves the form of the term as it is.
 */
function shortestLength({ time, variables, points }: Observable, length: Expression, z?: Expression): Expression {
  if (!time || variables.length < 2 || !z) return length;
  const early = binary(extent(points.columns[time])[0], '/', time);
  return binary(binary(binary(length, '^', unary('negate', z)), '+', early), '^', binary(-1, '/', z));
}

/** The problem with corrections, and with the parameters `field` and `omega` added last where they are free. */
export function withCorrections(problem: Problem, { field, omega }: Corrections, options: ModelOptions): Problem {
  const [parameters, quantities] = [[...problem.parameters], new Map(problem.quantities)];
  const add = (
    name: string,
    fixed: number | Expression | undefined,
    defaults: ParameterDefaults,
    start: number,
  ): Expression => {
    const parameter = defineParameter(name, defaults, options);
    if (fixed === undefined)
      parameters.push(parameter.ranged ? parameter : { ...parameter, start: parameter.start ?? start });
    quantities.set(name, toExpression(fixed ?? name));
    return toExpression(fixed ?? name);
  };
  const overall = (column: string): [number, number] =>
    extent(problem.observables.flatMap(({ points }) => extent(points.columns[column])));

  const control = field ? controlOf(problem) : null;
  const bent: Record<string, Expression> = {};
  if (control) {
    const [cold, hot] = overall(control.column);
    const unit = 1 / (hot - cold);
    const defaults = { role: 'other', meaning: 'field', search: [-unit, unit], bounds: UNBOUNDED } as const;
    const bend = add('field', options.fix?.field, defaults, 0);
    const distance = binary(control.column, '-', control.critical);
    bent[control.column] = binary(control.column, '+', binary(bend, '*', binary(distance, '*', distance)));
  }
  const exponent = omega === null ? null : add('omega', omega === 'fitted' ? undefined : omega, OMEGA, 1);
  const length = binary('L', '/', overall('L')[0]);
  const observables = problem.observables.map((one) => ({
    ...one,
    variables: one.variables.with(0, substitute(one.variables[0], bent)),
    mix: exponent && binary(shortestLength(one, length, quantities.get('z')), '^', unary('negate', exponent)),
  }));
  const isAdded = (name: string): boolean => quantities.has(name) && !problem.quantities.has(name);
  return withPriors({ ...problem, observables, parameters, quantities }, options, isAdded);
}
