import { FitError } from '../base/errors.js';
import { unlessFailed, type Fit } from '../fitting/polish.js';
import { gaussianPenalty } from '../scaling/knowledge.js';
import type { Values } from '../scaling/parameters.js';
import { completeValues, growthRate, isSurface, type Problem } from '../scaling/problem.js';
import { withErrorsTimes } from '../scaling/weighting.js';
import { wholeCut } from './cuts.js';
import { errorFactors, isStrained } from './misses.js';
import { fitCut, narrow, type Step } from './narrowing.js';
import { findOddSizes, withoutSizes, type OddSizes } from './odd-sizes.js';
import { mixture, posteriorsNear, weightsOf, type Part } from './posterior.js';
import { FREE_THETA, GUIDE, hypotheses, isOpen, logNormalSurprise, type Hypothesis } from './priors.js';
import { fitReseeded, fitUnder, isOmegaOwn, type Study } from './study.js';

/** The posteriors near one fit, which was made under the likeliest of them. */
export interface Node {
  readonly fit: Fit;
  readonly hypothesis: Hypothesis;
  readonly parts: readonly Part[];
  /** How many networks those come from, each with the same weight. */
  readonly networks: number;
}

/** All that the integral over the corrections found. */
export interface Integral {
  readonly study: Study;
  readonly odd: OddSizes | null;
  /** The cut that was chosen, with the errors as they were stated. */
  readonly chosen: Step;
  /** One, or one for each θ if omega is measured. The likeliest is first. */
  readonly nodes: readonly Node[];
  /** The cuts that led to the chosen one, the widest first, and those that were tried beside them. */
  readonly wider: readonly Step[];
  readonly others: readonly Step[];
}

/** Scales the errors to the scatter. A size whose errors were too small had dragged the fit, so it takes a few rounds. */
function matchScatter(study: Study, step: Step): { problem: Problem; fit: Fit } {
  const areGiven = step.problem.observables.some(({ errors }) => errors === 'given');
  // Errors that were estimated from the scatter may be too large as well.
  const [least, bySize] = [areGiven ? 1 : 0.5, isStrained(step.fit)];
  let [{ problem, fit }, factors] = [step, step.fit.pulls.map(() => 1)];
  for (let round = 0; round < (bySize ? 3 : 1); round++) {
    const more = errorFactors(fit, bySize);
    factors = factors.map((factor, i) => Math.max(least, factor * more[i]));
    problem = withErrorsTimes(step.problem, factors);
    if (bySize) fit = fitUnder(study, problem, GUIDE, fit);
  }
  return { problem, fit };
}

/** A hypothesis that is less likely than this, by a first look from the guide, is not looked at again. */
const NEGLIGIBLE = 1e-6;

/** Weighs the hypotheses near a fit, makes the fit again under the likeliest, and weighs them again near that. */
export function integrateNear(study: Study, guide: Fit, all: readonly Hypothesis[], surprise = 0): Node {
  const first = posteriorsNear(guide, all);
  const weights = weightsOf(first);
  if (first.length === 0) throw new FitError('the curvature of the fit is singular');
  const { hypothesis } = first[weights.indexOf(Math.max(...weights))];
  const fit = fitUnder(study, guide.problem, hypothesis, guide);
  const parts = posteriorsNear(
    fit,
    first.filter((_, k) => weights[k] > NEGLIGIBLE).map((part) => part.hypothesis),
  );
  return {
    fit,
    hypothesis,
    parts: parts.map((part) => ({ ...part, surprise: part.surprise + surprise })),
    networks: 1,
  };
}

/** The hypotheses of a node that are worth weighing again with another network. */
export function likelyHypotheses({ parts, networks }: Node): Hypothesis[] {
  const weights = weightsOf(parts);
  return [...new Set(parts.filter((_, k) => weights[k] > 1e-3 / networks).map((part) => part.hypothesis))];
}

/** Networks that fit a surface equally well differ by a quarter of an error, as its points leave more between them open. */
const SURFACE_NETWORKS = 4;

/** The node as a mixture over several networks, with the probability that it had. */
async function overNetworks(study: Study, node: Node): Promise<Node> {
  const [likely, sets] = [likelyHypotheses(node), [node.parts]];
  for (let k = 1; k < SURFACE_NETWORKS; k++) {
    const other = unlessFailed(() => fitReseeded(node.fit, study.network.seed + (k + 1) * 2 ** 32));
    const parts = other && other !== node.fit ? posteriorsNear(other, likely) : [];
    if (parts.length > 0) sets.push(parts);
    await study.breathe();
  }
  const share = mixture(node.parts).surprise + 2 * Math.log(sets.length);
  const parts = sets.flatMap((set) => {
    const shift = share - mixture(set).surprise;
    return set.map((part) => ({ ...part, surprise: part.surprise + shift }));
  });
  return { ...node, parts, networks: sets.length };
}

/** For each θ, the problem with omega held near it, and the surprise of that. Just the problem, if omega is not open. */
function overTheta(
  study: Study,
  problem: Problem,
  values: Values,
): { problem: Problem; values: Values; surprise: number }[] {
  if (!isOpen(problem, study.problem, study.options, 'omega')) return [{ problem, values, surprise: 0 }];
  return FREE_THETA.nodes.map((theta) => {
    const omega = theta * growthRate(study.problem, values);
    const penalties = [...problem.penalties, gaussianPenalty('omega', omega, FREE_THETA.width * omega)];
    // The prior around a larger θ is wider, which its normalisation makes up for.
    const surprise = logNormalSurprise(theta, FREE_THETA) + 2 * Math.log(theta);
    return { problem: { ...problem, penalties }, values: { ...values, omega }, surprise };
  });
}

/**
 * Finds the posterior under every hypothesis about the corrections to scaling, each with its probability: the
 * evidence for it times its prior. Before that, wild points and odd sizes are set aside, the points are narrowed if the
 * corrections cannot follow them all, and the errors are matched to the scatter. Null if there is no corrected fit.
 */
export async function integrate(
  given: Study,
  trained: Pick<Fit, 'values' | 'model' | 'vector'>,
): Promise<Integral | null> {
  const fitWhole = (study: Study, values: Values): Step | null =>
    fitCut(study, wholeCut(study.problem, completeValues(study.problem, values)), { ...trained, values });
  const whole = fitWhole(given, trained.values);
  const odd = await findOddSizes(given, whole, trained);
  const study = odd ? { ...given, problem: withoutSizes(given.problem, odd.sizes) } : given;
  const first = odd ? fitWhole(study, odd.values) : whole;
  if (!first) return null;
  const { path, others } = await narrow(study, first);
  const chosen = path[path.length - 1];
  const nodes = await integrateOn(study, chosen);
  return nodes.length > 0 ? { study, odd, chosen, nodes, wider: path.slice(0, -1), others } : null;
}

/** The integral on the points of one step, with that step's kind of curve. The likeliest node is first. */
export async function integrateOn(study: Study, chosen: Step): Promise<Node[]> {
  const { problem, fit: matched } = matchScatter(study, chosen);
  // Up to here every network was that of seed 0, so the seed reached the cuts only through the trained start.
  const guide = study.network.seed === 0 ? matched : fitReseeded(matched, study.network.seed);
  const hasTerm = problem.observables.some(({ mix }) => mix);
  const all = hasTerm ? hypotheses(isOmegaOwn(study)) : [GUIDE];
  const nodes: Node[] = [];
  for (const at of overTheta(study, problem, guide.values)) {
    const node = unlessFailed(() =>
      integrateNear(study, fitUnder(study, at.problem, GUIDE, { ...guide, values: at.values }), all, at.surprise),
    );
    if (node?.parts.length) nodes.push(node);
    await study.breathe();
  }
  nodes.sort((a, b) => mixture(a.parts).surprise - mixture(b.parts).surprise);
  return nodes.length > 0 && isSurface(problem) ? nodes.with(0, await overNetworks(study, nodes[0])) : nodes;
}
