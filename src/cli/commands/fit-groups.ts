import { analyzeGroups, type GroupResult } from '../../analysis/groups.js';
import type { AnalyzeOptions } from '../../analysis/options.js';
import { FitError, InputError } from '../../base/errors.js';
import type { DataGroup } from '../../data/critical-data.js';
import { writeAtomically } from '../../node/files.js';
import { isStream } from '../../node/output-paths.js';
import { groupsFigure } from '../../report/plot/estimate-figures.js';
import { toPlot } from '../../report/plot/plot.js';
import { formatGroups, groupName, groupWarnings, shownValue } from '../../report/text/groups.js';
import { toText } from '../../report/text/to-text.js';
import type { Origin } from '../../store/saved-model.js';
import { plotOptions } from '../args/plot-flags.js';
import { checkOutputs, plotJobs, resultJobs, writeEach, type FileFlags } from '../io/files.js';
import { interruptibly } from '../io/interrupt.js';
import { print, withoutModel, type OutputFlags } from '../io/output.js';

/** The plots of no kind show all groups. */
const sharedPlots = ({ plot = [] }: OutputFlags): { path: string }[] => plot.filter(({ kind }) => !kind);

/** What holds one fit is written for each group, with its values in the name: `fit.json` becomes `fit-eta=10.json`. */
function filesOfGroup(flags: OutputFlags, { by }: Pick<GroupResult, 'by'>): FileFlags {
  const tag = Object.entries(by).map(([name, value]) =>
    `-${name}=${shownValue(value)}`.replace(/[^\p{L}\p{N}=.+-]/gu, '_'),
  );
  const named = (path: string): string => {
    if (isStream(path)) throw new InputError(`--by writes a file for each group, so name a file in place of ${path}`);
    return path.replace(/(?:\.\w+)?$/, (extension) => tag.join('') + extension);
  };
  const [save, points, curve] = [flags.save, flags['export-points'], flags['export-curve']].map(
    (path) => path && named(path),
  );
  const plot = flags.plot?.filter(({ kind }) => kind).map(({ kind, path }) => ({ kind, path: named(path) }));
  return { ...flags, save, 'export-points': points, 'export-curve': curve, plot, report: undefined };
}

/** Refuses, before any work, files that could not be written. Two groups may not share a name. */
function checkGroupFiles(groups: readonly DataGroup[], flags: OutputFlags): void {
  const taken: string[] = [];
  for (const group of groups) {
    const files = filesOfGroup(flags, group);
    const plot = files.plot && [...sharedPlots(flags), ...files.plot];
    checkOutputs({ ...files, report: flags.report, plot }, group.data?.sources ?? []);
    const path = files.save ?? files['export-points'] ?? files['export-curve'] ?? files.plot?.[0]?.path;
    if (path && taken.includes(path.toLowerCase())) throw new InputError(`two groups would both write ${path}`);
    if (path) taken.push(path.toLowerCase());
  }
}

/** `fss fit --by`: fits each group, prints one table, and writes the files. It fails only if no group has a fit. */
export async function fitGroups(
  groups: readonly DataGroup[],
  options: AnalyzeOptions,
  flags: OutputFlags,
  origin: Origin,
): Promise<void> {
  checkGroupFiles(groups, flags);
  const grouped = await interruptibly({}, ({ signal, onProgress }) =>
    analyzeGroups(groups, { ...options, signal, onProgress }),
  );
  const fitted = grouped.groups.flatMap(({ by, result }) => (result ? [{ by, result }] : []));
  const warnings = groupWarnings(grouped);
  if (fitted.length === 0) throw new FitError(warnings.map(({ message }) => message).join('\n'));
  const details = flags.verbose
    ? fitted.map((group) => `${groupName(group)}\n${toText(group.result, { verbose: true, warnings: false })}`)
    : [];
  const plain = grouped.groups.map((group) => ({ ...group, result: group.result && withoutModel(group.result) }));
  print(warnings, flags.json ? { ...grouped, groups: plain } : [...details, formatGroups(grouped)].join('\n\n'));

  const report = async (path: string): Promise<void> => {
    const { renderGroupsPage } = await import('../../report/page/page.js');
    writeAtomically(path, await renderGroupsPage(grouped, origin, plotOptions(flags)));
  };
  await writeEach([
    ...fitted.flatMap((group) => resultJobs(group.result, origin, filesOfGroup(flags, group))),
    [flags.report, report],
    ...plotJobs({ ...flags, plot: sharedPlots(flags) }, (style) => toPlot(groupsFigure(grouped), style)),
  ]);
}
