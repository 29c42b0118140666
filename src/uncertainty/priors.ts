// What is believed about corrections to scaling before the data has spoken. docs/method.md has the equations.
//
// There are three terms, in u, u² and u⁴, where u = (L/Lmin)^(-θ·c1). With θ = 1/2 their exponents are Wegner's for
// magnets in three dimensions, that of mean field and of analytic terms, and that of the square Ising model. Any other
// power between them is close to a sum of them. Each term has a size of its own, as one that shows in the data says
// little of a slower one that hides in the exponents.
import { createCurve } from '../numeric/curve.js';
import { differentiate } from '../numeric/formula/differentiate.js';
import {
  binary,
  substitute,
  sumOf,
  toExpression,
  unary,
  valueOf,
  type Expression,
} from '../numeric/formula/expression.js';
import { median, sum } from '../numeric/statistics.js';
import { requestedCorrections, withCorrections } from '../scaling/corrections.js';
import type { Scaling } from '../scaling/forms.js';
import { outputCount, residualFormulas, type Block, type Model } from '../scaling/model.js';
import type { ModelOptions, PriorOptions } from '../scaling/options.js';
import { defineParameter, UNBOUNDED, type Meaning, type Parameter, type Values } from '../scaling/parameters.js';
import { evaluateAt } from '../scaling/points.js';
import type { Problem } from '../scaling/problem.js';
import { growthRate } from '../scaling/scaled.js';

/** One point of the quadrature. */
export interface Hypothesis {
  /** For each term, the standard deviation of its share of y at the smallest L. 0 if the term is absent. */
  readonly sizes: readonly number[];
  /** How much a term changes the shape of the curve, as a share of the curve's range, over its size. */
  readonly shape: number;
  /** -2 ln of its prior probability. */
  readonly deviance: number;
}

export const THETA = 0.5;
/** The chance that each term is the slowest that is present. */
const SLOWEST = [0.6, 0.2, 0.2];
/** Log-normal: people choose their smallest L so that the curves collapse to some per cent, and many do far better. */
const SIZE = { median: 0.05, factor: 5, nodes: [0.00125, 0.005, 0.02, 0.08, 0.3] };
const SHAPES = [0.04, 0.3, 1.5];
/** A term stretches x, and x2, by this many times its size. */
const STRETCHES = 2;
/** The standard deviation of the coefficients of the analytic terms. */
const ANALYTIC = 2;
/** Where omega is to be measured, θ is log-normal too. Around each node it is free by the share `width`. */
export const FREE_THETA = { median: 1, factor: 1.8, nodes: [0.87, 0.5, 1.5, 0.3, 2.6], width: 0.25 };
/** Generous, so that what a fit under it cannot follow is no correction to scaling. */
export const GUIDE: Hypothesis = { sizes: [0.05, 0.08, 0.08], shape: 1, deviance: 0 };

export function logNormalDeviance(value: number, prior: { median: number; factor: number }): number {
  return (Math.log(value / prior.median) / Math.log(prior.factor)) ** 2;
}

/** Every choice of sizes. If omega is the user's own, its term is present, and none is larger. */
export function hypotheses(isOmegaRequested: boolean): Hypothesis[] {
  const odds = SIZE.nodes.map((size) => Math.exp(-logNormalDeviance(size, SIZE) / 2));
  const all = SLOWEST.flatMap((chance, slowest) => {
    let choices = [{ sizes: new Array<number>(slowest).fill(0), chance }];
    while (choices[0].sizes.length < SLOWEST.length) {
      choices = choices.flatMap((one) =>
        SIZE.nodes.map((size, k) => ({ sizes: [...one.sizes, size], chance: (one.chance * odds[k]) / sum(odds) })),
      );
    }
    return choices;
  });
  return all
    .filter(({ sizes }) => !isOmegaRequested || sizes[0] === Math.max(...sizes))
    .flatMap(({ sizes, chance }) => SHAPES.map((shape) => ({ sizes, shape, deviance: -2 * Math.log(chance) })));
}

/**
 * Whether each term has a factor on y. Where the network fits ln y, the level of G is that factor. But a surface often
 * runs through zero, as m does with h, and there a correction in proportion to F would need large weights in G.
 */
function hasAmplitude({ variables, y }: Scaling): boolean {
  return variables.length > 1 && y.kind !== 'name';
}

/** The problem with every correction that the user has not switched off. `values` need only be roughly right. */
export function withAllCorrections(plain: Problem, options: ModelOptions, values: Values, theta = THETA): Problem {
  const rate = plain.quantities.get('c1') ?? growthRate(plain, values);
  const { field = true, omega = binary(theta, '*', rate) } = requestedCorrections(plain, options);
  const problem = withCorrections(plain, { field, omega }, options);
  // A scaling field bends on the scale of Tc itself, as 1/T does; or on that of the data, if Tc is near 0.
  const critical = valueOf(plain.quantities.get(plain.critical ?? '') ?? toExpression(0), values);
  const parameters = problem.parameters.map((one) =>
    isOpen(one, 'field', options) ? { ...one, spread: Math.min(one.search[1], 1 / Math.abs(critical)) } : one,
  );
  const observables = problem.observables.map((one) => {
    const { mix, form } = one;
    if (!mix) return one;
    const stretched = (formula: Expression, nameOf: (order: number) => string, spread: number): Expression => {
      const terms = SLOWEST.map((_, order) => {
        const name = nameOf(order) + form.suffix;
        // As an exponent, it moves the frame along, so that the prior of F says nothing of it.
        const parameter = defineParameter(name, { role: 'exponent', search: [-1, 1], bounds: UNBOUNDED });
        parameters.push({ ...parameter, term: { order, spread } });
        return binary(name, '*', binary(mix, '^', 2 ** order));
      });
      return binary(formula, '*', unary('exp', sumOf(terms)));
    };
    const variables = one.variables.map((x, axis) =>
      stretched(x, (order) => `_stretch${order}${axis > 0 ? 'x2' : ''}`, STRETCHES),
    );
    const y = hasAmplitude(one) ? stretched(one.y, (order) => `_amplitude${order}`, 1) : one.y;
    return { ...one, variables, y, orders: SLOWEST.length };
  });
  return withAnalyticTerms({ ...problem, observables, parameters });
}

/**
 * The next terms of the series in t = (T - Tc)/Tc, each with a coefficient of order 1: t³ in the scaling field, and the
 * factor exp(a·t + b·t²) on an observable with a dimension, and exp(c·t) on x2. They grow with x, which the correction
 * terms are slow to do. There are none unless the prior of the field is ours.
 */
function withAnalyticTerms(problem: Problem): Problem {
  const critical = problem.quantities.get(problem.critical ?? '');
  const bend = problem.parameters.find(({ meaning }) => meaning === 'field')?.spread;
  if (!critical || !bend) return problem;
  const [t, parameters] = [binary(bend, '*', binary('T', '-', critical)), [...problem.parameters]];
  const times = (name: string, term: Expression): Expression => {
    const defaults = { role: 'other', search: [-1, 1], bounds: UNBOUNDED } as const;
    parameters.push({ ...defineParameter(name, defaults), spread: ANALYTIC });
    return binary(name, '*', term);
  };
  const square = binary(t, '*', t);
  const bent = binary('T', '+', times('_cubic', binary(binary(t, '/', bend), '*', square)));
  const observables = problem.observables.map((one) => {
    const variables = one.variables.map((x, axis) =>
      axis === 0 ? substitute(x, { T: bent }) : binary(x, '*', unary('exp', times(`_mixing${one.form.suffix}`, t))),
    );
    if (one.y.kind === 'name') return { ...one, variables };
    const series = binary(times(`_slope${one.form.suffix}`, t), '+', times(`_curve${one.form.suffix}`, square));
    return { ...one, variables, y: binary(one.y, '*', unary('exp', series)) };
  });
  return { ...problem, observables, parameters };
}

/** Whether this is the parameter of a correction, and the user has said nothing of its value. */
export function isOpen({ name, meaning, ranged }: Parameter, correction: Meaning, { prior }: PriorOptions): boolean {
  return meaning === correction && !ranged && !prior?.[name];
}

/** All of y at a typical point, in the units of a block's frame. */
function levelOf(block: Block, values: Values): number {
  const { y, points } = block;
  const share = binary(y, '*', binary(differentiate(residualFormulas(block).target, 'A'), '/', differentiate(y, 'A')));
  return median(evaluateAt(points, [share], values)[0].map(Math.abs).filter(Number.isFinite));
}

/** Gives a model the priors of any hypothesis. The bias of each output G is its level, and the rest its shape. */
export function priorsOf(model: Model, values: Values): (hypothesis: Hypothesis) => Model {
  const layouts = model.blocks.map((block) => ({
    ...createCurve(block.curve, outputCount(block)),
    level: levelOf(block, values),
  }));
  return ({ sizes: given, shape }) => {
    const sizes = given.map((size) => size || 1e-7);
    const parameters = model.parameters.map((one) =>
      one.term ? { ...one, spread: one.term.spread * sizes[one.term.order] } : one,
    );
    const blocks = model.blocks.map((block, k) => {
      const { featureCount, weightCount, level } = layouts[k];
      const termLevel = hasAmplitude(block) ? level * Math.min(shape, 1) : level;
      const [precision, units] = [[...block.prior.precision], featureCount - 1];
      let at = weightCount - outputCount(block) * featureCount;
      // The level of F is left free, or its prior would hold the levels of the corrections too.
      precision[at + units] = (10 * (1 + level)) ** -2;
      for (const size of sizes.slice(0, outputCount(block) - 1)) {
        at += featureCount;
        precision.fill(units / (shape * size) ** 2, at, at + units)[at + units] = (size * termLevel) ** -2;
      }
      return { ...block, prior: { ...block.prior, precision } };
    });
    return { ...model, parameters, blocks };
  };
}
