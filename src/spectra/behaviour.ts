// How much of the reliable components' shared variance behaviour predicts.
import { checkPositive, checkWhole } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { warnIf, warning, type Warning } from '../base/warning.js';
import { dot, range, sum } from '../numeric/statistics.js';
import { headerOf, prepareInputs, reliableComponents, type Sample, type SpectraHeader } from './components.js';
import { displacedFrames, reordered } from './control.js';
import { Jackknife, type Measured } from './jackknife.js';
import { centred, gathered, type Matrix } from './matrix.js';
import { progressOf, type SvcaOptions } from './options.js';
import { randomStream } from './random.js';
import { framesIn, nameOf, standardised, type Recording } from './recording.js';
import { ridge, type Predictor } from './regression.js';
import { chunkOf, splitFrames } from './sampling.js';

/** Options of `predictFromBehaviour`. Where there is a list, a part of the training frames chooses from it. */
export interface BehaviourOptions extends SvcaOptions {
  /** Frames by which behaviour precedes the neurons. Default: -10 to 10, or 0 with a history. */
  readonly lags?: readonly number[];
  /** Also use this many frames of behaviour before and after the lagged one. */
  readonly history?: readonly [before: number, after: number];
  /** Average the history in bins of this many frames. Default 1. */
  readonly historyBin?: number;
  /** Of the regression. Default: the powers of two, and the full rank. */
  readonly ranks?: readonly number[];
  /** Of the ridge, for variables of variance 1. Default 0.001, 0.01, 0.1, 1 and 10. */
  readonly penalties?: readonly number[];
  /** Also train an MLP, with hidden layers of these widths, at the lag that the regression chose. */
  readonly mlp?: readonly number[];
}

/** The part of the shared variance that a model predicts on the test frames. */
export interface Explained {
  /** Of all the reliable components together. */
  readonly share: Measured;
  /** Of each. */
  readonly components: readonly Measured[];
}

/** What `predictFromBehaviour` returns. */
export interface BehaviourResult extends SpectraHeader<'behaviour'> {
  /** The chosen lag, in frames. */
  readonly lag: number;
  /** The share at each lag, on the training frames that chose among them. */
  readonly lags: readonly { readonly lag: number; readonly share: number }[];
  /** Reduced-rank regression, and its chosen settings. */
  readonly linear: Explained & { readonly rank: number; readonly penalty: number };
  /** The network, if it was asked for. */
  readonly mlp: Explained | null;
  /** The same regression on behaviour that the control has taken out of step. */
  readonly control: Explained;
}

const PENALTIES = [0.001, 0.01, 0.1, 1, 10];
const LAGS = range(21, -10);
const MOST_INPUTS = 1024;

/** What every model is given. `targets` has the courses of the first half, and then those of the second. */
interface Task {
  readonly targets: Matrix;
  /** The training frames, and their two parts. */
  readonly training: readonly number[];
  readonly fitting: readonly number[];
  readonly validation: readonly number[];
  readonly test: readonly number[];
  /** The frames of each bin of the history, counted from the lagged frame. */
  readonly bins: readonly (readonly number[])[];
  readonly lags: readonly number[];
}

type TimeWindow = Pick<Task, 'lags' | 'bins'> & { isInside: (frame: number) => boolean };
type Regression = Pick<BehaviourResult, 'lag' | 'lags'> & { rank: number; penalty: number; predictions: Matrix };

function leastBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map(cost);
  return items[costs.reduce((best, value, at) => (value < costs[best] ? at : best), 0)];
}

function inputsAt(behaviour: Matrix, { bins }: Task, lag: number, frames: readonly number[]): Matrix {
  return bins.flatMap((offsets) =>
    behaviour.map((trace) => {
      const row = new Float64Array(frames.length);
      for (const offset of offsets) {
        for (let at = 0; at < row.length; at++) row[at] += trace[frames[at] - lag + offset] / offsets.length;
      }
      return row;
    }),
  );
}

const difference = (a: Matrix, b: Matrix): Matrix => a.map((row, j) => row.map((value, at) => value - b[j][at]));

/** Scores a model at one lag: the part of the shared variance that it leaves on the validation frames. */
function validator(behaviour: Matrix, task: Task, lag: number): (predict: Predictor) => number {
  const [inputs, targets] = [inputsAt(behaviour, task, lag, task.validation), centred(task.targets, task.validation)];
  const count = targets.length / 2;
  const shared = (rows: Matrix): number => sum(range(count).map((k) => dot(rows[k], rows[count + k])));
  return (predict) => shared(centred(difference(targets, predict(inputs)))) / Math.abs(shared(targets));
}

/** Chooses the lag and the penalty at full rank, then the rank, and then fits all the training frames. */
function regress(behaviour: Matrix, task: Task, options: BehaviourOptions, stage: string): Regression {
  const fitted = (lag: number, frames: readonly number[]): ReturnType<typeof ridge> =>
    ridge(inputsAt(behaviour, task, lag, frames), gathered(task.targets, frames));
  const report = progressOf(options, stage);
  const scan = task.lags.map((lag, at) => {
    report(at / task.lags.length);
    const [withPenalty, score] = [fitted(lag, task.fitting), validator(behaviour, task, lag)];
    const tried = (options.penalties ?? PENALTIES).map((penalty) => {
      const withRank = withPenalty(penalty);
      return { lag, penalty, withRank, score, loss: score(withRank()) };
    });
    return leastBy(tried, ({ loss }) => loss);
  });
  const { lag, penalty, withRank, score } = leastBy(scan, ({ loss }) => loss);
  const full = Math.min(task.targets.length, behaviour.length * task.bins.length);
  const ranks = new Set((options.ranks ?? range(12).map((power) => 2 ** power)).map((rank) => Math.min(rank, full)));
  const rank = leastBy([...ranks], (tried) => score(withRank(tried)));
  const predictions = fitted(lag, task.training)(penalty)(rank)(inputsAt(behaviour, task, lag, task.test));
  return { lag, lags: scan.map((one) => ({ lag: one.lag, share: 1 - one.loss })), rank, penalty, predictions };
}

/** 1 - cov(a - â, b - b̂)/cov(a, b), where a and b are the two halves of a component. */
function explained(predictions: Matrix, { targets, test }: Task, sample: Sample, jackknife: Jackknife): Explained {
  const residuals = gathered(targets);
  residuals.forEach((row, j) => test.forEach((frame, at) => (row[frame] -= predictions[j][at])));
  const [shared, left] = [targets, residuals].map((rows) =>
    jackknife.covariances(rows.slice(0, sample.reliable), rows.slice(sample.reliable), test),
  );
  const gains = jackknife.gains(sample.halves, sample.loadings);
  const [share, ...components] = jackknife.measure((omission) => {
    const [before, after, gain] = [shared(omission), left(omission), gains(omission)];
    const total = (values: number[]): number => sum(values.map((value, k) => value * gain[k]));
    return [1 - total(after) / total(before), ...before.map((value, k) => 1 - after[k] / value)];
  });
  return { share, components };
}

function behaviourOf(recording: Recording): Matrix {
  if (recording.behaviour?.length) return recording.behaviour.map(standardised);
  throw new InputError(`${nameOf(recording)} has no behaviour; name its array with --behaviour`);
}

/** Another recording's behaviour is repeated, if it is shorter. */
function controlBehaviour(recording: Recording, behaviour: Matrix, options: BehaviourOptions): Matrix {
  const [frames, { control, seed = 0 }] = [framesIn(recording), options];
  const repeated = (other: Recording): number[] => range(frames).map((frame) => frame % framesIn(other));
  if (typeof control === 'object') return gathered(behaviourOf(control), repeated(control));
  return gathered(reordered(behaviour, displacedFrames(frames, options, randomStream(seed, 'behaviour'))));
}

/** The lags, the bins of the history, and a test for the frames at which all of them lie within the recording. */
function windowOf(frames: number, variables: number, options: BehaviourOptions): TimeWindow {
  const { history: [before, after] = [0, 0], historyBin = 1, lags = options.history ? [0] : LAGS } = options;
  for (const [name, list] of Object.entries({ lags, ranks: options.ranks, penalties: options.penalties })) {
    if (list?.length === 0) throw new InputError(`the list of ${name} is empty`);
  }
  const most = frames >> 2;
  for (const lag of lags) checkWhole('a lag', lag, -most, most);
  for (const side of [before, after]) checkWhole('each side of the history', side, 0, most >> 1);
  for (const rank of options.ranks ?? []) checkWhole('a rank', rank, 1);
  for (const width of options.mlp ?? []) checkWhole('the width of a layer', width, 1);
  for (const penalty of options.penalties ?? []) checkPositive('a penalty', penalty);
  checkWhole('the frames in a bin of the history', historyBin, 1, before + after + 1);
  const offsets = range(before + after + 1, -before);
  const bins = range(Math.ceil(offsets.length / historyBin)).map((bin) =>
    offsets.slice(bin * historyBin, (bin + 1) * historyBin),
  );
  if (variables * bins.length > MOST_INPUTS) {
    throw new InputError(
      `${variables} variables of behaviour at ${bins.length} times are more than ${MOST_INPUTS} inputs; use --history-bin, or fewer variables`,
    );
  }
  const [first, last] = [Math.max(...lags) + before, frames - 1 + Math.min(...lags) - after];
  return { lags: lags.toSorted((a, b) => a - b), bins, isInside: (frame) => frame >= first && frame <= last };
}

function lagWarnings(lag: number, { lags }: Task, { share }: Explained): Warning[] {
  if (!(share.value > 3 * share.error)) {
    return [warning('nothing-predicted', 'behaviour predicts no more than chance, so the lag means nothing')];
  }
  const message = `the best lag, ${lag}, is at the end of those tried; widen --lags`;
  return warnIf(lags.length > 2 && (lag === lags[0] || lag === lags.at(-1)), 'lag-at-edge', message);
}

/** Predicts the reliable components from behaviour, by reduced-rank regression and perhaps an MLP. */
export async function predictFromBehaviour(
  given: Recording,
  givenOptions: BehaviourOptions = {},
): Promise<BehaviourResult> {
  const [recording, options] = prepareInputs(given, givenOptions);
  const { seed = 0 } = options;
  const behaviour = behaviourOf(recording);
  const unrelated = controlBehaviour(recording, behaviour, options);
  const variables = Math.max(behaviour.length, unrelated.length);
  const { isInside, ...window } = windowOf(framesIn(recording), variables, options);
  const sample = reliableComponents(recording, options);
  const [training, test] = [sample.frames.training.filter(isInside), sample.frames.test.filter(isInside)];
  const chunk = Math.max(1, Math.min(chunkOf(framesIn(recording), options), training.length >> 3));
  const parts = splitFrames(training, { chunk, trainFraction: 0.75 }, randomStream(seed, 'validation'));
  const frames = { training, test, fitting: parts.training, validation: parts.test };
  const task = { ...window, ...frames, targets: sample.courses.flat() };
  const jackknife = new Jackknife(recording, options);
  const scored = (predictions: Matrix): Explained => explained(predictions, task, sample, jackknife);

  const { lag, lags, rank, penalty, predictions } = regress(behaviour, task, options, 'regression');
  const linear = { ...scored(predictions), rank, penalty };
  const byNetwork = async (features: readonly number[]): Promise<Matrix> =>
    (await import('./train-network.js')).networkPredictions(
      [inputsAt(behaviour, task, lag, task.fitting), gathered(task.targets, task.fitting)],
      validator(behaviour, task, lag),
      inputsAt(behaviour, task, lag, test),
      { features, seed, report: progressOf(options, 'MLP') },
    );
  const mlp = options.mlp ? scored(await byNetwork(options.mlp)) : null;
  // The test frames had no part in the choice of the lag, so the control needs only that one.
  const control = scored(regress(unrelated, { ...task, lags: [lag] }, options, 'control').predictions);
  const best = mlp && mlp.share.value > linear.share.value ? mlp : linear;
  const warnings = [...sample.warnings, ...lagWarnings(lag, task, best)];
  const header = headerOf('behaviour', recording, 2 * sample.halves[0].length, warnings);
  return { ...header, lag, lags, linear, mlp, control };
}
