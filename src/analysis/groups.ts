import { FitError, InputError } from '../base/errors.js';
import { Threads, type Task } from '../base/threads.js';
import { restoreData, type DataGroup } from '../data/critical-data.js';
import type { Dataset } from '../data/series.js';
import { analyze } from './analyze.js';
import type { AnalyzeOptions } from './options.js';
import { planOf } from './plan.js';
import type { Result } from './result.js';

/** The fit of one group. */
export interface GroupResult {
  /** The group's value in each of the columns that the rows were split by. */
  readonly by: DataGroup['by'];
  /** Null if the group could not be read or fitted. */
  readonly result: Result | null;
  /** Why it could not, or else null. */
  readonly error: string | null;
}

/** What `analyzeGroups` returns. Plain data; `--by NAME --json` prints all of it but each result's `model`. */
export interface GroupedResult {
  /** The version of this layout. */
  readonly format: 1;
  /** In the order of their values. */
  readonly groups: readonly GroupResult[];
}

interface Work {
  readonly groups: readonly (Omit<DataGroup, 'data'> & { readonly data: Dataset | null })[];
  readonly options: AnalyzeOptions;
}

async function fitGroup({ groups, options }: Work, index: number): Promise<GroupResult> {
  const { by, data, error } = groups[index];
  if (!data) return { by, result: null, error };
  try {
    return { by, result: await analyze(restoreData(data), options), error: null };
  } catch (thrown) {
    if (!(thrown instanceof InputError || thrown instanceof FitError)) throw thrown;
    return { by, result: null, error: thrown.message };
  }
}

export const GROUP_TASK: Task<Work, GroupResult> = { name: 'group', run: fitGroup };

/**
 * Fits each group of `CriticalData.groupsFromFile` as `analyze` would, side by side on threads. A group that fails has
 * an `error` in place of its `result`, and does not stop the others.
 */
export async function analyzeGroups(
  groups: readonly DataGroup[],
  options: AnalyzeOptions = {},
): Promise<GroupedResult> {
  const { signal, onProgress, ...plain } = options;
  const { options: settings, inference } = planOf(options);
  if (plain.shard || plain.resume || plain.onCheckpoint) {
    throw new InputError('a shard or a checkpoint belongs to one fit; choose one group with --where');
  }
  // A function cannot be sent to another thread, and a GPU serves one.
  const staysHere =
    Object.values(plain).some((value) => typeof value === 'function') ||
    ['cuda', 'webgpu'].includes(plain.backend ?? '');
  const abreast = staysHere ? 1 : Math.max(1, Math.min(settings.threads, groups.length));
  const each = { ...plain, threads: Math.floor(settings.threads / abreast) };
  const work: Work = { groups, options: each };
  const runHere = (_: Work, index: number): Promise<GroupResult> =>
    fitGroup({ groups, options: { ...each, signal } }, index);
  const threads = new Threads(abreast, signal);
  try {
    threads.expect((groups.length - 1) * (inference.milliseconds + (options.bootstrap ?? 0)));
    const report = (done: number, total: number): void => onProgress?.({ stage: 'variants', done, total });
    return { format: 1, groups: await threads.run({ ...GROUP_TASK, run: runHere }, work, groups.length, report) };
  } finally {
    threads.close();
  }
}
