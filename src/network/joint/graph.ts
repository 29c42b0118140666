import type * as tf from '@tensorflow/tfjs';
import { platform } from '../../base/platform.js';
import { recordOf } from '../../base/records.js';
import { shapeOf } from '../../numeric/curve.js';
import { namesIn, toExpression } from '../../numeric/formula/expression.js';
import { NetworkKernel } from '../../numeric/network-kernel.js';
import { concatenated } from '../../numeric/statistics.js';
import { inputFormulas, outputCount, residualFormulas, type Block } from '../../scaling/model.js';
import type { Values } from '../../scaling/parameters.js';
import { toValues } from '../../scaling/problem.js';
import { applyNetworks, splitColumns } from '../network-graph.js';
import { checkScalar, tableTensors } from '../own-loss.js';
import { seenBy, type Batch, type Replica, type Setup, type TrainingLoss } from './setup.js';
import { centreFormulas, evaluateOnTensors } from './tensor-formulas.js';

/** Makes tensors on the trainer's backend, and sees to it that they are freed in the end, and all else at once. */
export type Hold = <Made extends tf.TensorContainer>(make: () => Made) => Made;

/** A float32 matrix with these rows. */
export function upload(hold: Hold, rows: readonly ArrayLike<number>[]): tf.Tensor {
  return hold(() =>
    platform.loadTensorFlow().tensor(new Float32Array(concatenated(rows)), [rows.length, rows[0].length]),
  );
}

type Named = ReadonlyMap<string, tf.Tensor>;

/**
 * Repeats a parameter for each point. A form may be flat but not analytic at T = Tc, where its derivative comes out
 * as 0·∞; such a point is left out of the parameter's gradient.
 */
function atEachPoint(parameter: tf.Tensor, count: number): tf.Tensor {
  const { customGrad, where, zerosLike } = platform.loadTensorFlow();
  return customGrad(() => ({
    value: parameter.tile([1, count]),
    gradFunc: (slopes) => where(slopes.isNaN(), zerosLike(slopes), slopes).sum(1, true),
  }))(parameter);
}

/** The residuals [replicas, points] of each replica's block, from the parameters' shifts from `start` and its weights. */
function residualGraph(
  blocks: readonly Block[],
  start: Values,
  hold: Hold,
): (shifts: Named, weights: tf.Tensor) => tf.Tensor {
  const [block] = blocks;
  const { curve, points, mix } = block;
  if (curve.kind !== 'network') throw new Error(`a ${curve.kind} cannot be trained`);
  const kernel = new NetworkKernel(shapeOf(curve, outputCount(block)));
  const { target, spread } = residualFormulas(block);
  const formulas = [target, spread, mix ?? toExpression(0), ...inputFormulas(block)];
  const { expressions, columns } = centreFormulas(formulas, points, { A: 0, dA: 0, ...start });
  const constants = new Map<string, tf.Tensor>();
  for (const name of ['A', 'dA', ...columns.keys()]) {
    const rows = blocks.map((one) => columns.get(name) ?? one.points.columns[name]);
    constants.set(name, upload(hold, rows));
  }
  const used = namesIn(...expressions);

  return (shifts, weights) => {
    const named = new Map(constants);
    for (const [name, shift] of shifts) if (used.includes(name)) named.set(name, atEachPoint(shift, points.count));
    const [y, dy, amplitude, ...variables] = evaluateOnTensors(expressions, named);
    const outputs = applyNetworks(kernel, weights, platform.loadTensorFlow().stack(variables, 2));
    const [F, G] = mix ? outputs.unstack(2) : [outputs.squeeze([2])];
    return y.sub(mix ? F.add(G.mul(amplitude)) : F).div(dy);
  };
}

/** A loss other than least squares for each replica, from its residuals and its parameters' shifts from `start`. */
function otherLoss(loss: TrainingLoss, start: Values, hold: Hold): (residuals: tf.Tensor, shifts: Named) => tf.Tensor {
  const [table, signs] = [hold(() => tableTensors(loss)), upload(hold, [loss.signs])];
  return (residuals, shifts) => {
    const pulls = residuals.mul(signs);
    const losses = Array.from({ length: residuals.shape[0] }, (_, replica) => {
      const named = new Map([...shifts].map(([name, shift]) => [name, shift.slice(replica, 1).add(start[name])]));
      const values = evaluateOnTensors([...loss.quantities.values()], named);
      const parameters = recordOf([...loss.quantities.keys()], (_, j) => values[j].asScalar());
      return checkScalar(loss.formula({ pulls: pulls.slice(replica, 1).as1D(), parameters, ...table }));
    });
    return platform.loadTensorFlow().stack(losses);
  };
}

/**
 * The loss per point of a batch for each replica, as a function of Adam's position, which is [replicas, unknowns].
 * This is the whole model in operations of TensorFlow.js: the scaling formulas, the networks and the loss.
 */
export function lossGraph(
  { model, units, loss }: Setup,
  replicas: readonly Replica[],
  batch: Batch,
  floor: number,
  hold: Hold,
): (position: tf.Tensor) => tf.Tensor {
  const models = replicas.map((replica) => seenBy(replica, model, floor, batch));
  const start = toValues(model, replicas[0].start);
  const graphs = batch.indices.map(({ length }, k) => {
    const blocks = models.map((one) => one.blocks[k]);
    return length > 0 ? residualGraph(blocks, start, hold) : null;
  });
  const lossOf = loss ? otherLoss(loss, start, hold) : (r: tf.Tensor) => r.square().sum(1).mul(0.5);
  const distances = units.map((_, j) => replicas.map((one) => [one.start[j] - replicas[0].start[j]]));
  const offsets = distances.map((rows) => upload(hold, rows));
  const widths = [...units.map(() => 1), ...model.blocks.map(({ prior }) => prior.mean.length)];
  return (position) => {
    const pieces = splitColumns(position, widths);
    const shifts = new Map(model.parameters.map(({ name }, j) => [name, pieces[j].mul(units[j]).add(offsets[j])]));
    const [first, ...others] = graphs.flatMap((graph, k) => (graph ? [graph(shifts, pieces[units.length + k])] : []));
    return lossOf(others.length > 0 ? first.concat(others, 1) : first, shifts).mul(1 / batch.count);
  };
}
