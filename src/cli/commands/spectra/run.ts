import { InputError } from '../../../base/errors.js';
import { FILE_KINDS } from '../../../node/file-kinds.js';
import { checkOutputPaths } from '../../../node/output-paths.js';
import * as spectra from '../../../spectra/index.js';
import { checkPlots, writeEach } from '../../io/files.js';
import { print } from '../../io/output.js';
import { plotOptions } from '../../args/plot-flags.js';
import { withProgress } from '../../io/progress.js';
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

/** Finds, before any work, all that can be known to stop a file from being written. */
function checkFiles(path: string, analysis: Analysis, flags: SpectraFlags): void {
  const { plot = [], positions = [], behaviour = [] } = flags;
  const inputs = [path, flags.control ?? [], flags.stimuli ?? [], positions, behaviour].flat();
  const saved = flags.save === undefined ? [] : [{ path: flags.save, kind: FILE_KINDS.components }];
  checkOutputPaths([...saved, ...plot.map((one) => one.path)], inputs);
  if (flags.save !== undefined && !/\.(h5|hdf5)$/i.test(flags.save)) {
    throw new InputError(`cannot write ${flags.save}: the components are saved as HDF5, so the name must end in .h5`);
  }
  const kinds = spectra.spectraPlotKinds(analysis);
  const unknown = plot.find(({ kind }) => kind !== undefined && !kinds.includes(kind));
  if (unknown) throw new InputError(`the plots of ${analysis} are ${kinds.join(', ')}, not "${unknown.kind}"`);
  checkPlots(plot, plotOptions(flags));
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

function writeFiles(result: spectra.SpectraResult, flags: SpectraFlags): Promise<void> {
  const { save, plot = [] } = flags;
  const saved =
    save !== undefined && 'vectors' in result ? [{ path: save, write: () => saveComponents(save, result) }] : [];
  const plots = plot.map(({ kind, path }) => ({
    path,
    write: async () => (await spectra.plotSpectra(result, { ...plotOptions(flags), kind })).save(path),
  }));
  return writeEach([...saved, ...plots], ({ write }) => write());
}

export async function runSpectra(path: string, analysis: Analysis, flags: SpectraFlags): Promise<void> {
  checkFiles(path, analysis, flags);
  const [recording, control] = await readInputs(path, analysis, flags);
  const options: Options = {
    ...flags,
    control,
    trainFraction: flags['train-fraction'],
    minRank: flags['min-rank'],
    historyBin: flags['history-bin'],
    stimulusFrames: flags['stimulus-frames'],
  };
  const result = await withProgress<spectra.SpectraResult>(async (drawBar) =>
    ANALYSE[analysis](recording, {
      ...options,
      onProgress: ({ stage, done }) => drawBar({ stage, done: Math.floor(100 * done), total: 100 }),
    }),
  );
  print(result.warnings, flags.json ? { ...result, vectors: undefined } : spectra.spectraText(result));
  await writeFiles(result, flags);
}
