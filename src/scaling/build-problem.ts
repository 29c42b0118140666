import { checkFinite } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import type { CriticalData, Series } from '../data/critical-data.js';
import { isTimeName } from '../data/roles/vocabulary.js';
import { differentiate } from '../numeric/formula/differentiate.js';
import { namesIn, substitute, valueOf, type Expression } from '../numeric/formula/expression.js';
import { distinct, extent, indicesWhere } from '../numeric/statistics.js';
import { locatesT, parameterDefaults, thresholdDefaults } from './defaults.js';
import { formulasOf, resolveForms, type Form } from './forms.js';
import { estimateNoise, estimateSurfaceNoise } from './noise.js';
import { isConstrained, type ScalingOptions } from './options.js';
import { aliasesOf, applyFixes, defineParameter, defineQuantities, type Values } from './parameters.js';
import { otherNames, takePoints, type Points } from './points.js';
import { CORRECTION_PARAMETERS, CURVE_POINTS, type Observable, type Problem } from './problem.js';
import { timeColumn, usableTimes } from './time.js';

const estimates = new WeakMap<Series, Float64Array | null>();

/** All the rows of a series, with the columns that the form uses, and with errors even if the file had none. */
export function allPoints(series: Series, form: Form): Pick<Observable, 'points' | 'errors'> {
  const { L, T, A } = series.columns;
  const given = Object.hasOwn(series.columns, 'dA') ? series.columns.dA : null;
  const others = namesIn(...formulasOf(form)).filter((name) => Object.hasOwn(series.columns, name));
  const used = Object.fromEntries(others.map((name) => [name, series.columns[name]]));
  if (!given && !form.x2 && !estimates.has(series)) estimates.set(series, estimateNoise(L, T, A));
  const estimated = !given && form.x2 ? estimateSurfaceNoise({ L, T, A, ...used }) : estimates.get(series);
  const [low, high] = extent(A);
  const dA = given ?? estimated ?? A.map(() => 0.01 * (high - low));
  const columns = { L, T, A, dA, ...used };
  return {
    points: { count: series.count, columns, rows: L.map((_, row) => row) },
    errors: given ? 'given' : estimated ? 'estimated' : 'uniform',
  };
}

function checkPoints({ count, columns }: Points, needed: number, where: string): void {
  const sizes = distinct(columns.L);
  if (sizes.length < 2) {
    const found = sizes.length === 0 ? 'no size' : `only one size (L = ${sizes[0]})`;
    throw new InputError(`${where} has ${found}; finite-size scaling needs at least two`);
  }
  if (sizes.length > LIMITS.sizes) {
    throw new InputError(
      `${where} has ${sizes.length} sizes, and the limit is ${LIMITS.sizes}; is L the right column? Name it with --columns L=COLUMN`,
    );
  }
  if (count < needed) throw new InputError(`${where} has too few points: ${count}, and this fit needs ${needed}`);
  if (columns.A.every((value) => value === columns.A[0])) {
    throw new InputError(`${where} has a constant observable (${columns.A[0]}), so there is nothing to collapse`);
  }
}

/** In the `log` form, L0 is 1 unless the user says otherwise: it is nearly degenerate with the powers of ln L. */
function withUsualFixes(forms: readonly Form[], options: ScalingOptions): ScalingOptions {
  const hasScale = forms.some(({ name, x, y }) => name === 'log' && namesIn(x, y).includes('L0'));
  if (!hasScale || isConstrained(options, 'L0')) return options;
  return { ...options, fix: { ...options.fix, L0: 1 } };
}

/** The options with `nu_par` and `delta` under the names that the fit knows them by. */
function withoutAliases(forms: readonly Form[], options: ScalingOptions): ScalingOptions {
  const aliases = aliasesOf(forms);
  const renamed = <Value>(given: Readonly<Record<string, Value>> = {}): Record<string, Value> =>
    Object.fromEntries(Object.entries(given).map(([name, value]) => [aliases.get(name) ?? name, value]));
  return { ...options, fix: renamed(options.fix), start: renamed(options.start), range: renamed(options.range) };
}

/** Whether x passes through T = `critical` with a slope, as (T - Tc)·L^c1 does and the L/ξ of BKT does not. */
function meetsAt(x: Expression, critical: string, values: Values): boolean {
  const atCritical = substitute(differentiate(x, 'T'), { T: critical });
  return namesIn(x).includes('T') && Math.abs(valueOf(atCritical, values)) > 0;
}

/**
 * Checks the data and options, and resolves forms, parameters and the cut on L. The window is not yet applied.
 * What each name means is decided here: from now on the size is called L and the control T, whatever the user wrote.
 */
export function buildProblem(data: CriticalData, given: ScalingOptions): Problem {
  const isRelaxing = isTimeName(data.labels.L) && [given.form, given.x, given.y, given.x2].every((one) => !one);
  const forms = resolveForms(data.series, isRelaxing ? { ...given, form: 'relaxation' } : given);
  const options = withUsualFixes(forms, withoutAliases(forms, given));
  const minSize = checkFinite('the smallest size', options.minSize ?? 0);
  if (minSize < 0) throw new InputError(`the smallest size cannot be negative, as ${minSize} is`);
  const window = options.window ?? null;
  if (window && !(window[0] < window[1])) {
    throw new InputError(`the window must run from low to high, not ${window.join(':')}`);
  }
  const isColumn = (name: string): boolean => data.series.every((series) => Object.hasOwn(series.columns, name));
  const quantities = applyFixes(defineQuantities(forms, isColumn, options), options, CORRECTION_PARAMETERS);
  const free = namesIn(...quantities.values());

  const scaled = data.series.map((series, index) => {
    const form = forms[index];
    const { points: all, errors } = allPoints(series, form);
    const written = { x: substitute(form.x, otherNames(all)), y: substitute(form.y, otherNames(all)) };
    const [x, y] = [written.x, written.y].map((formula) => substitute(formula, Object.fromEntries(quantities)));
    const x2 = form.x2 && substitute(substitute(form.x2, otherNames(all)), Object.fromEntries(quantities));
    const own = namesIn(...formulasOf({ x, y, x2 })).filter((name) => free.includes(name));
    if (own.length > LIMITS.parameters) {
      throw new InputError(
        `the form has ${own.length} free parameters, and the limit is ${LIMITS.parameters}; hold some with --fix`,
      );
    }
    const isUsable = usableTimes(form, all);
    const points = takePoints(
      all,
      indicesWhere(all.count, (row) => all.columns.L[row] >= minSize && isUsable(row)),
    );
    const source =
      data.series.length > 1 ? `observable ${series.name}` : data.sources.length === 1 ? data.sources[0] : 'the data';
    checkPoints(
      points,
      CURVE_POINTS + free.length,
      all.columns.L[0] < minSize ? `${source}, from L = ${minSize} up,` : source,
    );
    if (namesIn(x).every((name) => !isColumn(name) || distinct(points.columns[name]).length < 2 || name === 'L')) {
      throw new InputError(`${source} has only one temperature, so there is no curve to collapse`);
    }
    const varies = (name: string): boolean =>
      name !== 'L' && isColumn(name) && points.columns[name].some((value) => value !== points.columns[name][0]);
    if (x2 && namesIn(x, x2).filter(varies).length < 2) {
      throw new InputError(
        `x and x2 need two columns that vary besides L, and ${source} has only ${namesIn(x, x2).find(varies)}; add values of the other, or fit one variable`,
      );
    }
    return { form, written, x, y, x2, time: timeColumn(form, points), mix: null, points, errors };
  });
  // Below a threshold, Tc lies far above the data by design, and is no place where the curves are seen to meet.
  const isBelow = forms.every(({ name }) => name === 'below-threshold') && options.x === undefined;
  const parameters = free.map((name) =>
    defineParameter(
      name,
      isBelow && name === 'Tc' ? thresholdDefaults(scaled) : parameterDefaults(name, scaled),
      options,
    ),
  );
  const isCritical = (name: string): boolean => !isBelow && scaled.some(({ written }) => locatesT(name, written.x));
  const critical = [...quantities.keys()].find(isCritical) ?? null;
  const middle = Object.fromEntries(parameters.map(({ name, search }) => [name, (search[0] + search[1]) / 2]));
  const observables = scaled.map(({ written, ...one }): Observable => {
    const at = Object.fromEntries(Object.entries(one.points.columns).map(([name, column]) => [name, column[0]]));
    for (const [name, quantity] of quantities) at[name] = valueOf(quantity, middle);
    return {
      ...one,
      isDimensionless: !one.x2 && one.y.kind === 'name' && critical !== null && meetsAt(written.x, critical, at),
    };
  });
  return { observables, parameters, quantities, critical, penalties: [], correlations: [], window };
}
