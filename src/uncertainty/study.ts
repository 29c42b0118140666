import { reseeded, startOf, type NetworkChoice } from '../fitting/curves.js';
import { likeliestNetwork } from '../fitting/grain.js';
import { betterStart } from '../fitting/init.js';
import type { Loss } from '../fitting/loss.js';
import { forProblem, polish, type Fit } from '../fitting/polish.js';
import { createCurve } from '../numeric/curve.js';
import { outputCount, type Model } from '../scaling/model.js';
import { isConstrained, type CorrectionOptions, type PriorOptions, type ScalingOptions } from '../scaling/options.js';
import { completeValues, type Problem } from '../scaling/problem.js';
import { priorsOf, type Hypothesis } from './priors.js';

/** What all the corrected fits of one table share. */
export interface Study {
  /** Without corrections. */
  readonly problem: Problem;
  readonly network: NetworkChoice;
  readonly options: ScalingOptions & CorrectionOptions & PriorOptions;
  /** Null for least squares. */
  readonly loss: Loss | null;
  /** Awaited between fits, to show progress and to hear an abort. */
  readonly breathe: () => Promise<void>;
}

const ITERATIONS = 50;
/** The hidden weights creep on long after the parameters have settled, and the integral takes the last step itself. */
const TOLERANCE = 0.05;

/**
 * The evidence picks a network whose prior just suits F at these parameters. That prior would then hold the parameters
 * where they are, in directions that the data leaves open. So the weights of F get three times the room.
 */
function loosened(model: Model): Model {
  const blocks = model.blocks.map((block) => {
    const { weightCount, featureCount } = createCurve(block.curve, outputCount(block));
    const from = weightCount - outputCount(block) * featureCount;
    const precision = block.prior.precision.map((own, w) => (w >= from && w < from + featureCount ? own / 9 : own));
    return { ...block, prior: { ...block.prior, precision } };
  });
  return { ...model, blocks };
}

/**
 * Fits a problem that has its corrections, under one hypothesis about them, starting from an earlier fit. That fit's
 * frame and hidden layers are kept, unless a `network` is given: then the curves are framed afresh, for other points.
 */
export function fitUnder(
  study: Study,
  problem: Problem,
  hypothesis: Hypothesis,
  earlier: Pick<Fit, 'values' | 'model' | 'vector'>,
  network?: NetworkChoice,
): Fit {
  const values = completeValues(problem, earlier.values);
  const sized = (model: Model): Model => priorsOf(model, values)(hypothesis);
  if (network) {
    const model = loosened(likeliestNetwork(problem, network, values, sized));
    return polish(problem, model, betterStart(model, startOf(model, values), earlier), ITERATIONS, TOLERANCE);
  }
  const blocks = earlier.model.blocks.map((block, k) => ({
    ...block,
    x: problem.observables[k].x,
    y: problem.observables[k].y,
    x2: problem.observables[k].x2,
    mix: problem.observables[k].mix,
  }));
  const start = earlier.vector.map((value, i) => values[problem.parameters[i]?.name] ?? value);
  return polish(
    problem,
    sized(forProblem({ parameters: problem.parameters, blocks }, problem)),
    start,
    ITERATIONS,
    TOLERANCE,
  );
}

/** The same fit, as another seed would make it. */
export function fitReseeded({ problem, model, values }: Fit, seed: number): Fit {
  const other = reseeded(model, seed, values);
  return polish(problem, other, startOf(other, values), ITERATIONS, TOLERANCE);
}

/** Whether the user fixes omega, or wants it measured. */
export function isOmegaOwn({ options }: Study): boolean {
  return options.correction === 'on' || isConstrained(options, 'omega') || options.prior?.omega !== undefined;
}
