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
  const choices = Object.values(columns).flat();
  return choices.some((choice) => hasMeans(choice) && !headers.includes(String(choice).trim()));
}

/** Reads files as tables or, if the options say so, as chains. With no columns `by`, there is just one group. */
export async function readGroups(paths: string[], by: string[], options: ReadOptions): Promise<Group[]> {
  // Standard input can be read only once, so what is seen of it here is handed on.
  const [unit, ...others] = planFiles(paths, options);
  const files = [await readUnit(unit, options)];
  const hasChainOption = (options.discard ?? options.reweight ?? options.reweightPoints) !== undefined;
  if (hasChainOption || asksForMeans(options, files[0].tables))
    return (await import('../chains/read.js')).readChains(paths, by, options, files[0]);
  for (const other of others) files.push(await readUnit(other, options));

  const tables = files.flatMap((file) => file.tables);
  const sources = [...paths.map(sourceName), ...files.flatMap((file) => file.sources)];
  const filled = tables.filter(({ count }) => count > 0);
  const [all, skipped] = [select(filled, options), emptyWarnings(emptyAmong(tables), filled.length)];
  const rowsGiven = sum(all.map(({ whole }) => whole.count));
  const build = (selections: readonly Selection[]): Dataset => {
    const dataset = assemble(selections, options);
    const series = dataset.series.map((one) => ({ ...one, rowsGiven }));
    return { ...dataset, sources, series, warnings: [...skipped, ...dataset.warnings] };
  };
  return splitBy(all, by, options).map((group) => ({ by: group.by, build: () => build(group.selections) }));
}
