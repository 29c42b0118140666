import { checkFinite } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { recordOf } from '../base/records.js';
import type { CriticalData } from '../data/critical-data.js';
import { binary, toExpression, type Expression } from '../numeric/formula/expression.js';
import { buildProblem } from '../scaling/build-problem.js';
import type { ModelOptions } from '../scaling/options.js';
import { defineParameter, UNBOUNDED, type Values } from '../scaling/parameters.js';
import { namesOf, type Observable, type Problem } from '../scaling/problem.js';
import type { Scaler } from './scaler.js';

/** A scaling function of your own: where one point goes, at given values of the parameters. */
export type ScalingFunction = (
  point: { readonly L: number; readonly T: number; readonly A: number },
  parameters: Readonly<Record<string, number>>,
) => { readonly x: number; readonly y: number };

/** The share of dA, or of a parameter's range, over which a slope is taken. */
const STEP = { observable: 1e-2, parameter: 1e-6 };

/** Scales by a user's function. The error of y comes from its slope in A. */
export function functionScaler(scale: ScalingFunction, fixed: Values = {}): Scaler {
  return ({ points }, names) =>
    (vector) => {
      const { L, T, A, dA } = points.columns;
      const parameters = { ...fixed, ...recordOf(names, (_, j) => vector[j]) };
      const [x, y, dy] = [A, A, A].map(({ length }) => new Float64Array(length));
      for (let i = 0; i < points.count; i++) {
        ({ x: x[i], y: y[i] } = scale({ L: L[i], T: T[i], A: A[i] }, parameters));
        const moved = scale({ L: L[i], T: T[i], A: A[i] + STEP.observable * dA[i] }, parameters);
        dy[i] = Math.abs(moved.y - y[i]) / STEP.observable;
      }
      return { x, y, dy, mix: null };
    };
}

/** The problem of a user's function. Its formulas are placeholders: only a `functionScaler` knows x and y. */
export function functionProblem(data: CriticalData, options: ModelOptions): Problem {
  const { fix = {}, start = {}, range = {}, minSize, window } = options;
  const isOn = options.field === 'on' || options.correction === 'on';
  if (options.form || options.x || options.y || options.reduced || isOn) {
    throw new InputError('your own scaling function takes the place of form, x, y, reduced, field and correction');
  }
  const free = Object.keys({ ...range, ...start });
  const clash = free.find((name) => Object.hasOwn(fix, name) || ['L', 'T', 'A', 'dA'].includes(name));
  if (clash) throw new InputError(`${clash} is fixed or is a column, so it cannot have a start or a range`);
  if (free.length + Object.keys(fix).length === 0) {
    throw new InputError('give each parameter of your own scaling function a range, a start or a fixed value');
  }
  const parameters = free.map((name) => {
    const [centre, reach] = [start[name], Math.abs(start[name]) / 2 || 1];
    const search = [centre - reach, centre + reach] as const;
    return defineParameter(name, { role: 'other', search, bounds: UNBOUNDED }, options);
  });
  const quantities = new Map(free.map((name) => [name, toExpression(name)]));
  for (const [name, value] of Object.entries(fix)) {
    quantities.set(name, toExpression(checkFinite(`the fixed value of ${name}`, value)));
  }
  return { ...buildProblem(data, { x: 'T', y: 'A', minSize, window }), parameters, quantities, law: 'function' };
}

/**
 * A user's function as formulas, exact at `vector` and to first order around it. Its values and slopes become columns,
 * and all that works on formulas then works on it: the curve, the covariance, plots and saving.
 */
export function linearised(
  problem: Problem,
  observable: Observable,
  scaler: Scaler,
  vector: readonly number[],
): Observable {
  const { points } = observable;
  const scale = scaler(observable, namesOf(problem));
  const here = scale(vector);
  const gain = here.dy.map((error, i) => error / points.columns.dA[i]);
  const offset = here.y.map((y, i) => y - gain[i] * points.columns.A[i]);
  const columns: Record<string, Float64Array> = { ...points.columns, scaled_x: here.x, y_gain: gain, y_offset: offset };
  const formulas: Record<'x' | 'y', Expression> = {
    x: toExpression('scaled_x'),
    y: binary(binary('A', '*', 'y_gain'), '+', 'y_offset'),
  };
  problem.parameters.forEach(({ name, search }, j) => {
    const step = STEP.parameter * (search[1] - search[0]);
    const there = scale(vector.with(j, vector[j] + step));
    for (const axis of ['x', 'y'] as const) {
      const column = `${axis}_slope_${j}`;
      columns[column] = there[axis].map((value, i) => (value - here[axis][i]) / step);
      formulas[axis] = binary(formulas[axis], '+', binary(column, '*', binary(name, '-', vector[j])));
    }
  });
  return { ...observable, variables: [formulas.x], y: formulas.y, points: { ...points, columns } };
}
