import { NetworkKernel } from './network-kernel.js';
import type { NetworkShape } from './network-shape.js';
import { polynomialShapes, splineShapes } from './shape-basis.js';
import { splineBasis, type Basis } from './spline.js';
import { dot, range } from './statistics.js';

/** A family of functions of one variable, or of two if it has `inputs` or `knots2`. With `shapes`, the weights are those of shape-basis.ts. */
export type CurveShape =
  | {
      readonly kind: 'network';
      readonly hidden: readonly number[];
      readonly activation: NetworkShape['activation'];
      readonly inputs?: 2;
    }
  | {
      readonly kind: 'spline';
      readonly knots: readonly number[];
      readonly knots2?: readonly number[];
      readonly shapes?: boolean;
    }
  | { readonly kind: 'polynomial'; readonly degree: number; readonly inputs?: 2; readonly shapes?: boolean };

export function inputCount(shape: CurveShape): number {
  return (shape.kind === 'spline' ? shape.knots2 : shape.inputs) ? 2 : 1;
}

/** A curve at some points. The methods and the layout of the arrays are those of NetworkPass. */
export interface CurvePass {
  outputs(): Float64Array;
  features(): Float64Array;
  backward(seeds: Float64Array): { weights: Float64Array; inputs: Float64Array };
  jacobian(seeds: Float64Array, rows: Float64Array): Float64Array;
}

/** One or more outputs, each a linear combination of the same features. Those coefficients are the last weights. */
export interface Curve {
  readonly weightCount: number;
  readonly featureCount: number;
  at(weights: Float64Array, inputs: Float64Array): CurvePass;
}

export function shapeOf(
  { hidden, activation, inputs }: Extract<CurveShape, { kind: 'network' }>,
  outputs: number,
): NetworkShape {
  return { inputs: inputs ?? 1, features: [...hidden, outputs], activation };
}

export function createCurve(shape: CurveShape, outputs: number): Curve {
  if (shape.kind === 'network') {
    const kernel = new NetworkKernel(shapeOf(shape, outputs));
    const featureCount = (shape.hidden.at(-1) ?? 1) + 1;
    return { weightCount: kernel.weightCount, featureCount, at: (weights, inputs) => kernel.at(weights, inputs) };
  }
  const along = (axis: number, points: Float64Array): Basis => {
    const basis =
      shape.kind === 'spline'
        ? splineBasis((axis > 0 && shape.knots2) || shape.knots, points)
        : chebyshevBasis(shape.degree, points);
    const toShapes = shape.kind === 'spline' ? splineShapes : polynomialShapes;
    return shape.shapes ? toShapes(basis, points.length) : basis;
  };
  const pairs = inputCount(shape) > 1 ? pairsOf(shape) : null;
  const featureCount = pairs?.length ?? (shape.kind === 'spline' ? shape.knots.length + 2 : shape.degree + 1);
  return {
    weightCount: outputs * featureCount,
    featureCount,
    at: (weights, inputs) => {
      if (!pairs) return basisPass(along(0, inputs), weights, outputs);
      const n = inputs.length / 2;
      const [first, second] = [0, 1].map((axis) => along(axis, inputs.subarray(axis * n, (axis + 1) * n)));
      return basisPass(productBasis(first, second, pairs, n), weights, outputs);
    },
  };
}

/** Which products of two functions of one variable make a surface: all for a spline, and up to a total degree for a polynomial. */
function pairsOf(shape: Exclude<CurveShape, { kind: 'network' }>): [number, number][] {
  const [rows, columns] =
    shape.kind === 'spline'
      ? [shape.knots, shape.knots2 ?? []].map(({ length }) => length + 2)
      : [shape.degree + 1, shape.degree + 1];
  // Among shapes the constant comes last, and so it does among their products.
  const degreeOf = (k: number): number => (shape.shapes ? (k + 1) % rows : k);
  const all = range(rows).flatMap((a) => range(columns).map((b): [number, number] => [a, b]));
  return all.filter(([a, b]) => shape.kind === 'spline' || degreeOf(a) + degreeOf(b) < rows);
}

/** Each row of its slopes holds those by the first variable, and then those by the second. */
function productBasis(first: Basis, second: Basis, pairs: readonly [number, number][], n: number): Basis {
  const [values, slopes] = [new Float64Array(pairs.length * n), new Float64Array(2 * pairs.length * n)];
  pairs.forEach(([a, b], k) => {
    for (let i = 0; i < n; i++) {
      values[k * n + i] = first.values[a * n + i] * second.values[b * n + i];
      slopes[2 * k * n + i] = first.slopes[a * n + i] * second.values[b * n + i];
      slopes[(2 * k + 1) * n + i] = first.values[a * n + i] * second.slopes[b * n + i];
    }
  });
  return { values, slopes };
}

function chebyshevBasis(degree: number, points: Float64Array): Basis {
  const n = points.length;
  const values = new Float64Array((degree + 1) * n).fill(1, 0, n);
  const slopes = new Float64Array(values.length);
  if (degree > 0) values.set(points, n);
  slopes.fill(1, n, 2 * n);
  for (let at = 2 * n; at < values.length; at++) {
    const twice = 2 * points[at % n];
    values[at] = twice * values[at - n] - values[at - 2 * n];
    slopes[at] = 2 * values[at - n] + twice * slopes[at - n] - slopes[at - 2 * n];
  }
  return { values, slopes };
}

/** For each output, Σ_k weights[output·m + k] · (row k of `features`), where there are m rows. */
export function combineFeatures(features: Float64Array, weights: Float64Array, outputs: number): Float64Array {
  const m = weights.length / outputs;
  const n = features.length / m;
  const out = new Float64Array(outputs * n);
  for (let w = 0; w < weights.length; w++) {
    const weight = weights[w];
    const to = Math.floor(w / m) * n;
    const from = (w % m) * n;
    for (let i = 0; i < n; i++) out[to + i] += weight * features[from + i];
  }
  return out;
}

function basisPass({ values, slopes }: Basis, weights: Float64Array, outputs: number): CurvePass {
  const m = weights.length / outputs;
  const n = values.length / m;
  const seedOf = (seeds: Float64Array, w: number): Float64Array => seeds.subarray(Math.floor(w / m) * n);
  const featureOf = (w: number): Float64Array => values.subarray((w % m) * n, ((w % m) + 1) * n);
  const inputGradient = (seeds: Float64Array): Float64Array => {
    const width = slopes.length / m;
    const gradient = new Float64Array(width);
    combineFeatures(slopes, weights, outputs).forEach(
      (slope, at) => (gradient[at % width] += seeds[Math.floor(at / width) * n + (at % n)] * slope),
    );
    return gradient;
  };
  return {
    outputs: () => combineFeatures(values, weights, outputs),
    features: () => values,
    backward: (seeds) => ({
      weights: weights.map((_, w) => dot(featureOf(w), seedOf(seeds, w))),
      inputs: inputGradient(seeds),
    }),
    jacobian: (seeds, rows) => {
      for (let w = 0; w < weights.length; w++) {
        const [feature, seed] = [featureOf(w), seedOf(seeds, w)];
        for (let i = 0; i < n; i++) rows[w * n + i] = feature[i] * seed[i];
      }
      return inputGradient(seeds);
    },
  };
}
