import { readFile } from 'node:fs/promises';
import type { Warning } from '../base/warning.js';
import { gather } from '../numeric/statistics.js';

import type { Series } from './series.js';
import { makeTrainingData, scalesOf, type Scale, type TrainingData } from './training.js';

export type { Series };

/** An observable, or several, at several system sizes and temperatures. */
export class CriticalData {
  #training: TrainingData | null = null;

  private constructor(
    readonly series: readonly Series[],
    /** What the file calls L and T. Any text. */
    readonly labels: { readonly L: string; readonly T: string },
    /** The files that were read. */
    readonly sources: readonly string[],
    /** What reading had to skip or mend. */
    readonly warnings: readonly Warning[],
  ) {}

  static fromArrays(arrays: {
    L: ArrayLike<number>;
    T: ArrayLike<number>;
    A: ArrayLike<number>;
    dA?: ArrayLike<number>;
  }): CriticalData {
    const { L, T } = arrays;
    const order = Array.from(L, (_, row) => row).sort((a, b) => L[a] - L[b] || T[a] - T[b]);
    const columns = Object.fromEntries(Object.entries(arrays).map(([name, values]) => [name, gather(values, order)]));
    return new CriticalData(
      [{ name: 'A', label: 'A', count: order.length, columns, samples: null }],
      { L: 'L', T: 'T' },
      [],
      [],
    );
  }

  /** Reads a table of `L T A [dA]`. */
  static async fromFile(path: string): Promise<CriticalData> {
    const rows = (await readFile(path, 'utf8'))
      .split('\n')
      .filter((line) => /^\s*[\d.]/.test(line))
      .map((line) =>
        line
          .trim()
          .split(/[\s,]+/)
          .map(Number),
      );
    const [L, T, A, dA] = [0, 1, 2, 3].map((column) => rows.map((row) => row[column]));
    return CriticalData.fromArrays(rows[0].length > 3 ? { L, T, A, dA } : { L, T, A });
  }

  /** Normalised tensors, for a loss of your own. They are made on first use, and kept until `dispose`. */
  get trainingData(): TrainingData {
    return (this.#training ??= makeTrainingData(this.series[0]));
  }

  /** Between L and `trainingData.systemSize`. */
  get systemSizeScale(): Scale {
    return scalesOf(this.series[0]).L;
  }

  /** Between T and `trainingData.temperature`. */
  get temperatureScale(): Scale {
    return scalesOf(this.series[0]).T;
  }

  /** Between A and `trainingData.observable`. */
  get observableScale(): Scale {
    return scalesOf(this.series[0]).A;
  }

  /** Frees the tensors of `trainingData`. The data itself stays usable. */
  dispose(): void {
    for (const tensor of this.#training ? Object.values(this.#training) : []) tensor.dispose();
    this.#training = null;
  }
}
