// Plain raw samples, which turn out to be Markov chains.
import { gather, sum } from '../../numeric/statistics.js';
import type { Merged } from '../points/repeats.js';
import { firstRows, type GroupedRows } from '../points/grouping.js';
import { NO_TEXTS, titleOf } from '../table/table.js';
import { FEWEST_VALUES, neighbourScore } from './autocorrelation.js';
import { reportOf, summariseChain } from './chain.js';
import { digestOf, repeatsIn, withoutRepeats } from './copies.js';
import { diagnose } from './diagnose.js';
import { pointOf } from './estimate.js';
import { plainMean } from './means.js';
import { findEnergy, runColumns, splitRows } from './split.js';

/** In standard deviations: for all the runs together, and for one alone, whose samples may have heavy tails. */
const [TOGETHER, ALONE] = [4, 8];

/** Samples that were sorted by their value have lost their order, and show nothing. */
function isSorted(values: Float64Array): boolean {
  return [1, -1].some((sign) => values.every((value, i) => i === 0 || sign * (value - values[i - 1]) >= 0));
}

/** The means of samples whose neighbours in the file are alike, as those of chains. Null if they look independent, and none are copies. */
export function asChains(rows: GroupedRows): Merged | null {
  const firsts = firstRows(rows.groups);
  if (!rows.groups.some(({ length }) => length >= FEWEST_VALUES)) return null;
  const keys = [{ values: rows.files, texts: NO_TEXTS }, ...runColumns(rows.others)];
  const runs = rows.groups.map((members) => splitRows(Uint32Array.from(members).sort(), keys));
  const series = runs.map((ofPoint) => ofPoint.map((members) => gather(rows.A, members)));
  const scores = series
    .flat()
    .filter((values) => values.length >= FEWEST_VALUES && !isSorted(values))
    .map(neighbourScore);
  const areAlike = sum(scores) > TOGETHER * Math.sqrt(scores.length) || scores.some((score) => score > ALONE);
  const repeat = (ofPoint: Float64Array[]): boolean =>
    repeatsIn(ofPoint.map((values) => digestOf([values]))).some((isRepeat) => isRepeat.includes(1));
  if (!areAlike && !series.some(repeat)) return null;

  const [means, energy] = [plainMean(rows.label || 'A'), findEnergy(rows.others)];
  const points = runs.map((ofPoint, group) => {
    const [L, T, ...controls] = rows.keys.map((values) => values[firsts[group]]);
    const shared = { L, T, constants: {}, settings: Object.fromEntries(controls.entries()), weight: null };
    const chains = ofPoint.map((members, run) => {
      const fresh = withoutRepeats({
        ...shared,
        source: rows.parts[rows.files[members[0]]].source,
        place: rows.places[members[0]],
        operands: [series[group][run]],
        energy: energy ? { name: titleOf(energy), values: gather(energy.values, members) } : null,
      });
      return summariseChain(fresh, means, 'auto');
    });
    return pointOf(chains, means);
  });
  const { note, warnings } = diagnose(points);
  const estimates = points.map((point) => point.estimates[0]);
  return {
    rows: firsts,
    A: Float64Array.from(estimates, ({ value }) => value),
    dA: Float64Array.from(estimates, ({ error }) => error),
    warnings,
    chained: {
      sampling: estimates.map(({ sampling }) => sampling),
      chains: points.flatMap(({ chains }) => chains.map(reportOf)),
      note: `the samples ${areAlike ? 'are autocorrelated' : 'repeat'}: ${note}`,
    },
  };
}
