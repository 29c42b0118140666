// Where the estimates go with more iterations, another network, or slower corrections.
import { minimiseChi2, unlessFailed, type Fit } from '../fitting/polish.js';
import { sum } from '../numeric/statistics.js';
import { Objective } from '../scaling/objective.js';
import { hasCorrectionTerm } from '../scaling/problem.js';
import { growthRate } from '../scaling/scaled.js';
import { integrateNear, likelyHypotheses } from '../uncertainty/integrate.js';
import { componentsNear, mixture, probabilitiesOf } from '../uncertainty/laplace.js';
import type { Expansion } from '../uncertainty/posterior.js';
import { hypotheses, THETA, withAllCorrections } from '../uncertainty/priors.js';
import { fitAnother, fitGuide, isOmegaRequested, type Study } from '../uncertainty/study.js';

const FURTHER_ITERATIONS = 30;

/** Where a fit that ran out of iterations goes in some more. Null for any other. */
export function iterateFurther({ stop, model, vector }: Fit): Float64Array | null {
  return stop === 'iteration-limit' ? minimiseChi2(new Objective(model), vector, FURTHER_ITERATIONS).vector : null;
}

/** The mean of the parameters over the likely hypotheses, with the networks of the result and with one more. */
export interface OtherNetwork {
  readonly before: readonly number[];
  readonly after: readonly number[];
  /** How many networks the result has. */
  readonly networks: number;
}

export function tryOtherNetwork(study: Study, expansion: Expansion): OtherNetwork | null {
  const [{ fit, hypothesis, components, networks }, likely] = [expansion, likelyHypotheses(expansion)];
  if (!hypothesis || fit.model.blocks[0].curve.kind !== 'network') return null;
  const again = unlessFailed(() => componentsNear(fitAnother(study, fit, hypothesis), likely));
  const kept = components.filter((one) => one.hypothesis && likely.includes(one.hypothesis));
  return again?.length ? { before: mixture(kept).values, after: mixture(again).values, networks } : null;
}

/** How the data presses on the slow end of the prior on the corrections. */
export interface SlowestTerm {
  /** The probability that the slowest term has the largest size of its prior. */
  readonly chanceOfLargest: number;
  /** If that term is notable: half its exponent, and how much lower the deviance is with that. */
  readonly slower: { readonly omega: number; readonly gain: number } | null;
}

/** Null if there is no such term, or if its exponent is not ours. */
export function weighSlowestTerm(study: Study, { fit, hypothesis, components }: Expansion): SlowestTerm | null {
  if (!hypothesis || isOmegaRequested(study) || !hasCorrectionTerm(fit.problem)) return null;
  const chanceOfLargest = sum(
    probabilitiesOf(components).filter((_, k) => (components[k].hypothesis?.sizes[0] ?? 0) > 0.2),
  );
  if (chanceOfLargest > 0.5 || hypothesis.sizes[0] < 0.05) return { chanceOfLargest, slower: null };
  const used = fit.problem.observables.map(({ points }) => points);
  const uncorrected = study.problem.observables.map((one, k) => ({ ...one, points: used[k] }));
  const plain = { ...study.problem, observables: uncorrected };
  const { observables } = withAllCorrections(plain, study.options, fit.values, THETA / 2);
  const again = unlessFailed(() => integrateNear(fitGuide({ ...fit.problem, observables }, fit), hypotheses(false)));
  const omega = (THETA / 2) * growthRate(study.problem, fit.values);
  const slower = again && { omega, gain: mixture(components).deviance - mixture(again.components).deviance };
  return { chanceOfLargest, slower };
}
