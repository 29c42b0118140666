// tfjs-fss/spectra: the dimensions of neural activity. See docs/spectra.md.
import '../node/platform.js';

// Recordings
export { toRecording, type LayoutOptions, type StoredArray } from './layout.js';
export type { Recording } from './recording.js';

// Analyses
export { predictFromBehaviour, type BehaviourOptions, type BehaviourResult, type Explained } from './behaviour.js';
export { pca, svca, type ComponentVectors, type PcaResult, type SpectraHeader, type SvcaResult } from './components.js';
export { compareEvoked, type EvokedOptions, type EvokedResult } from './evoked.js';
export {
  spectrumScaling,
  type SizeSpectrum,
  type SpectrumScalingOptions,
  type SpectrumScalingResult,
} from './scaling.js';
export { spatialStructure, type ComponentShape, type SpatialOptions, type SpatialResult } from './spatial.js';
export { timescales, type ComponentTimescale, type TimescalesResult } from './timescales.js';
export type { SampleOptions, SpectraProgress, SvcaOptions } from './options.js';

// Results
export type { Exponent } from './exponents.js';
export type { Measured } from './jackknife.js';
export type { SpectraResult } from './result.js';
export type { Spectrum } from './svca.js';
export { plotSpectra, spectraPlotKinds, type SpectraPlotOptions } from './plots.js';
export { spectraText } from './text.js';
