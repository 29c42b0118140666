import { expect, it } from 'vitest';
import { tf } from '../../src/index.js';
import { predictFromBehaviour } from '../../src/spectra/index.js';
import { range } from '../../src/numeric/statistics.js';
import { expectCovered, randomCourse, randomStream, simulateRecording } from './support.js';

const [FRAMES, MARGIN] = [3000, 20];

/** Two signals of variance 2 and 1 that `drive` makes of behaviour, and two of 3 and 1.5 that it does not: 40%. */
function driven(drive: (at: (lag: number) => number) => number, timescale = 3, seed = 0) {
  const motion = range(6).map((index) => randomCourse(FRAMES + 2 * MARGIN, timescale, randomStream(seed, index)));
  const course = (index: number) => range(FRAMES).map((t) => drive((lag) => motion[index][t + MARGIN - lag]));
  const signals = [
    { variance: 2, course: course(0) },
    { variance: 1, course: course(1) },
    { variance: 3, timescale },
    { variance: 1.5 },
  ];
  const recording = simulateRecording({ neurons: 300, frames: FRAMES, signals, noise: 4 }, seed);
  return { ...recording, behaviour: motion.map((trace) => trace.slice(MARGIN, -MARGIN)) };
}

it.each([4, -2])('finds the share, the rank and a lag of %i, and nothing in the control', async (lag) => {
  const result = await predictFromBehaviour(
    driven((at) => at(lag)),
    { components: 6, ranks: [1, 2] },
  );
  expect([result.lag, result.linear.rank, result.warnings]).toEqual([lag, 2, []]);
  expectCovered(result.linear.share, 0.4, 0.05);
  expect(result.control.share.value).toBeLessThan(0.01);
});

it('needs a history for a response that lasts', async () => {
  const recording = driven((at) => (at(1) + at(2) + at(3) + at(4)) / 2, 0);
  const share = async (options) => (await predictFromBehaviour(recording, { components: 6, ...options })).linear.share;
  expectCovered(await share({ lags: [2] }), 0.1, 0.02);
  expectCovered(await share({ history: [4, 1], historyBin: 2 }), 0.4, 0.05);
});

it('needs the MLP for a response that is not linear, and frees its tensors', async () => {
  const recording = driven((at) => (Math.abs(at(0)) - Math.sqrt(2 / Math.PI)) / Math.sqrt(1 - 2 / Math.PI));
  const before = tf.memory().numTensors;
  const { linear, mlp } = await predictFromBehaviour(recording, { components: 6, lags: [0], mlp: [16] });
  expect(Math.abs(linear.share.value)).toBeLessThan(0.02);
  expectCovered(mlp!.share, 0.4, 0.05);
  expect(tf.memory().numTensors).toBe(before);
});

it('says when the lag is at the edge, or means nothing', async () => {
  const [one, other] = [0, 1].map((seed) => driven((at) => at(4), 3, seed));
  const edge = await predictFromBehaviour(one, { components: 6, lags: [0, 1, 2], control: other });
  expect(edge.warnings.map(({ code }) => code)).toEqual(['lag-at-edge']);
  expect(edge.control.share.value).toBeLessThan(0.01);
  const nothing = await predictFromBehaviour({ ...one, behaviour: other.behaviour }, { components: 6 });
  expect(nothing.warnings.map(({ code }) => code)).toEqual(['nothing-predicted']);
});
