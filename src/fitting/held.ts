// Networks too wide to polish. Their hidden layers stay as Adam left them, and a fit finishes the rest.
import { hiddenCount, HELD, outputCount, type Block, type Model } from '../scaling/model.js';
import type { NetworkChoice } from './curves.js';

/** With more hidden weights than this, Adam on all the points is quicker than a polish, whose time goes as their cube. */
const WIDE = 300;
/** The prior's standard deviation of F's weights. Held units are nearly alike, so only large weights can shift the curve. */
const SPREAD = 300;

export function isWideSurface(network: NetworkChoice): boolean {
  return hiddenCount({ curve: { ...network, inputs: 2 }, mix: null }) > WIDE;
}

/** The model with its hidden layers held where they are in a vector of its unknowns. */
export function withHiddenHeld(model: Model, vector: Float64Array): Model {
  let at = model.parameters.length;
  const blocks = model.blocks.map((block): Block => {
    const [{ mean, precision }, hidden] = [block.prior, hiddenCount(block)];
    const [from, endOfF] = [(at += mean.length) - mean.length, hidden + (mean.length - hidden) / outputCount(block)];
    const prior = {
      mean: mean.map((own, w) => (w < hidden ? vector[from + w] : own)),
      precision: precision.map((own, w) => (w < hidden ? HELD : w < endOfF ? SPREAD ** -2 : own)),
    };
    return { ...block, prior };
  });
  return { ...model, blocks };
}
