// A checkpoint is matched to its run by a hash. What is hashed, down to the order of the keys, is part of the format,
// so it is spelt out here and does not follow the types that it is taken from.
import { InputError } from '../base/errors.js';
import { fingerprintOf, hashOf } from '../base/hash.js';
import type { JointOptions, JointState } from '../network/joint/train.js';
import { namesIn, substitute } from '../numeric/formula/expression.js';
import { gather } from '../numeric/statistics.js';
import { formulasOf } from '../scaling/forms.js';
import type { Model } from '../scaling/model.js';
import type { Parameter } from '../scaling/parameters.js';
import { otherNames } from '../scaling/points.js';
import type { Problem } from '../scaling/problem.js';
import type { NetworkChoice } from './curves.js';
import { byLetter } from './fitted-model.js';
import type { Earlier } from './init.js';

/** The state of an unfinished training, optimiser included. */
export interface Checkpoint {
  /** The version of this layout. */
  readonly format: 1;
  /** A hash of the data and of the options that shape the training. */
  readonly fingerprint: string;
  readonly state: JointState;
}

/** The options of `analyze` that a checkpoint belongs to, and those that read and write it. */
export interface CheckpointOptions {
  readonly network: NetworkChoice;
  readonly restarts: number;
  readonly seed: number;
  readonly quick?: boolean;
  readonly optimizer?: string;
  readonly loss?: unknown;
  readonly init?: Earlier;
  readonly learningRate?: number;
  readonly batchSize?: number;
  readonly resume?: Checkpoint;
  readonly onCheckpoint?: (checkpoint: Checkpoint) => void | Promise<void>;
}

/** The problem that is trained on, the same with its points as they were read, and each restart. */
interface Run {
  readonly problem: Problem;
  readonly read: Problem;
  readonly runs: readonly { model: Model; start: Float64Array }[];
}

const CHECKPOINT_SECONDS = 5;

function hashedParameter({ name, role, search, bounds, ranged, gridPoints, start }: Parameter): object {
  return { name, role, ...(ranged ? { bounds, search } : { search, bounds }), ranged, gridPoints, start };
}

/** Of what the user gave: the points as they were read, the form and the options. So any version of Node agrees on it. */
function givenFingerprint({ observables, parameters, noise }: Problem, options: CheckpointOptions): string {
  const { network, restarts, quick, optimizer, loss, init, learningRate, batchSize, seed } = options;
  const tables = observables.map(({ variables: [x, x2], y, mix, points }, index) => {
    const read = Object.entries(points.columns).filter(
      ([name]) => name !== 'dA' || noise.series[index].source === 'given',
    );
    const columns = read.map(([name, values]) => [name, hashOf(new Uint8Array(new Float32Array(values).buffer))]);
    return [x, y, x2, mix, columns];
  });
  const shape = { kind: 'network', hidden: network.hidden, activation: network.activation, seed: network.seed };
  const isSingle = optimizer === 'adam' || quick === true;
  const training = [shape, restarts, isSingle, loss === 'mse', init?.parameters, learningRate, batchSize, seed];
  return fingerprintOf([tables, parameters.map(hashedParameter), training]);
}

/** The fingerprint that version 0.1.0 wrote, of the model and its starts. Their last digits depend on the version of Node. */
function computedFingerprint({ problem: { observables, noise }, runs }: Run, options: CheckpointOptions): string {
  const blocks = runs[0].model.blocks.map(({ variables: [x], y, mix, points, frame, curve, prior }, index) => {
    const written = namesIn(...formulasOf(observables[index].form));
    const twins = Object.entries(otherNames(points)).filter(([name]) => written.includes(name));
    const names = Object.fromEntries(twins.map(([name, role]) => [role, name]));
    const { errors, weighedBy } = noise.series[index];
    const along = noise.correlations.flatMap(({ observables, positions = [] }) =>
      observables[0] === index ? [...positions] : [],
    );
    const columns = {
      ...points.columns,
      ...(weighedBy && { '#error': gather(errors, points.rows) }),
      ...(along.length > 0 && { '#position': along }),
    };
    const formulas = { x: substitute(x, names), y: substitute(y, names), mix };
    return {
      ...formulas,
      points: { count: points.count, columns, rows: points.rows },
      frame: byLetter(frame.variables, frame.y),
      curve,
      prior,
    };
  });
  const [parameters, starts] = [runs[0].model.parameters.map(hashedParameter), runs.map(({ start }) => start)];
  return fingerprintOf([[{ parameters, blocks }, starts], options.learningRate, options.batchSize, options.seed]);
}

/** What makes a training resume and write checkpoints. */
export function checkpointHooks(run: Run, options: CheckpointOptions): Partial<JointOptions> {
  const { resume, onCheckpoint } = options;
  let fingerprint: string | undefined;
  const identify = (): string => (fingerprint ??= givenFingerprint(run.read, options));
  if (resume && resume.fingerprint !== identify() && resume.fingerprint !== computedFingerprint(run, options))
    throw new InputError('the checkpoint belongs to another run: its data or options differ');
  return {
    resume: resume?.state,
    checkpointSeconds: CHECKPOINT_SECONDS,
    onCheckpoint: onCheckpoint && ((state) => onCheckpoint({ format: 1, fingerprint: identify(), state })),
  };
}
