import type { Expression } from '../../numeric/formula/expression.js';
import { seededRandom } from '../../numeric/random.js';
import { clamp, gather, range, sum } from '../../numeric/statistics.js';
import { residualFormulas, type Model } from '../../scaling/model.js';
import { evaluateAt, takePoints } from '../../scaling/points.js';
import { toValues } from '../../scaling/problem.js';
import type { LearningRates } from '../adam.js';
import type { Snapshot } from '../loop.js';
import type { LossFunction, LossTable } from '../own-loss.js';
import type { Span } from './schedule.js';

/** One of the fits that train side by side. */
export interface Replica {
  /** The parameters, in the user's units, and then the weights: the layout of `Objective`. */
  readonly start: Float64Array;
  /** For each block, the column that replaces its A. */
  readonly A?: readonly Float64Array[];
}

/** The points that one step sees. */
export interface Batch {
  readonly count: number;
  /** For each block, where its points are in the whole model. */
  readonly indices: readonly (readonly number[])[];
}

/** A loss other than least squares, with what it is told of the model's points. It needs them all in one batch. */
export interface TrainingLoss extends LossTable {
  readonly formula: LossFunction;
  /** Each reported quantity, in terms of the parameters. */
  readonly quantities: ReadonlyMap<string, Expression>;
  /** What makes each residual a pull: 1 where y rises with A, and -1 where it falls. */
  readonly signs: readonly number[];
}

/**
 * What stays the same throughout a training. Adam's position holds the weights as they are, and each parameter as
 * (value - start) / unit, which is small and so keeps its digits in a float32 variable.
 */
export interface Setup {
  readonly model: Model;
  /** Null for least squares. */
  readonly loss: TrainingLoss | null;
  /** Step s sees batch s modulo their number. */
  readonly batches: readonly Batch[];
  readonly units: readonly number[];
  /** One for each unknown. */
  readonly rates: Float64Array;
  /** The history has every step that is a multiple of this. */
  readonly stride: number;
}

/** Adam's position before some step. */
export interface Sample {
  readonly step: number;
  readonly position: ArrayLike<number>;
}

/** A replica after a span. Its `values` are Adam's position, first moment and second moment. */
export interface Advanced extends Snapshot {
  /** Of the first replica of its chunk, in that span. */
  readonly samples?: Sample[];
}

/** A way to take Adam's steps. */
export interface Trainer {
  /** How many steps and replicas one call of `advance` should get. */
  readonly blockSteps: number;
  readonly chunkReplicas: number;
  /** Leaves no tensor behind. */
  advance(
    replicas: Replica[],
    before: Snapshot['values'][],
    span: Span,
    listen: () => Promise<void>,
  ): Promise<Advanced[]>;
}

const HISTORY_LENGTH = 500;

/** Deals the points, shuffled, into batches of at most about `batchSize`. Each gets its share of every block. */
export function dealBatches(model: Model, batchSize: number, seed: number): Batch[] {
  const total = sum(model.blocks.map(({ points }) => points.count));
  const batchCount = Math.max(1, Math.ceil(total / batchSize));
  const dealt = Array.from({ length: batchCount }, () => model.blocks.map((): number[] => []));
  let next = 0;
  model.blocks.forEach(({ points }, block) => {
    const random = seededRandom(seed, 'batches', block);
    const owners = range(points.count).map(() => next++ % batchCount);
    for (let i = points.count - 1; i > 0 && batchCount > 1; i--) {
      const other = random.index(i + 1);
      [owners[i], owners[other]] = [owners[other], owners[i]];
    }
    owners.forEach((owner, point) => dealt[owner][block].push(point));
  });
  return dealt.map((indices) => ({ count: sum(indices.map(({ length }) => length)), indices }));
}

/** The model on the points of one batch. */
export function modelOf(model: Model, { indices }: Batch): Model {
  const blocks = model.blocks.map((block, k) => ({ ...block, points: takePoints(block.points, indices[k]) }));
  return { ...model, blocks };
}

export function setUpTraining(
  model: Model,
  options: { steps: number; learningRate: LearningRates; batchSize: number; seed: number; loss?: TrainingLoss | null },
): Setup {
  const { parameters, blocks } = model;
  const size = parameters.length + sum(blocks.map(({ prior }) => prior.mean.length));
  return {
    model,
    loss: options.loss ?? null,
    batches: dealBatches(model, options.batchSize, options.seed),
    units: parameters.map(({ search }) => search[1] - search[0]),
    rates: new Float64Array(size)
      .fill(options.learningRate.network)
      .fill(options.learningRate.critical, 0, parameters.length),
    stride: Math.max(1, Math.ceil(options.steps / HISTORY_LENGTH)),
  };
}

/** The cost of one step of one replica, in points times weights. The CPU does about 10^9 of them in a second. */
export function stepWork({ model, batches: [{ indices }] }: Setup): number {
  return sum(model.blocks.map(({ prior }, k) => indices[k].length * prior.mean.length));
}

/** The model as one replica sees it in one batch, or whole, with the errors widened by `floor`. */
export function seenBy(replica: Replica, whole: Model, floor: number, batch?: Batch): Model {
  const model = batch ? modelOf(whole, batch) : whole;
  const values = toValues(model, replica.start);
  const blocks = model.blocks.map((block, k) => {
    const { columns } = block.points;
    const [spread] = evaluateAt(block.points, [residualFormulas(block).spread], values);
    const A = replica.A ? (batch ? gather(replica.A[k], batch.indices[k]) : replica.A[k]) : columns.A;
    const dA = columns.dA.map((error, i) => error * Math.sqrt(1 + (floor / spread[i]) ** 2));
    return { ...block, points: { ...block.points, columns: { ...columns, A, dA } } };
  });
  return { ...model, blocks };
}

/** A position in the layout of the replica's start. */
export function vectorAt({ model, units }: Setup, { start }: Replica, position: ArrayLike<number>): Float64Array {
  const vector = new Float64Array(position);
  model.parameters.forEach(({ bounds }, j) => (vector[j] = clamp(start[j] + units[j] * position[j], ...bounds)));
  return vector;
}

/** The lowest (side 0) or highest (side 1) position of each unknown, within the range of float32. */
export function positionBounds({ model, units, rates }: Setup, { start }: Replica, side: 0 | 1): Float64Array {
  const bounds = model.parameters.map(({ bounds }, j) => (bounds[side] - start[j]) / units[j]);
  return rates.map((_, j) => clamp(bounds[j] ?? (side ? Infinity : -Infinity), -3e38, 3e38));
}
