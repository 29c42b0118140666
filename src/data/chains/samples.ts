// Plain raw samples, which turn out to be Markov chains.
import { gather, sum } from '../../numeric/statistics.js';
import type { Merged } from '../points/repeats.js';
import type { Rows } from '../points/rows.js';
import { firstRows, membersOf, type Groups } from '../points/sorting.js';
import { NO_TEXTS, titleOf } from '../table/table.js';
import { FEWEST_VALUES, neighbourScore } from './autocorrelation.js';
import { reportOf, summariseChain } from './chain.js';
import { diagnose } from './diagnose.js';
import { pointOf, samplingIn } from './estimate.js';
import { plainMean } from './means.js';
import { findEnergy, runColumns, splitRows } from './split.js';

/** In standard deviations: for all the runs together, and for one alone, whose samples may have heavy tails. */
const [TOGETHER, ALONE] = [4, 8];

/** Samples that were sorted by their value have lost their order, and show nothing. */
function isSorted(values: Float64Array): boolean {
  return [1, -1].some((sign) => values.every((value, i) => i === 0 || sign * (value - values[i - 1]) >= 0));
}

/** The means of samples whose neighbours in the file are alike, as those of chains. Null if they look independent. */
export function asChains(rows: Rows, groups: Groups, sources: readonly string[]): Merged | null {
  const firsts = firstRows(groups);
  if (!firsts.some((_, group) => membersOf(groups, group).length >= FEWEST_VALUES)) return null;
  const keys = [{ values: rows.files, texts: NO_TEXTS }, ...runColumns(rows.others)];
  const runs = firsts.map((_, group) => splitRows(membersOf(groups, group).toSorted(), keys));
  const scores = runs
    .flat()
    .filter(({ length }) => length >= FEWEST_VALUES)
    .map((own) => gather(rows.A, own))
    .filter((values) => !isSorted(values))
    .map(neighbourScore);
  if (!(sum(scores) > TOGETHER * Math.sqrt(scores.length)) && !scores.some((score) => score > ALONE)) return null;

  const [means, energy] = [plainMean(rows.label || 'A'), findEnergy(rows.others)];
  const points = runs.map((own, group) => {
    const [L, T, ...controls] = groups.keys.map((values) => values[firsts[group]]);
    const chains = own.map((members) => {
      const origin = { source: sources[rows.files[members[0]]], place: rows.places[members[0]], L, T };
      const columns = {
        operands: [gather(rows.A, members)],
        energy: energy ? { name: titleOf(energy), values: gather(energy.values, members) } : null,
      };
      return summariseChain(
        { ...origin, ...columns, constants: {}, settings: Object.fromEntries(controls.entries()), weight: null },
        means,
        'auto',
      );
    });
    return pointOf(chains, means);
  });
  const { note, warnings } = diagnose(points);
  const estimates = points.map((point) => point.estimates[0]);
  return {
    rows: firsts,
    A: Float64Array.from(estimates, ({ value }) => value),
    dA: Float64Array.from(estimates, ({ error }) => error),
    samples: null,
    warnings,
    chained: {
      sampling: estimates.map(samplingIn),
      chains: points.flatMap(({ chains }) => chains.map(reportOf)),
      note: `the samples are autocorrelated: ${note}`,
    },
  };
}
