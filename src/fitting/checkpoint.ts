import { InputError } from '../base/errors.js';
import { hashOf } from '../base/hash.js';
import type { JointOptions } from '../network/joint/train.js';
import { namesIn, substitute } from '../numeric/formula/expression.js';
import type { Model } from '../scaling/model.js';
import { otherNames } from '../scaling/points.js';
import type { Problem } from '../scaling/problem.js';
import type { TrainingSettings } from './training-settings.js';

const CHECKPOINT_SECONDS = 5;

/** A hash of plain data. Numbers count to 12 digits, so that the last bit of another machine's logarithm does not. */
export function fingerprintOf(content: unknown): string {
  const plain = (_: string, value: unknown): unknown => {
    if (typeof value === 'number') return value.toPrecision(12);
    return value instanceof Float64Array || value instanceof Map ? [...value] : value;
  };
  return hashOf(JSON.stringify(content, plain)).slice(0, 16);
}

/** Of what the user gave: the points as they were read, the form and the options. So any version of Node agrees on it. */
function givenFingerprint({ observables, parameters }: Problem, settings: TrainingSettings): string {
  const { network, restarts, single, loss, init, learningRate, batchSize, seed } = settings;
  const tables = observables.map(({ x, y, x2, mix, points, errors }) => {
    const read = Object.entries(points.columns).filter(([name]) => name !== 'dA' || errors === 'given');
    return [
      x,
      y,
      x2,
      mix,
      read.map(([name, values]) => [name, hashOf(new Uint8Array(new Float32Array(values).buffer))]),
    ];
  });
  const training = [network, restarts, single, loss === 'mse', init?.parameters, learningRate, batchSize, seed];
  return fingerprintOf([tables, parameters, training]);
}

/** The fingerprint that version 0.1.0 wrote, of the model and its starts. Their last digits depend on the version of Node. */
function computedFingerprint(
  { observables }: Problem,
  runs: readonly { model: Model; start: Float64Array }[],
  { learningRate, batchSize, seed }: TrainingSettings,
): string {
  const [{ parameters, blocks }, starts] = [runs[0].model, runs.map(({ start }) => start)];
  const renamed = blocks.map((block, index) => {
    const twins = Object.entries(otherNames(block.points)).filter(([name]) =>
      namesIn(observables[index].form.x, observables[index].form.y).includes(name),
    );
    const names = Object.fromEntries(twins.map(([name, own]) => [own, name]));
    return { ...block, x: substitute(block.x, names), y: substitute(block.y, names), details: undefined };
  });
  return fingerprintOf([[{ parameters, blocks: renamed }, starts], learningRate, batchSize, seed]);
}

/** What makes a training resume and write checkpoints. `read` has the points as they were read. */
export function checkpointOptions(
  read: Problem,
  runs: readonly { model: Model; start: Float64Array }[],
  settings: TrainingSettings,
): Partial<JointOptions> {
  const { resume, onCheckpoint } = settings;
  let fingerprint: string | undefined;
  const identify = (): string => (fingerprint ??= givenFingerprint(read, settings));
  if (resume && resume.fingerprint !== identify() && resume.fingerprint !== computedFingerprint(read, runs, settings))
    throw new InputError('the checkpoint belongs to another run: its data or options differ');
  return {
    resume: resume?.state,
    checkpointSeconds: CHECKPOINT_SECONDS,
    onCheckpoint: onCheckpoint && ((state) => onCheckpoint({ format: 1, fingerprint: identify(), state })),
  };
}
