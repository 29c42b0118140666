import { recordOf } from '../base/records.js';
import { valueOf } from '../numeric/formula/expression.js';
import { quantiles, standardDeviation } from '../numeric/statistics.js';
import type { Values } from '../scaling/parameters.js';
import { toValues, type Problem } from '../scaling/problem.js';

/** Refits of resampled data. */
export interface Bootstrap {
  /** `samples` draws from the raw samples of each point; `parametric` adds Gaussian noise of the size of its error. */
  readonly kind: 'parametric' | 'samples';
  /** How many replicas were asked for, in all shards together. */
  readonly replicas: number;
  /** How many of those run here gave no fit. */
  readonly failed: number;
  /** For each quantity that is not fixed: the replicas' standard deviation, and their central intervals. */
  readonly parameters: Readonly<Record<string, BootstrapSummary>>;
}

/** The statistical spread of one quantity over the replicas. */
export interface BootstrapSummary {
  readonly error: number;
  /** Holds the central 68% of the replicas. */
  readonly interval68: readonly [number, number];
  /** Holds the central 95% of the replicas. */
  readonly interval95: readonly [number, number];
}

/** The quantities of a problem that are not fixed, at given values of its parameters. */
export function freeQuantities(problem: Problem, vector: readonly number[]): Values {
  const values = toValues(problem, vector);
  const free = [...problem.quantities].filter(([, expression]) => expression.kind !== 'number');
  return Object.fromEntries(free.map(([name, expression]) => [name, valueOf(expression, values)]));
}

/** Summarises the quantities that each replica gave. A replica that gave no fit is null. */
export function summariseReplicas(
  kind: Bootstrap['kind'],
  asked: number,
  replicas: readonly (Values | null)[],
): Bootstrap {
  const fitted = replicas.filter((values) => values !== null);
  const summary = (name: string): BootstrapSummary => {
    const sample = fitted.map((values) => values[name]);
    const [a, b, c, d] = quantiles(sample, [0.158655, 0.841345, 0.025, 0.975]);
    return { error: standardDeviation(sample), interval68: [a, b], interval95: [c, d] };
  };
  const names = fitted.length > 1 ? Object.keys(fitted[0]) : [];
  return { kind, replicas: asked, failed: replicas.length - fitted.length, parameters: recordOf(names, summary) };
}
