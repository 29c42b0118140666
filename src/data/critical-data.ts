import { InputError } from '../base/errors.js';
import type { Warning } from '../base/warning.js';
import type { ChainReport } from './chains/chain.js';
import { readGroups } from './sources/groups.js';
import * as memory from './sources/memory.js';
import type { DataColumns, DataFrameLike, DataLabels, DataMatrix, SizeColumns } from './sources/memory.js';
import type { ReadOptions, TableOptions } from './options.js';
import { distinctChains, seriesNames, type Dataset, type Series } from './series.js';
import { furtherScalesOf, makeTrainingData, scalesOf, type Scale, type TrainingData } from './training.js';

export type { Series };

/** The rows that have one value in some columns. */
export interface DataGroup {
  /** That value, by column. Null stands for a missing one. */
  readonly by: Readonly<Record<string, string | number | null>>;
  /** Null if the rows cannot be used. */
  readonly data: CriticalData | null;
  /** Why they cannot, or else null. */
  readonly error: string | null;
}

/** Data from its plain fields, which are all that reaches another thread. */
export let restoreData: (dataset: Dataset) => CriticalData;

/** An observable, or several, at several system sizes and temperatures. */
export class CriticalData {
  /** One for each observable. */
  readonly series!: readonly Series[];
  /** What the file calls L and T. Any text. */
  readonly labels!: { readonly L: string; readonly T: string };
  /** The files that were read. */
  readonly sources!: readonly string[];
  /** How they were read, in words: which columns were taken, and as how many observables. */
  readonly notes!: readonly string[];
  /** What reading had to skip or mend. */
  readonly warnings!: readonly Warning[];
  /** The Markov chains that the points were measured on, if any. */
  readonly chains!: readonly ChainReport[];
  #training: TrainingData | null = null;

  static {
    restoreData = (dataset) => new CriticalData(dataset);
  }

  private constructor(dataset: Dataset) {
    Object.assign(this, dataset);
  }

  /**
   * Reads a file, or several, in any of the layouts and formats of docs/input.md. `-` is standard input.
   * Files that hold one size each are one observable; files that each hold several sizes are one observable each.
   * With `mean`, `var` or `binder` in a column, `discard` or `reweight`, they are Markov chains: see docs/chains.md.
   */
  static async fromFile(paths: string | readonly string[], options: ReadOptions = {}): Promise<CriticalData> {
    const [{ build }] = await readGroups([paths].flat(), [], options);
    return new CriticalData(build());
  }

  /** Reads files as `fromFile` does, as one data set for each value of the column or columns `by`, in sorted order. */
  static async groupsFromFile(
    paths: string | readonly string[],
    by: string | readonly string[],
    options: ReadOptions = {},
  ): Promise<DataGroup[]> {
    const found = await readGroups([paths].flat(), [by].flat(), options);
    const groups = found.map(({ by: values, build }): DataGroup => {
      try {
        return { by: values, data: new CriticalData(build()), error: null };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { by: values, data: null, error: error.message };
      }
    });
    if (groups.some(({ data }) => data)) return groups;
    throw new InputError(groups[0]?.error ?? `--where ${options.where} keeps no rows`);
  }

  /** From columns in any order of rows. Without `dA`, rows that agree in all but A are raw samples, and are averaged. */
  static fromArrays<Columns extends DataColumns>(arrays: Columns & DataColumns, labels: DataLabels = {}): CriticalData {
    return new CriticalData(memory.fromArrays(arrays, labels));
  }

  /** From arrays for each size, which may each have their own temperatures. */
  static fromSizes(sizes: readonly SizeColumns[], labels: DataLabels = {}): CriticalData {
    return new CriticalData(memory.fromSizes(sizes, labels));
  }

  /** From a matrix with a row for each size, and its two axes. */
  static fromMatrix(matrix: DataMatrix, labels: DataLabels = {}): CriticalData {
    return new CriticalData(memory.fromMatrix(matrix, labels));
  }

  /** From a Danfo DataFrame, or anything with `columns` and `values`. Its columns are found as those of a file are. */
  static fromDataFrame(frame: DataFrameLike, options: TableOptions = {}): CriticalData {
    return new CriticalData(memory.fromDataFrame(frame, options));
  }

  /** Several observables for one fit. Each key names one: `M` gets the exponent `c2_M`. */
  static join(observables: Readonly<Record<string, CriticalData>>): CriticalData {
    const parts = Object.entries(observables);
    if (parts.length === 0) throw new InputError('there is nothing to join');
    const named = parts.flatMap(([key, { series }]) =>
      series.map((one) => ({
        ...one,
        name: series.length > 1 ? `${key}_${one.name}` : key,
        label: one.label === 'A' ? key : one.label,
      })),
    );
    const names = seriesNames(named.map(({ name }) => name));
    return new CriticalData({
      series: named.map((one, index) => ({ ...one, name: names[index] })),
      labels: parts[0][1].labels,
      sources: [...new Set(parts.flatMap(([, { sources }]) => sources))],
      notes: parts.flatMap(([, { notes }]) => notes),
      warnings: parts.flatMap(([, { warnings }]) => warnings),
      chains: distinctChains(parts.map(([, data]) => data)),
    });
  }

  /** One of several observables, by its name. */
  select(name: string): CriticalData {
    const series = this.series.find((one) => one.name === name);
    if (!series) throw new InputError(`there is no observable "${name}"; there are ${this.#names}`);
    return new CriticalData({ ...this, series: [{ ...series, name: 'A' }] });
  }

  /** Plain arrays, as `new DataFrame(...)` takes them. With several observables, the column `observable` names them. */
  toColumns(): Record<string, number[] | string[]> {
    return memory.plainColumns(this.series);
  }

  /** Normalised tensors, for a loss of your own. They are made on first use, and kept until `dispose`. */
  get trainingData(): TrainingData {
    return (this.#training ??= makeTrainingData(this.#only));
  }

  /** Between L and `trainingData.systemSize`. */
  get systemSizeScale(): Scale {
    return scalesOf(this.#only).L;
  }

  /** Between T and `trainingData.temperature`. */
  get temperatureScale(): Scale {
    return scalesOf(this.#only).T;
  }

  /** Between A and `trainingData.observable`. */
  get observableScale(): Scale {
    return scalesOf(this.#only).A;
  }

  /** Between a further column and `trainingData.columns[name]`. */
  columnScale(name: string): Scale {
    const scales = furtherScalesOf(this.#only);
    const scale = scales.get(name);
    if (scale) return scale;
    throw new InputError(`there is no further column "${name}"; there are ${[...scales.keys()].join(', ') || 'none'}`);
  }

  /** Frees the tensors of `trainingData`. The data itself stays usable. */
  dispose(): void {
    if (!this.#training) return;
    const { columns, ...others } = this.#training;
    for (const tensor of [...Object.values(others), ...Object.values(columns)]) tensor.dispose();
    this.#training = null;
  }

  get #names(): string {
    return this.series.map(({ name }) => name).join(', ');
  }

  get #only(): Series {
    if (this.series.length === 1) return this.series[0];
    throw new InputError(`tensors and scales belong to one observable; choose with select(name) among ${this.#names}`);
  }
}
