import type * as tf from '@tensorflow/tfjs';
import { platform } from '../../base/platform.js';
import { inputFormulas, outputCount, residualFormulas, type Model } from '../../scaling/model.js';
import { networkGraph, splitColumns } from '../network-graph.js';
import { seenBy, type Batch, type Replica, type Setup } from './setup.js';
import { centreFormulas, evaluateOnTensors } from './tensor-formulas.js';

/** Makes a float32 matrix with these rows on the current backend, and sees to it that it is freed in the end. */
export type Upload = (rows: readonly ArrayLike<number>[]) => tf.Tensor;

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

/** Σ r² over one block of each replica's model, given the parameters' shifts from `start` and the block's weights. */
function blockGraph(
  { start }: Replica,
  models: readonly Model[],
  index: number,
  matrixOf: Upload,
): (shifts: tf.Tensor[], weights: tf.Tensor) => tf.Tensor {
  const { parameters, blocks } = models[0];
  const { curve, points, mix } = blocks[index];
  if (curve.kind !== 'network') throw new Error(`a ${curve.kind} cannot train on a GPU`);
  const variables = inputFormulas(blocks[index]);
  const shape = {
    inputs: variables.length,
    features: [...curve.hidden, outputCount({ mix })],
    activation: curve.activation,
  };
  const centre = { A: 0, dA: 0, ...Object.fromEntries(parameters.map(({ name }, j) => [name, start[j]])) };
  const { target, spread } = residualFormulas(blocks[index]);
  const { expressions, columns } = centreFormulas(
    [...variables, target, spread, ...(mix ? [mix] : [])],
    points,
    centre,
  );
  const observed = models.map((model) => model.blocks[index].points.columns);
  const constants = new Map([...columns].map(([name, column]) => [name, matrixOf([column])]));
  for (const name of ['A', 'dA'] as const) constants.set(name, matrixOf(observed.map((one) => one[name])));

  return (shifts, weights) => {
    const named = new Map(constants);
    parameters.forEach(({ name }, j) => named.set(name, atEachPoint(shifts[j], points.count)));
    const values = evaluateOnTensors(expressions, named);
    const [y, dy, amplitude] = values.slice(variables.length);
    const [x, x2] = variables.map((_, axis) => values[axis].broadcastTo([models.length, points.count]).expandDims(2));
    const inputs = x2 ? x.concat(x2, 2) : x;
    const outputs = networkGraph(shape, weights, inputs);
    const [F, G] = mix ? outputs.unstack(2) : [outputs.squeeze([2])];
    return y
      .sub(mix ? F.add(G.mul(amplitude)) : F)
      .div(dy)
      .square()
      .sum(1);
  };
}

/** The mean of r²/2 over a batch for each replica, as a function of Adam's position, which is [replicas, unknowns]. */
export function lossGraph(
  { model, units }: Setup,
  replicas: readonly Replica[],
  batch: Batch,
  floor: number,
  matrixOf: Upload,
): (position: tf.Tensor) => tf.Tensor {
  const { addN } = platform.loadTensorFlow();
  const models = replicas.map((replica) => seenBy(replica, model, floor, batch));
  const [{ blocks }] = models;
  const graphs = blocks.map(({ points }, index) =>
    points.count > 0 ? blockGraph(replicas[0], models, index, matrixOf) : null,
  );
  const scales = units.map((_, j) => ({
    unit: matrixOf([[units[j]]]),
    offset: matrixOf(replicas.map(({ start }) => [start[j] - replicas[0].start[j]])),
  }));
  const widths = [...units.map(() => 1), ...blocks.map(({ prior }) => prior.mean.length)];
  return (position) => {
    const pieces = splitColumns(position, widths);
    const shifts = scales.map(({ unit, offset }, j) => pieces[j].mul(unit).add(offset));
    const sums = graphs.flatMap((graph, index) => (graph ? [graph(shifts, pieces[units.length + index])] : []));
    return addN(sums).div(2 * batch.count);
  };
}
