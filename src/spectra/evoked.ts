// Do stimuli drive the same dimensions as spontaneous activity has?
import { checkWhole } from '../base/check.js';
import { FitError, InputError } from '../base/errors.js';
import { indicesWhere, range, sum } from '../numeric/statistics.js';
import { floorWarnings, headerOf, prepareInputs, sampleComponents, type SpectraHeader } from './components.js';
import { CONTROL_COMPONENTS, CONTROL_VALUES, noiseFloor, reordered } from './control.js';
import { jackknifeVariance, type Measured } from './jackknife.js';
import { dots, type Matrix } from './matrix.js';
import { DEFAULT_COMPONENTS, progressOf, type SvcaOptions } from './options.js';
import { randomStream, shuffled, type Uniform } from './random.js';
import { framesIn, nameOf, type Recording } from './recording.js';
import { eachHalf, type Frames, type Pair } from './sampling.js';
import { countAbove, decompose, project, spectrumOf, tracesOf, truncated, type Spectrum, type Traces } from './svca.js';

/** Options of `compareEvoked`. */
export interface EvokedOptions extends SvcaOptions {
  /** The frames of a response, from the first frame of its stimulus. Default 6. */
  readonly stimulusFrames?: number;
  /** Frames this near to a response, or nearer, are not spontaneous. Default 100. */
  readonly gap?: number;
}

/** What `compareEvoked` returns. */
export interface EvokedResult extends SpectraHeader<'evoked'> {
  /** The reliable components of the frames far from every stimulus, and how many such frames there are. */
  readonly spontaneous: Spectrum & { readonly floor: number; readonly frames: number };
  /** The reliable components of what repeats when a stimulus does, and how many showings there are. */
  readonly evoked: Spectrum & { readonly floor: number; readonly trials: number };
  /** The part of the evoked variance that lies along the first 1, 2, … spontaneous components. */
  readonly overlap: readonly Measured[];
  /** The same with the second half's trials taken at random times, still over the true evoked variance. */
  readonly control: readonly Measured[];
  /** [evoked, spontaneous]: the cosine between two components, with no sign. */
  readonly cosines: readonly (readonly number[])[];
}

/** The first frames of the showings of one stimulus that are all for training, or all for the test. */
interface Trials {
  readonly onsets: readonly number[];
  readonly isTraining: boolean;
}

/** Half are for the test, where two must be left to compare when the jackknife takes one. */
const FEWEST_SHOWINGS = 6;
/** The parts of the test trials that the jackknife leaves out in turn. */
const FOLDS = 20;

function splitTrials(recording: Recording, length: number, uniform: Uniform): Trials[] {
  const { stimuli = [] } = recording;
  if (stimuli.length === 0) throw new InputError(`${nameOf(recording)} has no stimuli; list them with --stimuli`);
  const late = stimuli.find(({ frame }) => frame + length > framesIn(recording));
  if (late) throw new InputError(`the ${length} frames of the stimulus at frame ${late.frame} outlast the recording`);
  return [...new Set(stimuli.map(({ stimulus }) => stimulus))].flatMap((label) => {
    const shown = stimuli.filter(({ stimulus }) => stimulus === label).map(({ frame }) => frame);
    const onsets = shuffled(shown, uniform);
    if (onsets.length < FEWEST_SHOWINGS) {
      throw new InputError(`stimulus ${label} is shown ${onsets.length} times; each needs ${FEWEST_SHOWINGS}`);
    }
    return [0, 1].map((side) => ({ onsets: onsets.filter((_, at) => at % 2 === side), isTraining: side === 0 }));
  });
}

/** The trials end to end. With `others`, each is replaced by the mean of the other showings of its stimulus. */
function responses(traces: Traces, groups: readonly Trials[], length: number, others: boolean): Matrix {
  const frames = length * sum(groups.map(({ onsets }) => onsets.length));
  return traces.map((trace) => {
    const joined = new Float64Array(frames);
    let start = 0;
    for (const { onsets } of groups) {
      for (let offset = 0; offset < length; offset++) {
        const total = onsets.reduce((sofar, onset) => sofar + trace[onset + offset], 0);
        onsets.forEach((onset, trial) => {
          const value = trace[onset + offset];
          joined[start + trial * length + offset] = others ? (total - value) / (onsets.length - 1) : value;
        });
      }
      start += onsets.length * length;
    }
    return joined;
  });
}

function framesOf(groups: readonly Trials[], length: number): Frames {
  const isTraining = groups.flatMap((group) => range(group.onsets.length * length).map(() => group.isTraining));
  const all = range(isTraining.length);
  return { training: all.filter((at) => isTraining[at]), test: all.filter((at) => !isTraining[at]) };
}

/**
 * For the first 1, 2, … of some axes, the variance that repeats along them over that along the evoked components,
 * on the test trials. Each pair holds the courses of the two halves. `second` has the second half's trials.
 */
function overlapOf(
  along: Pair<Traces>,
  evoked: Pair<Traces>,
  [first, second]: Pair<readonly Trials[]>,
  length: number,
): Measured[] {
  const shares = (fold?: number): number[] => {
    const kept = (groups: readonly Trials[]): Trials[] => {
      let trial = 0;
      const tests = groups.filter(({ isTraining }) => !isTraining);
      const rest = tests.map((group) => ({ ...group, onsets: group.onsets.filter(() => trial++ % folds !== fold) }));
      return rest.filter(({ onsets }) => onsets.length > 1);
    };
    const repeating = ([a, b]: Pair<Traces>, others: readonly Trials[]): readonly number[] => {
      const courses = [responses(a, kept(first), length, false), responses(b, kept(others), length, true)] as const;
      return spectrumOf({ courses, frames: framesOf(kept(first), length) }).shared;
    };
    const [parts, whole] = [repeating(along, second), sum(repeating(evoked, first))];
    return parts.map((_, k) => sum(parts.slice(0, k + 1)) / whole);
  };
  const folds = Math.min(FOLDS, sum(first.map(({ onsets, isTraining }) => (isTraining ? 0 : onsets.length))));
  const replicas = range(folds).map(shares);
  return shares().map((value, k) => ({ value, error: Math.sqrt(jackknifeVariance(replicas.map((one) => one[k]))) }));
}

function quietFrames(recording: Recording, length: number, gap: number): number[] {
  const isNear = new Uint8Array(framesIn(recording));
  for (const { frame } of recording.stimuli ?? []) isNear.fill(1, Math.max(0, frame - gap), frame + length + gap);
  const quiet = indicesWhere(isNear.length, (frame) => !isNear[frame]);
  if (quiet.length >= 16) return quiet;
  throw new InputError(
    `only ${quiet.length} frames are over ${gap} from every stimulus, too few for spontaneous activity`,
  );
}

/**
 * Spontaneous activity goes on during a stimulus. So the evoked components are found between one half of the neurons
 * in a trial and the other half in the other trials of that stimulus, which share only what the stimulus drives.
 */
export function compareEvoked(given: Recording, givenOptions: EvokedOptions = {}): EvokedResult {
  const [recording, options] = prepareInputs(given, givenOptions);
  const { stimulusFrames: length = 6, gap = 100, seed = 0, components = DEFAULT_COMPONENTS } = options;
  checkWhole('the frames of a stimulus', length, 1);
  checkWhole('the gap', gap, 0);
  const uniform = randomStream(seed, 'trials');
  const groups = splitTrials(recording, length, uniform);
  const [frames, quiet] = [framesOf(groups, length), quietFrames(recording, length, gap)];
  const rest = sampleComponents({ ...recording, traces: reordered(recording.traces, quiet) }, options);

  const traces = tracesOf(recording, rest.halves);
  const first = responses(traces[0], groups, length, false);
  const paired = (trials: readonly Trials[]): Pair<Traces> => [first, responses(traces[1], trials, length, true)];
  const anyFrame = (): number => Math.floor(uniform() * (framesIn(recording) - length + 1));
  const unrelated = (): Trials[] => groups.map((group) => ({ ...group, onsets: group.onsets.map(anyFrame) }));
  const controls: number[] = [];
  while (controls.length < CONTROL_VALUES) {
    controls.push(...spectrumOf(decompose(paired(unrelated()), frames, CONTROL_COMPONENTS, uniform)).reliability);
  }
  const driven = decompose(paired(groups), frames, components, uniform, progressOf(options, 'evoked'));
  const floor = noiseFloor([controls]);
  const count = countAbove(spectrumOf(driven).reliability, floor);
  const missing = count === 0 ? 'evoked' : rest.reliable === 0 && 'spontaneous';
  if (missing) throw new FitError(`no ${missing} component of ${nameOf(recording)} is above the noise floor`);

  const spontaneous = truncated(rest, rest.reliable);
  const evoked = truncated(driven, count);
  const [along, alongEvoked] = [spontaneous, evoked].map(({ loadings }) =>
    eachHalf((half) => project(loadings[half], traces[half])),
  );
  const [a, b] = eachHalf((half) => dots(evoked.loadings[half], spontaneous.loadings[half]));
  const warnings = floorWarnings(Math.max(count, rest.reliable), rest.floor, options);
  return {
    ...headerOf('evoked', recording, 2 * first.length, warnings),
    spontaneous: { ...spectrumOf(spontaneous), floor: rest.floor, frames: quiet.length },
    evoked: { ...spectrumOf(evoked), floor, trials: sum(groups.map(({ onsets }) => onsets.length)) },
    overlap: overlapOf(along, alongEvoked, [groups, groups], length),
    control: overlapOf(along, alongEvoked, [groups, unrelated()], length),
    cosines: a.map((row, j) => [...row].map((value, k) => Math.abs(value + b[j][k]) / 2)),
  };
}
