import { checkWhole } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';

/** The fixed activations, in the order of assembly/activations.ts. */
export const ACTIVATIONS = ['sigmoid', 'tanh', 'relu', 'elu', 'softplus', 'swish'] as const;
/** The name of a built-in activation function. */
export type ActivationName = (typeof ACTIVATIONS)[number];

/**
 * The rational activation is (p3·z³ + p2·z² + p1·z + p0) / ((a·z + b)² + c² + RATIONAL_FLOOR).
 * Its denominator is positive for any a, b and c, so no training step can create a pole.
 */
export const RATIONAL_FLOOR = 1e-3;
/** p3, p2, p1, p0, a, b, c: the approximation to ReLU of Boullé, Nakatsukasa and Townsend (arXiv:2004.01902). */
export const RATIONAL_START = [1.1915, 1.5957, 0.5, 0.0218, Math.sqrt(2.383), 0, Math.sqrt(1 - RATIONAL_FLOOR)];

export interface NetworkShape {
  readonly inputs: number;
  /** The width of each layer. The last is the output, which has no activation. */
  readonly features: readonly number[];
  readonly activation: ActivationName | 'rational';
}

/** Where one layer lies in the flat vector of weights. */
export interface LayerLayout {
  readonly inputs: number;
  readonly units: number;
  /** The start of a units × (inputs + 1) matrix: for each unit, its weights and then its bias. */
  readonly offset: number;
  /** The start of the layer's seven rational coefficients, if it has any. */
  readonly rational: number | null;
}

export function layoutOf(shape: NetworkShape): { layers: LayerLayout[]; weightCount: number } {
  let weightCount = 0;
  const layers = shape.features.map((units, index): LayerLayout => {
    const inputs = index === 0 ? shape.inputs : shape.features[index - 1];
    const offset = weightCount;
    weightCount += units * (inputs + 1);
    const rational = shape.activation === 'rational' && index < shape.features.length - 1 ? weightCount : null;
    if (rational !== null) weightCount += RATIONAL_START.length;
    return { inputs, units, offset, rational };
  });
  return { layers, weightCount };
}

/** Refuses a shape that is malformed, or that has more than `mostWeights` weights. */
export function checkShape(shape: NetworkShape, mostWeights: number): void {
  checkWhole('the number of layers in features', shape.features.length, 1, LIMITS.networkLayers);
  for (const width of [shape.inputs, ...shape.features]) checkWhole('the width of a layer', width, 1, mostWeights);
  const { weightCount } = layoutOf(shape);
  if (weightCount > mostWeights) {
    throw new InputError(
      `features ${shape.features.join(',')} make ${weightCount} weights; the limit is ${mostWeights}`,
    );
  }
}
