import type { Warning } from '../base/warning.js';
import { gather } from '../numeric/statistics.js';

/** The rows of one observable, sorted by L, then T, so that the order of a file never changes a result. */
export interface Series {
  /** A name that can be part of a parameter's name. `A` when there is only one observable. */
  readonly name: string;
  /** What the file calls the observable, for the axes of plots. Any text. */
  readonly label: string;
  readonly count: number;
  /** `L`, `T` and `A`; `dA` if the file has errors; and any other numeric column, under its header. */
  readonly columns: Readonly<Record<string, Float64Array>>;
  /** For each row, the raw samples that it is the mean of, if the file held raw samples. */
  readonly samples: readonly Float64Array[] | null;
}

/** An observable, or several, at several system sizes and temperatures. */
export class CriticalData {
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
}
