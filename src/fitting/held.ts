// Networks too wide to polish. Their inner layers stay as Adam left them, and a fit finishes the first and the last.
// With the first held too, the parameters would be pinned to wherever training had them, by many times their errors.
import { shapeOf } from '../numeric/curve.js';
import { layoutOf } from '../numeric/network-shape.js';
import { blockWeights, outputCount, type Block, type Model, type Prior } from '../scaling/model.js';
import type { NetworkChoice } from './curves.js';

/** With more inner weights than this, Adam on all the points beats a polish, whose time goes as their cube. */
const WIDE = 300;
/** The prior's standard deviation of F's last weights: as much room as the integral gives any other network. */
const SPREAD = 3;

/** The precision of the prior of a weight that is held. */
const PINNED = 1e24;

/** Where the weights between the first layer and the last begin and end. */
function innerRange(curve: Parameters<typeof shapeOf>[0]): [from: number, to: number] {
  const { layers } = layoutOf(shapeOf(curve, 1));
  return [layers[1].offset, layers[layers.length - 1].offset];
}

export function isWide(network: NetworkChoice): boolean {
  const [from, to] = innerRange(network);
  return to - from > WIDE;
}

/** The model with its inner layers held where `vector` has them, and its first layer's prior centred there. */
export function withInnerHeld(model: Model, vector: Float64Array): Model {
  const blocks = blockWeights(model, vector).map((weights, k): Block => {
    const block = model.blocks[k];
    const { curve, prior } = block;
    const [from, to] = curve.kind === 'network' ? innerRange(curve) : [0, 0];
    const mean = prior.mean.map((centre, w) => (w < to ? weights[w] : centre));
    const precision = [...prior.precision]
      .fill(PINNED, from, to)
      .fill(SPREAD ** -2, to, to + (mean.length - to) / outputCount(block));
    return { ...block, prior: { mean, precision }, held: [from, to] };
  });
  return { ...model, blocks };
}

/** The weights that a saved model held. It records them only in their prior. */
export function heldIn({ precision }: Prior): Block['held'] {
  return precision.includes(PINNED) ? [precision.indexOf(PINNED), precision.lastIndexOf(PINNED) + 1] : undefined;
}
