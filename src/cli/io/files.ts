import { FitError, InputError } from '../../base/errors.js';
import { grouped, textOption } from '../../base/options.js';
import { writeAtomically } from '../../node/files.js';
import { FILE_KINDS } from '../../node/file-kinds.js';
import { checkOutputPaths, type Output } from '../../node/output-paths.js';
import { checkFonts } from '../../node/png.js';
import { checkStyle, plotFormat, type PlotKind, type PlotStyle } from '../../report/plot/options.js';
import { plot, type Plot } from '../../report/plot/plot.js';
import { resultsOf, type Subject } from '../../report/subject.js';
import type { Origin } from '../../store/saved-model.js';
import { refuseIdle, type FlagValues } from '../args/command.js';
import { PARAMETER_PLOTS, plotFlags, plotOptions } from '../args/plot-flags.js';

export const exportFlags = grouped('Output:', {
  'export-points': textOption('FILE.csv: every point, scaled'),
  'export-curve': textOption('FILE.csv: the fitted curve and its band'),
});

/** The flags that ask for files. `Kind` is what the command can plot. */
export type FileFlags<Kind = PlotKind> = FlagValues<typeof exportFlags & Omit<typeof plotFlags, 'plot'>> & {
  readonly plot?: readonly { kind?: Kind; path: string }[];
  readonly report?: string;
  readonly save?: string;
};

/** A file that may have been asked for, and what writes it. */
type Job = readonly [path: string | undefined, write: (path: string) => unknown];

/**
 * Refuses plots that could not be drawn, and outputs that could not be written or that would replace one of `inputs` or
 * a file of another kind. Call it before any work; a file that is read later counts as an input too.
 */
export function checkFiles(flags: FileFlags<string>, inputs: readonly string[], outputs: Partial<Output>[]): void {
  const plots = (flags.plot ?? []).map(({ path }) => path);
  checkOutputPaths([...outputs.filter((one): one is Output => one.path !== undefined), ...plots], inputs);
  // The page takes only the palette and the markers.
  const ofPage = flags.report === undefined ? [] : ['plot-palette', 'plot-markers'];
  const ofPlots = Object.keys(flags).filter((name) => name.startsWith('plot-') && !ofPage.includes(name));
  if (!flags.plot) refuseIdle(flags, ofPlots, 'without --plot FILE.svg');
  checkStyle(plotOptions(flags));
  if (plots.map(plotFormat).includes('png')) checkFonts();
}

/** The same for the files of a fit. `others` are what the command writes by itself. */
export function checkOutputs(flags: FileFlags, inputs: readonly string[], ...others: Partial<Output>[]): void {
  checkFiles(flags, inputs, [
    { path: flags.save, kind: FILE_KINDS.model },
    { path: flags['export-points'], kind: FILE_KINDS.points },
    { path: flags['export-curve'], kind: FILE_KINDS.curve },
    { path: flags.report, kind: FILE_KINDS.report },
    ...others,
  ]);
  const kinds = (flags.plot ?? []).flatMap(({ kind }) => kind ?? []);
  if (flags['plot-levels'] !== undefined && !kinds.includes('contour'))
    throw new InputError('--plot-levels needs --plot contour=FILE');
  if (flags['plot-parameters'] && !kinds.some((kind) => PARAMETER_PLOTS.includes(kind)))
    throw new InputError(
      `--plot-parameters needs --plot KIND=FILE with one of the kinds ${PARAMETER_PLOTS.join(', ')}`,
    );
}

export function plotJobs<Kind>(
  flags: FileFlags<Kind>,
  draw: (options: PlotStyle & { kind?: Kind }) => Promise<Plot>,
): Job[] {
  return (flags.plot ?? []).map(({ kind, path }) => [
    path,
    async () => (await draw({ ...plotOptions(flags), kind })).save(path),
  ]);
}

/** The files of a result or comparison. The model comes first, since it can make the rest. */
export function resultJobs(subject: Subject, origin: Origin, flags: FileFlags): Job[] {
  const [result] = resultsOf(subject);
  const save = async (path: string): Promise<void> =>
    (await import('../../store/saved-model.js')).writeSavedModel(path, { ...origin, result });
  const exported = (table: 'points' | 'curve') => async (path: string) =>
    writeAtomically(path, (await import('../../report/export/rows.js')).toCsv(result, table));
  const report = async (path: string): Promise<void> => {
    const { renderPage } = await import('../../report/page/page.js');
    writeAtomically(path, await renderPage(subject, origin, plotOptions(flags)));
  };
  return [
    [flags.save, save],
    [flags['export-points'], exported('points')],
    [flags['export-curve'], exported('curve')],
    ...plotJobs(flags, (options) => plot(subject, options)),
    [flags.report, report],
  ];
}

/** A file that cannot be made does not cost the others. The first failure sets the exit code. */
export async function writeEach(jobs: readonly Job[]): Promise<void> {
  const failures: Error[] = [];
  for (const [path, write] of jobs) {
    if (path === undefined) continue;
    try {
      await write(path);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof FitError)) throw error;
      if (!error.message.includes(path)) error.message = `cannot write ${path}: ${error.message}`;
      failures.push(error);
    }
  }
  const message = failures.map((failure) => failure.message).join('; ');
  if (failures.length > 0) throw Object.assign(failures[0], { message });
}
