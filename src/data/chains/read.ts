// Reads files of chains one at a time, on threads, and keeps only a summary of each.
import { checkWhole } from '../../base/check.js';
import { InputError } from '../../base/errors.js';
import { platform } from '../../base/platform.js';
import { Threads, type Task } from '../../base/threads.js';
import { printable } from '../../base/wording.js';
import { sum } from '../../numeric/statistics.js';
import { labelOf, playing } from '../points/assemble.js';
import { sourceName } from '../formats/bytes.js';
import type { ReadOptions } from '../options.js';
import { emptyAmong, emptyWarnings, planFiles, readUnit, type Unit } from '../sources/read.js';
import { compareGroups, select, splitBy, type Group, type Selection } from '../points/select.js';
import { groupBy } from '../table/table.js';
import { summariseChain } from './chain.js';
import { withoutRepeats } from './copies.js';
import { datasetOf, type Part } from './dataset.js';
import { chainsIn } from './split.js';
import { discardRule } from './thermalisation.js';

interface Work {
  readonly units: readonly Unit[];
  readonly by: readonly string[];
  readonly options: ReadOptions;
}

type Read = Awaited<ReturnType<typeof readUnit>>;

/** What is kept of one unit. */
type Summary = { parts: Part[]; rows: number; sources: string[]; empty: string[] };

const MOST_GRID_POINTS = 1000;

function partOf(selection: Selection, options: ReadOptions): Omit<Part, 'by'> {
  const { chains, means, roles, missing } = chainsIn(selection, options);
  const [L, T] = [playing('L', roles.L), playing('T', roles.T)];
  if (chains.length > 2 && chains.every(({ operands }) => operands[0].length === 1))
    throw roles.lookup.refuse(`it holds no chain: each row has its own ${L} and ${T}`);
  return {
    source: selection.table.source,
    note: [L, T, ...means.observables.map(({ label }) => `A = ${printable(label)}`)].join(', '),
    labels: { L: labelOf(roles.L, 'L'), T: labelOf(roles.T, 'T') },
    means,
    chains: chains.map((chain) => summariseChain(withoutRepeats(chain), means, options.discard)),
    missing: [selection.missing, missing],
    warnings: [...selection.table.warnings, ...roles.warnings],
  };
}

function summarise({ tables, sources }: Read, { by, options }: Work): Summary {
  const filled = tables.filter(({ count }) => count > 0);
  const all = select(filled, options).filter(({ table }) => table.count > 0);
  const groups = splitBy(all, by, options);
  const parts = groups.flatMap((group) => group.selections.map((one) => ({ by: group.by, ...partOf(one, options) })));
  return { parts, rows: sum(filled.map(({ count }) => count)), sources, empty: emptyAmong(tables) };
}

/** An InputError cannot cross threads, so its message does. */
export const CHAIN_TASK: Task<Work, Summary | string> = {
  name: 'chains',
  async run(work, index) {
    try {
      return summarise(await readUnit(work.units[index], work.options), work);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error.message;
    }
  },
};

function checkOptions({ columns = {}, per = 'shot', discard, reweight, reweightPoints }: ReadOptions): void {
  discardRule(discard);
  const idle = ['dA', 'sd', 'n', 'failures', 'shots'].find((role) => (columns[role] ?? 'none') !== 'none');
  if (idle) throw new InputError(`the errors of a chain come from its rows, so --columns takes no ${idle}`);
  if (per !== 'shot') throw new InputError('--per is for counts of failures, not for chains');
  if (reweightPoints === undefined) return;
  if (reweight === undefined) throw new InputError('--reweight-points has no effect without --reweight');
  checkWhole('--reweight-points', reweightPoints, 2, MOST_GRID_POINTS);
}

/** The chains in some files, for each value of the columns `by`. `first` is what the first of them holds. */
export async function readChains(
  paths: readonly string[],
  by: readonly string[],
  { onProgress, ...options }: ReadOptions,
  first: Read,
): Promise<Group[]> {
  checkOptions(options);
  const work = { units: planFiles(paths, options), by, options };
  const most = checkWhole('the number of threads', options.threads ?? platform.cores, 1, 1024);
  const threads = new Threads(paths.includes('-') ? 1 : most);
  // This thread takes the first file, and most mistakes show in that.
  const run: typeof CHAIN_TASK.run = (_, index) => (index === 0 ? summarise(first, work) : CHAIN_TASK.run(work, index));
  const report = (done: number, total: number): void => onProgress?.({ stage: 'reading', done, total });
  const running = threads.run({ ...CHAIN_TASK, run }, work, work.units.length, report);
  const outcomes = await running.finally(() => threads.close());

  const [parts, empty, sources] = [[] as Part[], [] as string[], paths.map(sourceName)];
  let rows = 0;
  for (const outcome of outcomes) {
    if (typeof outcome === 'string') throw new InputError(outcome);
    for (const part of outcome.parts)
      parts.push({ ...part, chains: part.chains.map((chain) => ({ ...chain, place: rows + chain.place })) });
    rows += outcome.rows;
    sources.push(...outcome.sources);
    empty.push(...outcome.empty);
  }
  const skipped = emptyWarnings(empty, rows);
  const groups = by.length > 0 ? [...groupBy(parts, (part) => JSON.stringify(part.by)).values()] : [parts];
  return groups
    .map((group) => ({ by: group[0]?.by ?? {}, build: () => ({ ...datasetOf(group, skipped, options), sources }) }))
    .sort(compareGroups);
}
