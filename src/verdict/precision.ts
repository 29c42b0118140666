// Checks that the fit has a hold on its parameters.
import { rounded, withError } from '../base/rounding.js';
import type { Warning } from '../base/warning.js';
import { descend, unlessFailed } from '../fitting/polish.js';
import { isHeld } from '../scaling/model.js';
import { Objective } from '../scaling/objective.js';
import { LEAST_OVERLAP } from '../scaling/overlap.js';
import type { Parameter } from '../scaling/parameters.js';
import { growthRate, overlapOf, sizeCount } from '../scaling/problem.js';
import { likelyHypotheses } from '../uncertainty/integrate.js';
import { mixture, posteriorsNear } from '../uncertainty/posterior.js';
import { fitAnother } from '../uncertainty/study.js';
import { warnIf, type Evidence } from './evidence.js';

function tolerableError({ name, role, search, ranged }: Parameter, value: number, rate: number): number {
  const [size, width] = [Math.abs(value), search[1] - search[0]];
  // The other parameters depend on omega far from linearly, so their errors hold only if its own is small.
  if (name === 'omega') return 0.5 * size;
  if (role === 'exponent') return 0.15 * (name === 'c1' || name === 'nu' ? size : Math.max(rate, size));
  return role === 'location' && !ranged ? 0.1 * width : Math.max(width, size);
}

export function undetermined({ fit, whole, estimates }: Evidence): Warning[] {
  const rate = growthRate(whole, fit.values);
  return fit.problem.parameters.flatMap((parameter): Warning[] => {
    const { name, search, bounds, ranged } = parameter;
    if (!(name in estimates) || (name === 'field' && !ranged)) return [];
    const { value, error } = estimates[name];
    const width = search[1] - search[0];
    const bound = bounds.find(
      (end) => Math.abs(value - end) <= Math.max(1e-6 * width, Math.min(0.1 * error, 1e-3 * width)),
    );
    if (bound !== undefined) {
      const remedy = ranged ? 'widen its range' : 'fix it, or give it a range';
      return [
        {
          code: 'on-bound',
          message: `${name} ended on its bound, ${rounded(bound, 6)}, so its value and error mean little; ${remedy}`,
        },
      ];
    }
    if (error <= tolerableError(parameter, value, rate)) return [];
    const remedy =
      name === 'omega'
        ? 'fix it, or leave out --correction on'
        : 'add larger sizes or more precise points, or fix a parameter that is known';
    const message = `the data does not pin down ${name} = ${withError(value, error)}; ${remedy}`;
    return [{ code: 'undetermined-parameter', message }];
  });
}

export function littleOverlap({ fit }: Evidence): Warning[] {
  const share = overlapOf(fit.problem, fit.values);
  const message = `only ${Math.round(100 * share)}% of the scaled points overlap another size, so little tests the collapse; sample each size over a similar range of x`;
  return share >= LEAST_OVERLAP ? [] : [{ code: 'little-overlap', message }];
}

/** A fit that ran out of iterations has settled if this many more steps move no parameter by this share of its error. */
const FURTHER = { steps: 30, share: 0.2 };

export function noConvergence({ fit, estimates, network }: Evidence): Warning[] {
  if (!network) return [];
  if (network.onlyAdam) {
    const far = fit.problem.parameters.filter(({ name }) => estimates[name].systematic > estimates[name].statistical);
    const message = `after ${fit.iterations} steps ${far.map(({ name }) => name).join(', ')} had not reached the minimum, and the distance left is given as systematic error; take more steps, lower --learning-rate, or leave out --optimizer adam`;
    return warnIf(far.length > 0, 'no-convergence', message);
  }
  if (fit.converged) return [];
  // The hidden weights may creep on long after the parameters have settled.
  const { vector } = descend(new Objective(fit.model), fit.vector, FURTHER.steps);
  const hasMoved = ({ name }: Parameter, j: number): boolean =>
    name in estimates && !(Math.abs(vector[j] - fit.vector[j]) < FURTHER.share * estimates[name].error);
  return warnIf(
    fit.problem.parameters.some(hasMoved),
    'no-convergence',
    'the fit was still moving when it ran out of iterations; give a start, or a narrower --window',
  );
}

export function fewSizes({ whole, network }: Evidence): Warning[] {
  if (!network || network.single) return [];
  return [
    ...warnIf(
      !network.integral,
      'no-variants',
      'no fit with corrections to scaling was possible, so the errors are statistical only; add points or sizes',
    ),
    ...warnIf(
      sizeCount(whole) < 3,
      'few-sizes',
      'two sizes cannot reveal corrections to scaling, so the errors rest on the prior alone; add a third size',
    ),
  ];
}

/** Weighs the same hypotheses again with another network. */
export function seedDependence({ fit, whole, estimates, network }: Evidence): Warning[] {
  if (!network?.integral || fit.model.blocks[0].curve.kind !== 'network') return [];
  const { study, nodes } = network.integral;
  const [{ hypothesis, parts, networks }, likely] = [nodes[0], likelyHypotheses(nodes[0])];
  const again = unlessFailed(() => posteriorsNear(fitAnother(study, fit, hypothesis), likely));
  if (!again?.length) return [];
  const [before, after] = [parts.filter((part) => likely.includes(part.hypothesis)), again].map(
    (own) => mixture(own).values,
  );
  // Two means of n networks differ by √(2/(n + 1)) of what one network differs from such a mean.
  const most = 0.5 * Math.sqrt((networks + 1) / 2);
  const j = whole.parameters.findIndex(({ name }, k) => Math.abs(after[k] - before[k]) > most * estimates[name].error);
  if (j < 0) return [];
  const { name } = whole.parameters[j];
  const [from, to] = [before[j], after[j]].map((value) => withError(value, estimates[name].error));
  const advice = fit.model.blocks.some(isHeld)
    ? 'so training has not found the surface; take more --steps, widen the last hidden layer, or leave out --features'
    : `so the points leave the curve too open; add points between them, or try --features ${2 * study.network.hidden[0]},1`;
  const message = `another network moves ${name} from ${from} to ${to}, ${advice}`;
  return [{ code: 'depends-on-seed', message }];
}
