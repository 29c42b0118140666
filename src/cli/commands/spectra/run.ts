import { FitError, InputError } from '../../../base/errors.js';
import { checkOutputPaths } from '../../../node/output-paths.js';
import { checkFonts } from '../../../node/png.js';
import { checkStyle, plotFormat } from '../../../report/plot/options.js';
import * as spectra from '../../../spectra/index.js';
import { print } from '../../io/output.js';
import { plotOptions } from '../../args/plot-flags.js';
import { progressBar } from '../../io/progress.js';
import type { Analysis, SpectraFlags } from './flags.js';
import { isFileName, readRecording, readStimuli } from './read.js';
import { saveComponents } from './save.js';

type Options = spectra.SpectrumScalingOptions &
  spectra.BehaviourOptions &
  spectra.SpatialOptions &
  spectra.EvokedOptions;

const ANALYSE = {
  scaling: spectra.spectrumScaling,
  svca: spectra.svca,
  pca: spectra.pca,
  behaviour: spectra.predictFromBehaviour,
  timescales: spectra.timescales,
  spatial: spectra.spatialStructure,
  evoked: spectra.compareEvoked,
};

const styleOf = (flags: SpectraFlags): spectra.SpectraPlotOptions =>
  plotOptions({ ...flags, plot: undefined, 'plot-parameters': undefined });

/** Finds, before any work, all that can be known to stop a file from being written. */
function checkFiles(path: string, analysis: Analysis, flags: SpectraFlags): void {
  const { plot = [], positions = [], behaviour = [] } = flags;
  const inputs = [path, flags.control, flags.stimuli, ...positions, ...behaviour];
  const outputs = [flags.save, ...plot.map((one) => one.path)];
  const given = (paths: readonly (string | undefined)[]): string[] => paths.filter((one) => one !== undefined);
  checkOutputPaths(given(outputs), given(inputs));
  if (flags.save !== undefined && !/\.(h5|hdf5)$/i.test(flags.save)) {
    throw new InputError(`cannot write ${flags.save}: the components are saved as HDF5, so the name must end in .h5`);
  }
  const kinds = spectra.spectraPlotKinds(analysis);
  const unknown = plot.find(({ kind }) => kind !== undefined && !kinds.includes(kind));
  if (unknown) throw new InputError(`the plots of ${analysis} are ${kinds.join(', ')}, not "${unknown.kind}"`);
  checkStyle(styleOf(flags));
  if (plot.map((one) => plotFormat(one.path)).includes('png')) checkFonts();
}

async function readInputs(
  path: string,
  analysis: Analysis,
  flags: SpectraFlags,
): Promise<[spectra.Recording, Options['control']]> {
  const { control = 'shift', array, rate } = flags;
  // An array that the analysis does not use is not read, so that a gap in it does no harm.
  const needsPositions = analysis === 'spatial' || flags.fov !== undefined || flags.checkerboard !== undefined;
  const positions = flags.positions ?? (needsPositions ? undefined : []);
  const behaviour = analysis === 'behaviour' ? flags.behaviour : [];
  const layout = { array, timeFirst: flags['time-first'], positions, behaviour, rate };
  const stimuli = flags.stimuli === undefined ? undefined : await readStimuli(flags.stimuli);
  const recording = { ...(await readRecording(path, layout)), stimuli };
  if (control === 'shift' || control === 'shuffle') return [recording, control];
  if (!isFileName(control)) throw new InputError(`--control must be shift, shuffle or a file, not "${control}"`);
  if (behaviour?.some(isFileName)) {
    throw new InputError(`--control ${control} needs its own behaviour, so --behaviour must name arrays, not files`);
  }
  return [recording, await readRecording(control, { ...layout, positions: [] })];
}

/** A file that cannot be made does not cost the others. */
async function writeFiles(result: spectra.SpectraResult, flags: SpectraFlags): Promise<void> {
  const failures: Error[] = [];
  const attempt = (path: string, writing: Promise<void>): Promise<void> =>
    writing.catch((error: unknown) => {
      if (!(error instanceof InputError || error instanceof FitError)) throw error;
      if (!error.message.includes(path)) error.message = `cannot write ${path}: ${error.message}`;
      failures.push(error);
    });
  if (flags.save !== undefined && 'vectors' in result) await attempt(flags.save, saveComponents(flags.save, result));
  for (const { kind, path } of flags.plot ?? []) {
    await attempt(
      path,
      spectra.plotSpectra(result, { ...styleOf(flags), kind }).then((plot) => plot.save(path)),
    );
  }
  if (failures.length > 0)
    throw Object.assign(failures[0], { message: failures.map(({ message }) => message).join('; ') });
}

export async function runSpectra(path: string, analysis: Analysis, flags: SpectraFlags): Promise<void> {
  checkFiles(path, analysis, flags);
  const [recording, control] = await readInputs(path, analysis, flags);
  const bar = progressBar();
  const options: Options = {
    ...flags,
    control,
    trainFraction: flags['train-fraction'],
    minRank: flags['min-rank'],
    historyBin: flags['history-bin'],
    stimulusFrames: flags['stimulus-frames'],
    onProgress: ({ stage, done }) => bar.update({ stage, done: Math.floor(100 * done), total: 100 }),
  };
  let result: spectra.SpectraResult;
  try {
    result = await ANALYSE[analysis](recording, options);
  } finally {
    bar.clear();
  }
  print(result.warnings, flags.json ? { ...result, vectors: undefined } : spectra.spectraText(result));
  await writeFiles(result, flags);
}
