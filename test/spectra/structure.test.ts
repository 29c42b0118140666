import { describe, expect, it } from 'vitest';
import { compareEvoked, spatialStructure, timescales } from '../../src/spectra/index.js';
import { range } from '../../src/numeric/statistics.js';
import { gini, homogeneity, hoyer } from '../../src/spectra/spatial.js';
import { closeTo, expectCovered, randomCourse, randomStream, simulateRecording } from './support.js';

it("finds each signal's timescale in seconds, under noise that is slower than them all", () => {
  const signals = [{ variance: 8, timescale: 12 }, { variance: 2, timescale: 3 }, { variance: 0.5 }];
  const recording = simulateRecording({ neurons: 60, frames: 12000, signals, noise: 0 }, 0);
  const traces = recording.traces.map((trace, neuron) =>
    randomCourse(12000, 20, randomStream(neuron)).map((own, t) => 2 * own + trace[t]),
  );
  const { components, unit } = timescales({ traces, rate: 4 }, { components: 3 });
  expectCovered(components[0].timescale, 3, 0.4);
  expectCovered(components[1].timescale, 0.75, 0.1);
  expect([components[2].timescale, unit]).toEqual(['too fast', 's']);
});

describe('the spatial structure', () => {
  it('has the exact sparsities of equal and of lone loadings', () => {
    expect([gini([1, -1, 1, 1]), hoyer([1, -1, 1, 1])]).toEqual([0, 0]);
    expect([gini([0, -2, 0, 0]), hoyer([0, -2, 0, 0])]).toEqual([3 / 4, 1]);
  });

  it('counts neighbours in three dimensions, and never the neuron itself', () => {
    const column = range(5).map((z) => [0, 0, z]);
    expect(homogeneity(column, new Set([0, 1]), [0, 1], [0.5, 1, 9])).toEqual([null, (1 + 1 / 2) / 2, 1 / 4]);
  });

  it('finds the place and the extent of patches, and nothing in the control', () => {
    const patches = [
      { x: 300, y: 700, width: 60 },
      { x: 650, y: 400, width: 130 },
    ];
    const signals = [{ variance: 4, patch: patches[0] }, { variance: 1, patch: patches[1] }, { variance: 0.25 }];
    const recording = simulateRecording({ neurons: 6000, frames: 300, signals, noise: 1 }, 0);
    const { components } = spatialStructure(recording, { components: 3, radii: [50], participation: 0.02 });
    patches.forEach(({ x, y, width }, k) => {
      const { centre, extent, homogeneity, control } = components[k];
      // The variance falls as exp(-r²/width²), so half of it lies within width·√ln 2.
      expect(Math.abs(extent / (width * Math.sqrt(Math.LN2)) - 1)).toBeLessThan(0.2);
      expect(Math.hypot(centre[0] - x, centre[1] - y)).toBeLessThan(width / 3);
      expect(homogeneity[0]).toBeGreaterThan(0.15);
      expect(control.homogeneity[0]).toBeLessThan(0.03);
      expect(control.extent).toBeGreaterThan(300);
    });
    const { gini, hoyer, extent, homogeneity } = components[2];
    expect([gini, hoyer, homogeneity[0]]).toEqual(closeTo([Math.SQRT2 - 1, 1 - Math.sqrt(2 / Math.PI), 0.02], 1.5));
    expect(Math.abs(extent - 1000 / Math.sqrt(2 * Math.PI))).toBeLessThan(20);
  });
});

describe('evoked dimensions', () => {
  // Four stimuli, 40 times each, between two spontaneous stretches. Their two responses are uncorrelated.
  const stimuli = range(160).map((trial) => ({ frame: 800 + 10 * trial, stimulus: 'abcd'[trial % 4] }));
  const response = (levels: number[]) => {
    const course = new Float64Array(3200);
    stimuli.forEach(({ frame }, trial) => course.fill(levels[trial % 4], frame, frame + 6));
    return course;
  };
  const experiment = (first?: number, second?: number) => {
    const spontaneous = [4, 2, 1].map((variance) => ({ variance, timescale: 2 }));
    const evoked = [
      { variance: 3, course: response([1, 1, -1, -1]), weightsOf: first },
      { variance: 1, course: response([1, -1, 1, -1]), weightsOf: second },
    ];
    return {
      ...simulateRecording({ neurons: 600, frames: 3200, signals: [...spontaneous, ...evoked], noise: 2 }, 0),
      stimuli,
    };
  };

  it.each([
    [0, undefined, undefined],
    [0.25, undefined, 1],
    [1, 2, 0],
  ])('have %f of their variance along the spontaneous ones', (exact, first, second) => {
    const { spontaneous, evoked, overlap, control, cosines } = compareEvoked(experiment(first, second), {
      components: 5,
    });
    expect([spontaneous.shared.length, spontaneous.frames, evoked.shared.length]).toEqual([3, 3200 - 1796, 2]);
    // The weights of 600 neurons give each signal its variance only to 6%.
    expect(Math.abs(overlap[2].value - exact)).toBeLessThan(3 * Math.hypot(overlap[2].error, 0.02));
    expect(overlap[2].error).toBeLessThan(0.08);
    expectCovered(control[2], 0, 0.15);
    expect(Math.max(...cosines[1]) > 0.9).toBe(second !== undefined);
  });

  it('are not found where stimuli do nothing', () => {
    const recording = simulateRecording(
      { neurons: 60, frames: 3200, signals: [{ variance: 1, timescale: 2 }], noise: 1 },
      0,
    );
    expect(() => compareEvoked({ ...recording, stimuli })).toThrow(/no evoked component/);
    expect(() => compareEvoked({ ...recording, stimuli: stimuli.slice(0, 20) })).toThrow(/stimulus a is shown 5 times/);
  });
});
