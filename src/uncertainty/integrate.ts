// The integral over the corrections to scaling: one Gaussian for each hypothesis about them, weighed by its evidence.
import { FitError } from '../base/errors.js';
import { unlessFailed, type Fit } from '../fitting/polish.js';
import { withErrorsTimes } from '../scaling/noise/errors.js';
import type { Values } from '../scaling/parameters.js';
import { gaussianPenalty } from '../scaling/penalties.js';
import { hasCorrectionTerm, type Problem } from '../scaling/problem.js';
import { growthRate } from '../scaling/scaled.js';
import { componentsNear, mixture, probabilitiesOf, type Component } from './laplace.js';
import { errorFactors, hasHighChi2 } from './misses.js';
import type { Expansion } from './posterior.js';
import { FREE_THETA, GUIDE, hypotheses, isOpen, logNormalDeviance, type Hypothesis } from './priors.js';
import { fitGuide, fitReseeded, fitUnder, isOmegaRequested, type Study } from './study.js';

/** A hypothesis that is less likely than this, by a first look from the guide, is not looked at again. */
const NEGLIGIBLE = 1e-6;

/** Scales the errors to the scatter. A size whose errors were too small had dragged the fit, so it takes rounds. */
function matchScatter(stated: Fit): { problem: Problem; fit: Fit } {
  // Errors that were estimated from the scatter may be too large as well.
  const least = stated.problem.noise.series.some(({ source }) => source === 'given') ? 1 : 0.5;
  const bySize = hasHighChi2(stated);
  let [problem, fit, factors] = [stated.problem, stated, stated.pulls.map(() => 1)];
  for (let round = 0; round < (bySize ? 3 : 1); round++) {
    const more = errorFactors(fit, bySize);
    factors = factors.map((factor, i) => Math.max(least, factor * more[i]));
    problem = withErrorsTimes(stated.problem, (i) => factors[i]);
    if (bySize) fit = fitGuide(problem, fit);
  }
  return { problem, fit };
}

function shifted(components: readonly Component[], by: number): Component[] {
  return components.map((one) => ({ ...one, deviance: one.deviance + by }));
}

function weighNear(fit: Fit, among: readonly Hypothesis[]): ReturnType<typeof componentsNear> {
  const components = componentsNear(fit, among);
  if (components.length === 0) throw new FitError('the curvature of the fit is singular');
  return components;
}

function likeliestOf(components: ReturnType<typeof componentsNear>): Hypothesis {
  return components.reduce((best, one) => (one.deviance < best.deviance ? one : best)).hypothesis;
}

/** Whether a mixture puts a critical point or an exponent more than its error away from a fit. */
function liesAwayFrom({ model, vector }: Fit, components: readonly Component[]): boolean {
  const { values, covariance } = mixture(components);
  return model.parameters.some(
    ({ role, term }, j) => role !== 'other' && !term && (values[j] - vector[j]) ** 2 > covariance[j][j],
  );
}

/** Weighs the hypotheses near a fit, makes the fit again under the likeliest, and weighs them again near that. */
export function integrateNear(guide: Fit, all: readonly Hypothesis[]): Expansion {
  const first = weighNear(guide, all);
  const [hypothesis, weights] = [likeliestOf(first), probabilitiesOf(first)];
  const fit = fitUnder(hypothesis, guide.problem, guide);
  const worthWeighing = first.filter((_, k) => weights[k] > NEGLIGIBLE).map((one) => one.hypothesis);
  const components = weighNear(fit, worthWeighing);
  const rival = likeliestOf(components);
  if (rival === hypothesis || !liesAwayFrom(fit, components)) return { fit, hypothesis, components, networks: 1 };
  // Two peaks, and the linearised fit misjudges the far one. So they are weighed from both, and the evidences averaged.
  const fromRival = unlessFailed(() => weighNear(fitUnder(rival, guide.problem, fit), worthWeighing));
  const pooled = fromRival ? shifted([...components, ...fromRival], 2 * Math.LN2) : components;
  return { fit, hypothesis, components: pooled, networks: 1 };
}

/** The hypotheses that are worth weighing again with another network. */
export function likelyHypotheses({ components, networks }: Expansion): Hypothesis[] {
  const weights = probabilitiesOf(components);
  const likely = components.filter((_, k) => weights[k] > 1e-3 / networks);
  return [...new Set(likely.flatMap(({ hypothesis }) => hypothesis ?? []))];
}

/** The same integral as a mixture over all the networks of the study, with the probability that it had. */
async function overNetworks(study: Study, integral: Expansion): Promise<Expansion> {
  const [likely, sets] = [likelyHypotheses(integral), [integral.components]];
  for (let k = 1; k < study.networks; k++) {
    // Seeds beyond 2³² are none that a user gives. The first of them is kept for the check of the seed.
    const other = unlessFailed(() => fitReseeded(integral.fit, study.network.seed + (k + 1) * 2 ** 32));
    const components = other && other !== integral.fit ? componentsNear(other, likely) : [];
    if (components.length > 0) sets.push(components);
    await study.afterFit();
  }
  const share = mixture(integral.components).deviance + 2 * Math.log(sets.length);
  const components = sets.flatMap((set) => shifted(set, share - mixture(set).deviance));
  return { ...integral, components, networks: sets.length };
}

/** For each θ, the problem with omega held near it, and its deviance. Just the problem, if omega is not open. */
function overTheta(
  study: Study,
  problem: Problem,
  values: Values,
): { problem: Problem; values: Values; deviance: number }[] {
  if (!problem.parameters.some((one) => isOpen(one, 'omega', study.options))) return [{ problem, values, deviance: 0 }];
  return FREE_THETA.nodes.map((theta) => {
    const omega = theta * growthRate(study.problem, values);
    const penalties = [...problem.penalties, gaussianPenalty('omega', omega, FREE_THETA.width * omega)];
    // The prior around a larger θ is wider, which its normalisation makes up for.
    const deviance = logNormalDeviance(theta, FREE_THETA) + 2 * Math.log(theta);
    return { problem: { ...problem, penalties }, values: { ...values, omega }, deviance };
  });
}

/**
 * Finds the Gaussian of every hypothesis about the corrections, each with its probability: the evidence for it times
 * its prior. `stated` is a guiding fit under the stated errors, with any kind of curve. There is one integral, or one
 * for each θ if omega is measured; the likeliest is first.
 */
export async function integrate(study: Study, stated: Fit): Promise<Expansion[]> {
  const { problem, fit: matched } = matchScatter(stated);
  // Up to here every network was that of seed 0, so the seed reached the cuts only through the trained start.
  const guide = study.network.seed === 0 ? matched : fitReseeded(matched, study.network.seed);
  const all = hasCorrectionTerm(problem) ? hypotheses(isOmegaRequested(study)) : [GUIDE];
  const integrals: Expansion[] = [];
  for (const at of overTheta(study, problem, guide.values)) {
    const found = unlessFailed(() => integrateNear(fitGuide(at.problem, { ...guide, values: at.values }), all));
    if (found) integrals.push({ ...found, components: shifted(found.components, at.deviance) });
    await study.afterFit();
  }
  if (integrals.length === 0) throw new FitError('no fit with corrections to scaling was possible');
  integrals.sort((a, b) => mixture(a.components).deviance - mixture(b.components).deviance);
  return integrals.with(0, await overNetworks(study, integrals[0]));
}
