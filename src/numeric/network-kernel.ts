import {
  ACTIVATIONS,
  layoutOf,
  RATIONAL_FLOOR,
  RATIONAL_START,
  type LayerLayout,
  type NetworkShape,
} from './network-shape.js';
import { CHUNK, claimScratch, loadRows, padded, scratchOwnedBy, storeRows, transient, type Scratch } from './wasm.js';

type Numbers = Float32Array | Float64Array;

/** A layer, and where its rows lie in the scratch memory, in doubles past the weights. */
interface Layer extends LayerLayout {
  readonly input: number;
  readonly z: number;
  readonly slopes: number;
  readonly inverses: number;
  readonly seeds: number;
}

/**
 * A multilayer perceptron in doubles: values, gradients and Jacobian.
 * Every array of data holds one row for each input, output or weight, and in each row one number for each point.
 */
export class NetworkKernel {
  readonly weightCount: number;
  readonly layers: readonly Layer[];
  /** Where the weight gradient, the gradient at the inputs and some spare rows lie, and the room taken in all. */
  readonly places: { gradient: number; inputSeeds: number; spare: number; end: number };

  constructor(readonly shape: NetworkShape) {
    const { layers, weightCount } = layoutOf(shape);
    let end = 2 * padded(weightCount);
    const take = (rows: number): number => (end += rows * CHUNK) - rows * CHUNK;
    this.weightCount = weightCount;
    this.layers = layers.map((layer) => {
      const [z, slopes, inverses, seeds] = [0, 1, 2, 3].map(() => take(layer.units));
      return { ...layer, input: take(layer.inputs + 1), z, slopes, inverses, seeds };
    });
    const inputSeeds = take(shape.inputs);
    const spare = take(RATIONAL_START.length);
    this.places = { gradient: padded(weightCount), inputSeeds, spare, end };
  }

  /** The network with these weights at these points. Neither array may change while the pass is in use. */
  at(weights: Numbers, inputs: Numbers): NetworkPass {
    return new NetworkPass(this, weights, inputs);
  }
}

/** One evaluation of a network. Asking it for several things in a row runs the forward sweep only once. */
export class NetworkPass {
  private readonly count: number;
  private readonly last: Layer;
  /** The first point of the chunk whose forward sweep is in the scratch memory. */
  private resident = -1;

  constructor(
    private readonly network: NetworkKernel,
    private readonly weights: Numbers,
    private readonly inputs: Numbers,
  ) {
    this.count = inputs.length / network.shape.inputs;
    this.last = network.layers[network.layers.length - 1];
  }

  /** One row for each output. */
  outputs(): Float64Array {
    return this.read(this.last.z, this.last.units);
  }

  /** The rows that the last layer combines: its inputs, and a row of ones. */
  features(): Float64Array {
    return this.read(this.last.input, this.last.inputs + 1);
  }

  /** The gradient of Σ seeds·outputs, summed over the points for the weights, and point by point for the inputs. */
  backward(seeds: Numbers): { weights: Float64Array; inputs: Float64Array } {
    const { places, weightCount } = this.network;
    if (this.count === 0) return { weights: new Float64Array(weightCount), inputs: new Float64Array(0) };
    // The sums grow in the scratch memory, which this pass holds from here on.
    const { kernels, heap, first } = this.sweepForward(0, Math.min(CHUNK, this.count));
    const sums = first + places.gradient;
    heap.fill(0, sums, sums + weightCount);
    const inputs = this.sweepBack(seeds, (_scratch, layer, _from, count) => {
      const n = padded(count);
      const addDots = (left: number, right: number, offset: number, rows: number, columns: number): void =>
        kernels.dots(8 * (first + left), 8 * (first + right), 8 * (sums + offset), rows, columns, n, false);
      addDots(layer.seeds, layer.input, layer.offset, layer.units, layer.inputs + 1);
      const ones = layer.input + layer.inputs * n;
      if (layer.rational !== null) addDots(places.spare, ones, layer.rational, RATIONAL_START.length, 1);
    });
    const weights = transient(weightCount);
    weights.set(heap.subarray(sums, sums + weightCount));
    return { weights, inputs };
  }

  /** The same gradient with nothing summed: fills `rows`, one for each weight, and returns the rows of the inputs. */
  jacobian(seeds: Numbers, rows: Float64Array): Float64Array {
    const { spare } = this.network.places;
    const slab = (start: number, height: number): Float64Array =>
      rows.subarray(start * this.count, (start + height) * this.count);
    return this.sweepBack(seeds, ({ heap, first }, layer, from, count) => {
      const n = padded(count);
      if (layer.rational !== null) {
        storeRows(heap, first + spare, slab(layer.rational, RATIONAL_START.length), RATIONAL_START.length, from, count);
      }
      let to = layer.offset * this.count + from;
      for (let unit = 0; unit < layer.units; unit++) {
        for (let k = 0; k <= layer.inputs; k++, to += this.count) {
          const seed = first + layer.seeds + unit * n;
          const input = first + layer.input + k * n;
          for (let i = 0; i < count; i++) rows[to + i] = heap[seed + i] * heap[input + i];
        }
      }
    });
  }

  private read(place: number, rows: number): Float64Array {
    const out = transient(rows * this.count);
    for (let from = 0; from < this.count; from += CHUNK) {
      const count = Math.min(CHUNK, this.count - from);
      const { heap, first } = this.sweepForward(from, count);
      storeRows(heap, first + place, out, rows, from, count);
    }
    return out;
  }

  private sweepForward(from: number, count: number): Scratch {
    const { layers, places, shape } = this.network;
    const owned = scratchOwnedBy(this);
    if (owned && this.resident === from) return owned;
    const scratch = owned ?? claimScratch(places.end, this);
    const { kernels, heap, first } = scratch;
    const at = (place: number): number => 8 * (first + place);
    const n = padded(count);
    if (!owned) heap.set(this.weights, first);
    loadRows(heap, first + layers[0].input, this.inputs, shape.inputs, from, count);
    layers.forEach(({ inputs, units, offset, rational, input, z, slopes, inverses }, index) => {
      heap.fill(1, first + input + inputs * n, first + input + (inputs + 1) * n);
      kernels.multiply(at(offset), inputs + 1, 1, at(input), at(z), units, inputs + 1, n);
      if (index === layers.length - 1) return;
      const values = at(layers[index + 1].input);
      if (rational === null) {
        const kind = ACTIVATIONS.findIndex((name) => name === shape.activation);
        kernels.activate(kind, at(z), values, at(slopes), units * n);
      } else kernels.activateRational(at(rational), RATIONAL_FLOOR, at(z), values, at(slopes), at(inverses), units * n);
    });
    this.resident = from;
    return scratch;
  }

  /** Calls `collect` for each layer once its seeds are the gradient at z, and its rational rows are in `spare`. */
  private sweepBack(
    outputSeeds: Numbers,
    collect: (scratch: Scratch, layer: Layer, from: number, count: number) => void,
  ): Float64Array {
    const { layers, places, shape } = this.network;
    const inputGradient = transient(this.inputs.length);
    for (let from = 0; from < this.count; from += CHUNK) {
      const count = Math.min(CHUNK, this.count - from);
      const scratch = this.sweepForward(from, count);
      const { kernels, heap, first } = scratch;
      const at = (place: number): number => 8 * (first + place);
      const n = padded(count);
      loadRows(heap, first + this.last.seeds, outputSeeds, this.last.units, from, count);
      for (let index = layers.length - 1; index >= 0; index--) {
        const layer = layers[index];
        const { inputs, units, offset, rational, z, slopes, inverses, seeds } = layer;
        if (rational !== null) {
          const [values, out] = [at(layers[index + 1].input), at(places.spare)];
          kernels.rationalSensitivity(at(rational), at(z), values, at(inverses), at(slopes), at(seeds), out, units, n);
        } else if (layer !== this.last) kernels.product(at(seeds), at(slopes), at(seeds), units * n);
        collect(scratch, layer, from, count);
        const below = index > 0 ? layers[index - 1].seeds : places.inputSeeds;
        kernels.multiply(at(offset), 1, inputs + 1, at(seeds), at(below), inputs, units, n);
      }
      storeRows(heap, first + places.inputSeeds, inputGradient, shape.inputs, from, count);
    }
    return inputGradient;
  }
}
