import { buildModel } from '../../src/fitting/curves.js';
import { CriticalData } from '../../src/data/critical-data.js';
import { parseFormula } from '../../src/numeric/formula/parse.js';
import type { NetworkShape } from '../../src/numeric/network-shape.js';
import { Objective } from '../../src/scaling/objective.js';
import type { ScalingOptions } from '../../src/scaling/options.js';
import { buildProblem } from '../../src/scaling/build-problem.js';
import { resample } from '../../src/uncertainty/resample.js';
import { scalingTable, TRUTH } from '../support/tables.js';

/** A model of a known table, started some way from the truth. `corrected` adds a second block with a second output. */
export function testModel({
  hidden = [8],
  activation = 'tanh' as NetworkShape['activation'],
  corrected = false,
  options = {} as ScalingOptions,
  table = scalingTable(),
  values = { Tc: TRUTH.Tc + 0.002, c1: 1.1, c2: 0.22 } as Record<string, number>,
} = {}) {
  const plain = buildProblem(CriticalData.fromArrays(table), options);
  const [first] = plain.observables;
  const noise = { ...plain.noise, series: [...plain.noise.series, ...plain.noise.series] };
  const observables = corrected ? [first, { ...first, mix: parseFormula('(L/8)^(-c1)') }] : [first];
  const { model, start } = buildModel(
    { ...plain, observables, noise },
    { kind: 'network', hidden, activation, seed: 0 },
    values,
  );
  new Objective(model).solveLinear(start);
  const resampled = (replica: number) => ({
    start: start.map((value, i) => (i < model.parameters.length ? value * (1 + 1e-4 * replica) : value)),
    A: resample({ ...plain, observables, noise }, 1, [0, replica]).observables.map(({ points }) => points.columns.A),
  });
  return { model, start, resampled };
}
