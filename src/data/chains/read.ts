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
import { compareGroups, select, splitBy, type Group } from '../points/select.js';
import { groupBy, type Table } from '../table/table.js';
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

/** An InputError cannot cross threads, so its message does. */
type Outcome = { parts: Part[]; rows: number; sources: string[]; empty: string[] } | { error: string };

const MOST_GRID_POINTS = 1000;

function partsOf(tables: readonly Table[], { by, options }: Work): Part[] {
  const all = select(tables, options);
  const groups = by.length > 0 ? splitBy(all, by, options) : [{ by: {}, selections: all }];
  return groups.flatMap((group) =>
    group.selections
      .filter(({ table }) => table.count > 0)
      .map((selection): Part => {
        const { chains, means, roles, missing } = chainsIn(selection, options);
        if (chains.length > 2 && chains.every(({ operands }) => operands[0].length === 1))
          throw roles.lookup.refuse(
            `it holds no chain: each row has its own ${playing('L', roles.L)} and ${playing('T', roles.T)}`,
          );
        const observables = means.observables.map(({ label }) => `A = ${printable(label)}`);
        return {
          by: group.by,
          source: selection.table.source,
          note: [playing('L', roles.L), playing('T', roles.T), ...observables].join(', '),
          labels: { L: labelOf(roles.L, 'L'), T: labelOf(roles.T, 'T') },
          means,
          chains: chains.map((chain) => summariseChain(withoutRepeats(chain), means, options.discard)),
          missing: [selection.missing, missing],
          warnings: [...selection.table.warnings, ...roles.warnings],
        };
      }),
  );
}

async function summariseUnit(work: Work, index: number, known?: Read): Promise<Outcome> {
  try {
    const { tables, sources } = known ?? (await readUnit(work.units[index], work.options));
    const filled = tables.filter(({ count }) => count > 0);
    return {
      parts: partsOf(filled, work),
      rows: sum(filled.map(({ count }) => count)),
      sources,
      empty: emptyAmong(tables),
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { error: error.message };
  }
}

export const CHAIN_TASK: Task<Work, Outcome> = { name: 'chains', run: (work, index) => summariseUnit(work, index) };

function checkOptions({ columns = {}, per = 'shot', discard, reweight, reweightPoints }: ReadOptions): void {
  discardRule(discard);
  const idle = ['dA', 'sd', 'n', 'failures', 'shots'].find((role) => (columns[role] ?? 'none') !== 'none');
  if (idle) throw new InputError(`the errors of a chain come from its rows, so --columns takes no ${idle}`);
  if (per !== 'shot') throw new InputError('--per is for counts of failures, not for chains');
  if (reweightPoints === undefined) return;
  if (reweight === undefined) throw new InputError('--reweight-points has no effect without --reweight');
  checkWhole('--reweight-points', reweightPoints, 2, MOST_GRID_POINTS);
}

/** The chains in some files, for each value of the columns `by`. `first` is the first of them, if that has been read. */
export async function readChains(
  paths: readonly string[],
  by: readonly string[],
  { onProgress, ...options }: ReadOptions,
  first?: Read,
): Promise<Group[]> {
  checkOptions(options);
  const work = { units: planFiles(paths, options), by, options };
  const most = checkWhole('the number of threads', options.threads ?? platform.cores, 1, 1024);
  const threads = new Threads(paths.includes('-') ? 1 : most);
  const here: typeof CHAIN_TASK = {
    ...CHAIN_TASK,
    async run(_, index) {
      // This thread takes the first file, and most mistakes show in that.
      const outcome = await summariseUnit(work, index, index === 0 ? first : undefined);
      if (index === 0 && 'error' in outcome) throw new InputError(outcome.error);
      return outcome;
    },
  };
  const outcomes = await threads
    .run(here, work, work.units.length, (done, total) => onProgress?.({ stage: 'reading', done, total }))
    .finally(() => threads.close());

  const [parts, empty, sources] = [[] as Part[], [] as string[], paths.map(sourceName)];
  let rows = 0;
  for (const outcome of outcomes) {
    if ('error' in outcome) throw new InputError(outcome.error);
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
