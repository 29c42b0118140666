import { grouped, textOption } from '../../base/options.js';
import { writeAtomically } from '../../node/atomic-write.js';
import { FitError, InputError } from '../../base/errors.js';
import { FILE_KINDS, kindOfName, type FileKind } from '../../node/file-kinds.js';
import { checkOutputPaths, type Output } from '../../node/output-paths.js';
import { checkStyle, plotFormat, type PlotStyle } from '../../report/plot/options.js';
import type { Plot } from '../../report/plot/plot.js';
import { checkFonts } from '../../node/png.js';
import { writeSavedModel, type Origin } from '../../store/saved-model.js';
import { resultsOf, type Subject } from '../../report/subject.js';
import type { FlagValues } from '../args/command.js';
import { refuseIdle } from '../args/idle.js';
import { PARAMETER_PLOTS, plotFlags, plotOptions } from '../args/plot-flags.js';

export const exportFlags = grouped('Output:', {
  'export-points': textOption('FILE.csv: every point, scaled'),
  'export-curve': textOption('FILE.csv: the fitted curve and its band'),
});

/** The flags that ask for files. */
export type FileFlags = FlagValues<typeof exportFlags & typeof plotFlags> & {
  readonly report?: string;
  readonly save?: string;
};

/** The files that the flags ask for, each with what writes it. The model comes first, since it can make the rest. */
function filesOf(flags: FileFlags): (Output & { write: (subject: Subject, origin: Origin) => Promise<void> })[] {
  type Writer = (path: string, subject: Subject, origin: Origin) => Promise<void>;
  const file = (path: string | undefined, kind: FileKind | undefined, write: Writer): ReturnType<typeof filesOf> =>
    path === undefined ? [] : [{ path, kind, write: (subject, origin) => write(path, subject, origin) }];
  return [
    ...file(flags.save, FILE_KINDS.model, (path, subject, origin) =>
      writeSavedModel(path, { ...origin, result: resultsOf(subject)[0] }),
    ),
    ...(['points', 'curve'] as const).flatMap((table) =>
      file(flags[`export-${table}`], FILE_KINDS[table], async (path, subject) => {
        const { toCsv } = await import('../../report/export/csv.js');
        writeAtomically(path, toCsv(resultsOf(subject)[0], table));
      }),
    ),
    ...(flags.plot ?? []).flatMap(({ kind, path }) =>
      file(path, kindOfName(path), async (_, subject) => {
        const { plot } = await import('../../report/plot/plot.js');
        await (await plot(subject, { ...plotOptions(flags), kind })).save(path);
      }),
    ),
    ...file(flags.report, FILE_KINDS.report, async (path, subject, origin) => {
      const { renderPage } = await import('../../report/page/page.js');
      writeAtomically(path, await renderPage(subject, origin, plotOptions(flags)));
    }),
  ];
}

/** The page takes only the palette and the markers. */
function checkPlotsWanted(flags: FileFlags): void {
  const ofPage = flags.report === undefined ? [] : ['plot-palette', 'plot-markers'];
  const ofPlots = Object.keys(plotFlags).filter((name) => !ofPage.includes(name));
  if (!flags.plot) refuseIdle(flags, ofPlots, 'without --plot FILE.svg');
  if (flags['plot-levels'] !== undefined && !flags.plot?.some(({ kind }) => kind === 'contour')) {
    throw new InputError('--plot-levels needs --plot contour=FILE');
  }
  if (flags['plot-parameters'] && !flags.plot?.some(({ kind }) => kind && PARAMETER_PLOTS.includes(kind))) {
    throw new InputError(
      `--plot-parameters needs --plot KIND=FILE with one of the kinds ${PARAMETER_PLOTS.join(', ')}`,
    );
  }
}

/**
 * Refuses outputs that could not be written, or that would replace one of `inputs` or a file of another kind. Call it
 * before any work; a file that is read later counts as an input too. `others` are what the command writes by itself.
 */
export function checkOutputs(flags: FileFlags, inputs: readonly string[], others: (string | Output)[] = []): void {
  checkOutputPaths([...filesOf(flags), ...others], inputs);
  checkPlotsWanted(flags);
  checkPlots(flags.plot ?? [], plotOptions(flags));
}

/** Refuses a style, or a name of a plot, that could not be drawn. */
function checkPlots(plots: readonly { path: string }[], style: PlotStyle): void {
  checkStyle(style);
  if (plots.map(({ path }) => plotFormat(path)).includes('png')) checkFonts();
}

/** A file that cannot be made does not cost the others. The first failure sets the exit code. */
async function writeEach(files: readonly { path: string; write: () => unknown }[]): Promise<void> {
  const failures: Error[] = [];
  for (const file of files) {
    try {
      await file.write();
    } catch (error) {
      if (!(error instanceof InputError || error instanceof FitError)) throw error;
      if (!error.message.includes(file.path)) error.message = `cannot write ${file.path}: ${error.message}`;
      failures.push(error);
    }
  }
  const message = failures.map((failure) => failure.message).join('; ');
  if (failures.length > 0) throw Object.assign(failures[0], { message });
}

export function writeFiles(subject: Subject, origin: Origin, flags: FileFlags): Promise<void> {
  return writeEach(filesOf(flags).map(({ path, write }) => ({ path, write: () => write(subject, origin) })));
}

/** Of a command that saves and draws something else than a fit. */
type SaveAndPlotFlags<Kind> = Omit<FlagValues<typeof plotFlags>, 'plot'> & {
  readonly save?: string;
  readonly plot?: readonly { kind?: Kind; path: string }[];
};

/** As `checkFiles`. `saved` is the kind of file that `--save` writes. */
export function checkSaveAndPlots(flags: SaveAndPlotFlags<string>, saved: FileKind, inputs: readonly string[]): void {
  const { save, plot = [] } = flags;
  checkOutputPaths(
    [...(save === undefined ? [] : [{ path: save, kind: saved }]), ...plot.map(({ path }) => path)],
    inputs,
  );
  const ofPlots = Object.keys(flags).filter((name) => name.startsWith('plot-'));
  if (!flags.plot) refuseIdle(flags, ofPlots, 'without --plot FILE.svg');
  checkPlots(plot, plotOptions(flags));
}

export function writeSaveAndPlots<Kind>(
  flags: SaveAndPlotFlags<Kind>,
  save: (path: string) => unknown,
  draw: (options: PlotStyle & { kind?: Kind }) => Promise<Plot>,
): Promise<void> {
  const saved = [flags.save ?? []].flat().map((path) => ({ path, write: () => save(path) }));
  const plots = (flags.plot ?? []).map(({ kind, path }) => ({
    path,
    write: async () => (await draw({ ...plotOptions(flags), kind })).save(path),
  }));
  return writeEach([...saved, ...plots]);
}
