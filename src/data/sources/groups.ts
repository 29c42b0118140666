import { sum } from '../../numeric/statistics.js';
import { assemble } from '../points/assemble.js';
import { hasMeans } from '../chains/means.js';
import { sourceName } from '../formats/bytes.js';
import type { ReadOptions } from '../options.js';
import { emptyAmong, emptyWarnings, planFiles, readFiles, readUnit } from './read.js';
import { select, splitBy, type GroupValues } from '../points/select.js';
import type { Dataset } from '../series.js';
import type { Table } from '../table/table.js';

/** The rows that have one value in some columns. `build` throws an InputError if they cannot be used. */
export interface Group {
  readonly by: GroupValues;
  readonly build: () => Dataset;
}

/** Whether a choice is a function of means, and not just a header that looks like one, as R and SQL write them. */
function asksForMeans({ columns = {} }: ReadOptions, tables: readonly Table[] = []): boolean {
  const headers = tables.flatMap((table) => table.columns.map(({ name }) => name));
  return Object.values(columns)
    .flat()
    .some((choice) => hasMeans(choice) && !headers.includes(String(choice).trim()));
}

/** Reads files as tables or, if the options say so, as chains. With no columns `by`, there is just one group. */
export async function readGroups(
  paths: readonly string[],
  by: readonly string[],
  options: ReadOptions,
): Promise<Group[]> {
  const areChains = (options.discard ?? options.reweight ?? options.reweightPoints) !== undefined;
  if (areChains || asksForMeans(options)) {
    // Standard input can be read only once, so what is seen of it here is handed on.
    const [unit] = planFiles(paths, options);
    const first = await readUnit(unit, options);
    if (areChains || asksForMeans(options, first.tables))
      return (await import('../chains/read.js')).readChains(paths, by, options, first);
    if (paths.length === 1)
      return ofTables({ ...first, sources: [sourceName(paths[0]), ...first.sources] }, by, options);
  }
  return ofTables(await readFiles(paths, options), by, options);
}

function ofTables(
  { tables, sources }: { tables: Table[]; sources: string[] },
  names: readonly string[],
  options: ReadOptions,
): Group[] {
  const filled = tables.filter(({ count }) => count > 0);
  const all = select(filled, options);
  const rowsGiven = sum(all.map(({ whole }) => whole.count));
  const skipped = emptyWarnings(emptyAmong(tables), filled.length);
  const groups = names.length > 0 ? splitBy(all, names, options) : [{ by: {}, selections: all }];
  return groups.map(({ by, selections }) => ({
    by,
    build: () => {
      const { series, warnings, ...rest } = assemble(selections, options);
      return {
        ...rest,
        sources,
        series: series.map((one) => ({ ...one, rowsGiven })),
        warnings: [...skipped, ...warnings],
      };
    },
  }));
}
