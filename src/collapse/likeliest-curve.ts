import { InputError } from '../base/errors.js';
import { curveShape, startOf } from '../fitting/curves.js';
import type { Fit } from '../fitting/polish.js';
import { createCurve, inputCount, type CurveShape } from '../numeric/curve.js';
import { sum } from '../numeric/statistics.js';
import { framesOf, type Frame } from '../scaling/frame.js';
import { inputFormulas, outputCount, type Block, type Model, type Prior } from '../scaling/model.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import { evaluateAt } from '../scaling/points.js';

/** A kind of curve, with its knots or its degree if the user gave them. */
export interface Family {
  readonly kind: 'spline' | 'polynomial';
  readonly size?: number;
}

const SIZES = {
  spline: [2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 40],
  polynomial: [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 27, 33, 40],
};
/** In two variables: the most knots along each axis, and the highest total degree, that are tried. */
const LARGEST_SURFACE = { spline: 13, polynomial: 12 };
/** With more knots than `EVEN` along one axis, the other has `FEW`. */
const [EVEN, FEW] = [6, 4];
/** The search ends this many sizes past the best. A symmetric curve gains from every second one only. */
const PATIENCE = 3;
/** Where the curve spans [-1, 1]: the prior's standard deviation of F's slope, and of a correction that has no other prior. */
const SPREAD = { slope: 3, correction: 0.5 };

function priorOf(curve: CurveShape, outputs: number): Prior {
  const { featureCount, weightCount } = createCurve(curve, outputs);
  const shapes = featureCount - 1;
  const spreads = Array.from({ length: weightCount }, (_, w) => {
    if (w >= featureCount) return SPREAD.correction / Math.sqrt(shapes);
    return curve.kind === 'spline' && w < shapes ? SPREAD.slope / shapes ** (1 / inputCount(curve)) : 1;
  });
  return { mean: spreads.map(() => 0), precision: spreads.map((spread) => spread ** -2) };
}

/** -2 ln of the probability of the points of a model with one block, with the curve integrated out. */
function devianceOf(model: Model, values: Values): number {
  const [{ prior }] = model.blocks;
  const { chi2, occam } = new Objective(model).solveWithEvidence(startOf(model, values));
  return chi2 + occam - sum(prior.precision.map(Math.log));
}

/**
 * Gives each observable the spline or polynomial whose size has the most evidence at the parameters of an
 * earlier fit, with the errors widened to its scatter. `withPriors` puts the priors of the corrections on a model.
 * The curves run in the coordinates that a network would have.
 */
export function likeliestCurves(
  { problem, values, errorScale }: Pick<Fit, 'problem' | 'values' | 'errorScale'>,
  { kind, size: given }: Family,
  withPriors: (model: Model) => Model,
): { model: Model; vector: Float64Array } {
  const [{ parameters, penalties }, { series, correlations }] = [problem, problem.noise];
  const blocks = problem.observables.map((observable, index) => {
    const [{ variables, points }, isSurface] = [observable, observable.variables.length > 1];
    if (isSurface && (given ?? 0) > LARGEST_SURFACE[kind])
      throw new InputError(
        `a ${kind} of two variables can have a size of ${LARGEST_SURFACE[kind]} at most, not ${given}`,
      );
    const frames = framesOf(observable, parameters, values, { x: true, y: series[index].source !== 'uniform' });
    const blockOf = (size: number, frame: Frame, sparse = -1): Block => {
      const knots = variables.map((_, axis) => (axis === sparse ? FEW : size));
      const inputs = evaluateAt(points, inputFormulas({ variables, frame }), values);
      const choice = kind === 'spline' ? { kind, knots } : { kind, degree: size };
      const curve = { ...curveShape(choice, inputs), shapes: true };
      return { ...observable, frame, curve, prior: priorOf(curve, outputCount(observable)) };
    };
    if (given !== undefined && !isSurface) return blockOf(given, frames[0]);
    const groups = correlations.map((group) => ({ ...group, observables: group.observables.map((k) => k - index) }));
    const dA = points.columns.dA.map((error) => error * errorScale);
    const widened = { ...points, columns: { ...points.columns, dA } };
    const largest = Math.min(points.count / 2, isSurface ? LARGEST_SURFACE[kind] : Infinity);
    const sizes = given === undefined ? SIZES[kind].filter((size) => size <= largest) : [given];
    let best = { rank: 0, frame: frames[0], sparse: -1, deviance: Infinity };
    for (let rank = 0; rank < sizes.length && rank <= best.rank + PATIENCE; rank++) {
      const axes = isSurface && kind === 'spline' && given === undefined && sizes[rank] > EVEN ? [0, 1] : [-1];
      for (const [frame, sparse] of frames.flatMap((one) => axes.map((axis) => [one, axis] as const))) {
        const trial = { ...blockOf(sizes[rank], frame, sparse), points: widened };
        const deviance = devianceOf(withPriors({ parameters, blocks: [trial], correlations: groups }), values);
        if (deviance < best.deviance) best = { rank, frame, sparse, deviance };
      }
    }
    return blockOf(sizes[best.rank], best.frame, best.sparse);
  });
  const model = { parameters, blocks, penalties, correlations };
  return { model, vector: startOf(model, values) };
}
