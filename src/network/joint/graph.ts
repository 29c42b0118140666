import type * as tf from '@tensorflow/tfjs';
import { platform } from '../../base/platform.js';
import { shapeOf } from '../../numeric/curve.js';
import { namesIn, toExpression } from '../../numeric/formula/expression.js';
import { NetworkKernel } from '../../numeric/network-kernel.js';
import { gather, sum } from '../../numeric/statistics.js';
import { inputFormulas, outputCount, residualFormulas, type Block } from '../../scaling/model.js';
import type { Values } from '../../scaling/parameters.js';
import { applyNetworks, splitColumns } from '../network-graph.js';
import { applyLoss, tableTensors } from '../own-loss.js';
import { seenBy, type Batch, type Replica, type Setup } from './setup.js';
import { centreFormulas, evaluateOnTensors } from './tensor-formulas.js';

/** Makes tensors on the trainer's backend, and sees to it that they are freed in the end, and all else at once. */
export type Hold = <Made extends tf.TensorContainer>(make: () => Made) => Made;

/** A float32 matrix with these rows. */
export function matrixOf(rows: readonly ArrayLike<number>[]): tf.Tensor {
  const values = new Float32Array(rows.length * rows[0].length);
  rows.forEach((row, index) => values.set(row, index * row.length));
  return platform.loadTensorFlow().tensor(values, [rows.length, rows[0].length]);
}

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

/** The residuals [replicas, points] of one block, given the parameters' shifts from `start` and the block's weights. */
function residualGraph(
  start: Values,
  blocks: readonly Block[],
  hold: Hold,
): (shifts: ReadonlyMap<string, tf.Tensor>, weights: tf.Tensor) => tf.Tensor {
  const [block] = blocks;
  const { curve, points, mix } = block;
  if (curve.kind !== 'network') throw new Error(`a ${curve.kind} cannot be trained`);
  const kernel = new NetworkKernel(shapeOf(curve, outputCount(block)));
  const { target, spread } = residualFormulas(block);
  const formulas = [target, spread, mix ?? toExpression(0), ...inputFormulas(block)];
  const { expressions, columns } = centreFormulas(formulas, points, { A: 0, dA: 0, ...start });
  const constants = new Map(
    [...columns].map(([name, column]) => [name, hold(() => matrixOf(blocks.map(() => column)))]),
  );
  for (const name of ['A', 'dA'])
    constants.set(
      name,
      hold(() => matrixOf(blocks.map((one) => one.points.columns[name]))),
    );
  const used = namesIn(...expressions).filter((name) => !constants.has(name));

  return (shifts, weights) => {
    const named = new Map(constants);
    for (const [name, shift] of shifts) if (used.includes(name)) named.set(name, atEachPoint(shift, points.count));
    const [y, dy, amplitude, ...variables] = evaluateOnTensors(expressions, named);
    const outputs = applyNetworks(kernel, weights, platform.loadTensorFlow().stack(variables, 2));
    const [F, G] = mix ? outputs.unstack(2) : [outputs.squeeze([2])];
    return y.sub(mix ? F.add(G.mul(amplitude)) : F).div(dy);
  };
}

/** The loss of each replica, from the residuals [replicas, points] of a batch and the parameters [replicas, 1]. */
function lossOfResiduals(
  { loss, model }: Setup,
  batch: Batch,
  hold: Hold,
): (residuals: tf.Tensor, parameters: () => Map<string, tf.Tensor>) => tf.Tensor {
  if (!loss) return (residuals) => residuals.square().sum(1).mul(0.5);
  const counts = model.blocks.map(({ points }) => points.count);
  const places = batch.indices.flatMap((indices, k) => indices.map((i) => sum(counts.slice(0, k)) + i));
  const columns = Object.entries(loss.columns).map(([name, all]) => [name, gather(all, places)]);
  const table = hold(() => tableTensors({ columns: Object.fromEntries(columns), rows: gather(loss.rows, places) }));
  const signs = hold(() => matrixOf([gather(loss.signs, places)]));
  return (residuals, parametersOf) => {
    const all = parametersOf();
    const pulls = residuals.mul(signs);
    const losses = Array.from({ length: residuals.shape[0] }, (_, replica) => {
      const named = new Map([...all].map(([name, column]) => [name, column.slice(replica, 1).asScalar()]));
      const values = evaluateOnTensors([...loss.quantities.values()], named);
      const parameters = Object.fromEntries([...loss.quantities.keys()].map((name, j) => [name, values[j].asScalar()]));
      return applyLoss(loss.formula, { pulls: pulls.slice(replica, 1).as1D(), parameters, ...table });
    });
    return platform.loadTensorFlow().stack(losses);
  };
}

/**
 * The loss per point of a batch for each replica, as a function of Adam's position, which is [replicas, unknowns].
 * This is the whole model in operations of TensorFlow.js: the scaling formulas, the networks and the loss.
 */
export function lossGraph(
  setup: Setup,
  replicas: readonly Replica[],
  batch: Batch,
  floor: number,
  hold: Hold,
): (position: tf.Tensor) => tf.Tensor {
  const { model, units } = setup;
  const models = replicas.map((replica) => seenBy(replica, model, floor, batch));
  const start = Object.fromEntries(model.parameters.map(({ name }, j) => [name, replicas[0].start[j]]));
  const graphs = models[0].blocks.map(({ points }, k) =>
    points.count > 0
      ? residualGraph(
          start,
          models.map(({ blocks }) => blocks[k]),
          hold,
        )
      : null,
  );
  const lossOf = lossOfResiduals(setup, batch, hold);
  const offsets = units.map((_, j) =>
    hold(() => matrixOf(replicas.map((one) => [one.start[j] - replicas[0].start[j]]))),
  );
  const widths = [...units.map(() => 1), ...model.blocks.map(({ prior }) => prior.mean.length)];
  return (position) => {
    const pieces = splitColumns(position, widths);
    const shifts = new Map(model.parameters.map(({ name }, j) => [name, pieces[j].mul(units[j]).add(offsets[j])]));
    const [residuals, ...others] = graphs.flatMap((graph, k) =>
      graph ? [graph(shifts, pieces[units.length + k])] : [],
    );
    const parameters = (): Map<string, tf.Tensor> =>
      new Map([...shifts].map(([name, shift]) => [name, shift.add(start[name])]));
    return lossOf(others.length > 0 ? residuals.concat(others, 1) : residuals, parameters).mul(1 / batch.count);
  };
}
