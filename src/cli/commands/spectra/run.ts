import { InputError } from '../../../base/errors.js';
import { camelCased, without } from '../../../base/options.js';
import { FILE_KINDS } from '../../../node/file-kinds.js';
import { checkPlotKind } from '../../../spectra/plots.js';
import { checkFiles, plotJobs, writeEach } from '../../io/files.js';
import { print } from '../../io/output.js';
import { withProgress } from '../../io/progress.js';
import type { Analysis, SpectraFlags } from './flags.js';
import { isFileName, readRecording, readStimuli } from './read.js';
import { saveComponents } from './save.js';
import * as spectra from '../../../spectra/index.js';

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
function checkNames(path: string, analysis: Analysis, flags: SpectraFlags): void {
  const { plot = [], positions = [], behaviour = [] } = flags;
  const inputs = [path, flags.control ?? [], flags.stimuli ?? [], positions, behaviour].flat();
  checkFiles(flags, inputs, [{ path: flags.save, kind: FILE_KINDS.components }]);
  if (flags.save !== undefined && !/\.(h5|hdf5)$/i.test(flags.save)) {
    throw new InputError(`cannot write ${flags.save}: the components are saved as HDF5, so the name must end in .h5`);
  }
  for (const { kind } of plot) if (kind !== undefined) checkPlotKind(analysis, kind);
}

async function readInputs(
  path: string,
  analysis: Analysis,
  flags: SpectraFlags,
): Promise<[spectra.Recording, spectra.SvcaOptions['control']]> {
  const { control = 'shift', array, rate } = flags;
  // An array that the analysis does not use is not read, so that a gap in it does no harm.
  const needsPositions = analysis === 'spatial' || flags.fov !== undefined || flags.checkerboard !== undefined;
  const positions = flags.positions ?? (needsPositions ? undefined : []);
  const behaviour = analysis === 'behaviour' ? flags.behaviour : [];
  const layout = { array, timeFirst: flags['time-first'], positions, behaviour, rate };
  const stimuli = flags.stimuli === undefined ? undefined : await readStimuli(flags.stimuli);
  const recording = await readRecording(path, { ...layout, stimuli }, flags);
  if (control === 'shift' || control === 'shuffle') return [recording, control];
  if (!isFileName(control)) throw new InputError(`--control must be shift, shuffle or a file, not "${control}"`);
  if (behaviour?.some(isFileName)) {
    throw new InputError(`--control ${control} needs its own behaviour, so --behaviour must name arrays, not files`);
  }
  return [recording, await readRecording(control, { ...layout, positions: [] }, flags)];
}

export async function runSpectra(path: string, analysis: Analysis, flags: SpectraFlags): Promise<void> {
  checkNames(path, analysis, flags);
  const [recording, control] = await readInputs(path, analysis, flags);
  // The frames were binned as they were read.
  const options = { ...camelCased(without(flags, 'duration', 'bin', 'every')), control };
  const result = await withProgress<spectra.SpectraResult>(async (drawBar) =>
    ANALYSE[analysis](recording, {
      ...options,
      onProgress: ({ stage, done }) => drawBar({ stage, done: Math.floor(100 * done), total: 100 }),
    }),
  );
  print(result.warnings, flags.json ? { ...result, vectors: undefined } : spectra.spectraText(result));
  const save = (file: string): unknown => 'vectors' in result && saveComponents(file, result);
  await writeEach([[flags.save, save], ...plotJobs(flags, (style) => spectra.plotSpectra(result, style))]);
}
