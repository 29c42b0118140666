// Checks of points that lie along runs, in time or in a second variable.
import { warnIf, type Warning } from '../base/warning.js';
import { sum } from '../numeric/statistics.js';
import { isCondensed } from '../scaling/noise/noise.js';
import { mayShareRuns, smoothRuns } from '../scaling/noise/runs.js';
import { isSurface, pointCount } from '../scaling/problem.js';
import { usableTimes } from '../scaling/time.js';
import type { Evidence } from './evidence.js';

const SEEN = 'the points of one run are correlated';

/** Says what was done about the times of a run. */
export function runsInTime({ data, fit, whole }: Evidence): Warning[] {
  if (!mayShareRuns(whole)) return [];
  const skipped = sum(
    whole.observables.map(({ form }, k) => {
      const isUsable = usableTimes(form, data.series[k]);
      return data.series[k].columns.L.filter((_, row) => !isUsable(row)).length;
    }),
  );
  const { noise } = fit.problem;
  const which = isSurface(whole) ? 'at t ≤ 0 obey no scaling law' : 'lie between times that are evenly spaced in ln t';
  const thinned = isCondensed(noise) ? `, on the ${pointCount(fit.problem)} points that stand for them all` : '';
  const modelled = `${SEEN}; the errors allow for that as far as the misses show it${thinned}, and --covariance would do so exactly`;
  return [
    ...warnIf(skipped > 0, 'times-left-out', `${skipped} points ${which}, and were left out`),
    ...warnIf(noise.correlations.length > 0 && whole.noise.correlations.length === 0, 'correlated-points', modelled),
  ];
}

/** For a fit that may not have been able to model the correlations along its runs. */
export function unmodelledRuns({ fit: { problem, pulls } }: Evidence): Warning[] {
  let at = 0;
  const isShared = problem.observables.some(({ points }, k) =>
    smoothRuns(problem, k, pulls.subarray(at, (at += points.count))),
  );
  const message = `${SEEN}, but this fit takes them as independent, so its errors are too small; a plain fss fit allows for it`;
  return warnIf(isShared && problem.noise.correlations.length === 0, 'unmodelled-correlation', message);
}
