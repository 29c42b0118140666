// What must be learnt from a rough fit before the real one: the mean of each cell of a large surface, and how the
// points of one run are correlated.
import type { AnalysisProgress } from '../base/progress.js';
import { differentiate } from '../numeric/formula/differentiate.js';
import { evaluateFormulas } from '../numeric/formula/evaluate.js';
import { cellsOf, type Cells } from '../scaling/cells.js';
import { condense } from '../scaling/condense.js';
import { usualCorrections, withCorrections } from '../scaling/corrections.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import { takePoints, type Points } from '../scaling/points.js';
import { completeValues, pointCount, type Problem } from '../scaling/problem.js';
import { runCorrelations, sharedRuns } from '../scaling/run-noise.js';
import { withSaturationEased } from '../scaling/weighting.js';
import { buildModel, SURFACE_NETWORK } from './curves.js';
import { forProblem, polish, unlessFailed, type Fit } from './polish.js';

const ROUNDS = 2;
/** Points whose misses are worked out at one time. */
const CHUNK = 50_000;

/** A short fit with the usual corrections, from some values or from an earlier such fit. */
function pilotFit(plain: Problem, values: Values, earlier: Fit | null): Fit | null {
  const problem = withCorrections(withSaturationEased(plain, values), usualCorrections(plain, {}, values), {});
  return unlessFailed(() => {
    const { model, start } = earlier
      ? { model: forProblem(earlier.model, problem), start: earlier.vector }
      : buildModel(problem, SURFACE_NETWORK, completeValues(problem, values));
    return polish(problem, model, start, 25, 0.5);
  });
}

/** The miss in A of any points of one observable, in errors. A residual is that to first order; a second step finishes it. */
function missesOf(
  { model, vector, values }: Fit,
  index: number,
  { columns, count, rows }: Points,
  tell?: (done: number) => void,
): Float64Array {
  const misses = new Float64Array(count);
  for (let from = 0; from < count; from += CHUNK) {
    const own = misses.subarray(from, from + CHUNK);
    const some = Object.fromEntries(
      Object.entries(columns).map(([name, all]) => [name, all.subarray(from, from + CHUNK)]),
    );
    for (let step = 0; step < 2; step++) {
      const A = some.A.map((value, i) => value - own[i] * some.dA[i]);
      const blocks = model.blocks.map((block, k) => ({
        ...block,
        points: { count: k === index ? own.length : 0, columns: { ...some, A }, rows },
      }));
      const residuals = new Objective({ parameters: model.parameters, blocks }).residuals(vector);
      const [slope] = evaluateFormulas([differentiate(blocks[index].y, 'A')], { ...some, A }, own.length, values);
      for (let i = 0; i < own.length; i++) own[i] += Math.sign(slope[i]) * residuals[i] || 0;
    }
    tell?.(from + own.length);
  }
  return misses;
}

/** One point for each cell: the fitted surface at its centre, plus the mean miss of the cell. So curvature adds no bias. */
function averaged(points: Points, { centres, owners }: Cells, misses: Float64Array): Points {
  const [totals, counts] = [new Float64Array(centres.length), new Float64Array(centres.length)];
  owners.forEach((cell, i) => {
    totals[cell] += misses[i];
    counts[cell]++;
  });
  const kept = takePoints(points, centres);
  const { A, dA } = kept.columns;
  const columns = {
    ...kept.columns,
    A: A.map((value, k) => value + dA[k] * (totals[k] / counts[k] - misses[centres[k]])),
    dA: dA.map((error, k) => error / Math.sqrt(counts[k])),
  };
  return { ...kept, columns };
}

/**
 * Replaces a large table by a small one. The cells of a surface are averaged if their points are independent. If they
 * share their runs, a mean has no known error and little to add, so only the centre of each cell is kept.
 */
export function condenseAround(
  problem: Problem,
  values: Values,
  onProgress?: (progress: AnalysisProgress) => void,
): Problem {
  let [small, fit, seen] = [condense(problem), null as Fit | null, 0];
  if (small === problem) return problem;
  const [thinned, cells, total] = [small, problem.observables.map(cellsOf), ROUNDS * pointCount(problem)];
  for (let round = 0; round < ROUNDS && cells.some(Boolean); round++) {
    const pilot: Fit | null = (fit = pilotFit(small, values, fit));
    if (!pilot) break;
    const observables = problem.observables.map((one, k) => {
      const own = cells[k];
      const tell = (done: number): void => onProgress?.({ stage: 'condensing', done: seen + done, total });
      const misses = own && missesOf(pilot, k, one.points, tell);
      seen += one.points.count;
      return own && misses && !sharedRuns(one, misses)
        ? { ...one, points: averaged(one.points, own, misses) }
        : thinned.observables[k];
    });
    small = { ...problem, observables };
    if (observables.every((one, k) => one === thinned.observables[k])) break;
  }
  return small;
}

/** The problem with the correlations that the misses along its runs show. They change the fit, so it is made twice. */
export function withRunCorrelations(problem: Problem, values: Values): Problem {
  if (problem.correlations.length > 0 || !problem.observables.some(({ time, x2 }) => time ?? x2)) return problem;
  let [correlated, fit] = [problem, null as Fit | null];
  for (let round = 0; round < ROUNDS && (round === 0 || correlated.correlations.length > 0); round++) {
    const pilot: Fit | null = (fit = pilotFit(correlated, values, fit));
    if (!pilot) break;
    const correlations = problem.observables.flatMap((one, k) =>
      runCorrelations(one, k, missesOf(pilot, k, one.points)),
    );
    correlated = { ...problem, correlations };
  }
  return correlated;
}
