import { sum } from '../../numeric/statistics.js';
import { assemble } from '../points/assemble.js';
import { hasMeans } from '../chains/means.js';
import { sourceName } from '../formats/bytes.js';
import type { ReadOptions } from '../options.js';
import { emptyAmong, emptyWarnings, planFiles, readUnit } from './read.js';
import { select, splitBy, type Group, type Selection } from '../points/select.js';
import type { Dataset } from '../series.js';
import type { Table } from '../table/table.js';

/** Whether a choice is a function of means, and not just a header that looks like one, as R and SQL write them. */
function asksForMeans({ columns = {} }: ReadOptions, tables: readonly Table[]): boolean {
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
  // Standard input can be read only once, so what is seen of it here is handed on.
  const [unit, ...others] = planFiles(paths, options);
  const files = [await readUnit(unit, options)];
  if (
    (options.discard ?? options.reweight ?? options.reweightPoints) !== undefined ||
    asksForMeans(options, files[0].tables)
  )
    return (await import('../chains/read.js')).readChains(paths, by, options, files[0]);
  for (const other of others) files.push(await readUnit(other, options));

  const tables = files.flatMap((file) => file.tables);
  const sources = [...paths.map(sourceName), ...files.flatMap((file) => file.sources)];
  const filled = tables.filter(({ count }) => count > 0);
  const [all, skipped] = [select(filled, options), emptyWarnings(emptyAmong(tables), filled.length)];
  const rowsGiven = sum(all.map(({ whole }) => whole.count));
  const build = (selections: readonly Selection[]): Dataset => {
    const { series, warnings, ...rest } = assemble(selections, options);
    return {
      ...rest,
      sources,
      series: series.map((one) => ({ ...one, rowsGiven })),
      warnings: [...skipped, ...warnings],
    };
  };
  const groups = by.length > 0 ? splitBy(all, by, options) : [{ by: {}, selections: all }];
  return groups.map((group) => ({ by: group.by, build: () => build(group.selections) }));
}
