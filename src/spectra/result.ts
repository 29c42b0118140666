import type { BehaviourResult } from './behaviour.js';
import type { PcaResult, SvcaResult } from './components.js';
import type { EvokedResult } from './evoked.js';
import type { SpectrumScalingResult } from './scaling.js';
import type { SpatialResult } from './spatial.js';
import type { TimescalesResult } from './timescales.js';

/** The result of any analysis. Its `analysis` says which. */
export type SpectraResult =
  SpectrumScalingResult | SvcaResult | PcaResult | BehaviourResult | TimescalesResult | SpatialResult | EvokedResult;

export type Analysis = SpectraResult['analysis'];
export type ResultOf<Name extends Analysis> = Extract<SpectraResult, { analysis: Name }>;
