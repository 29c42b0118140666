import type { CriticalData } from '../data/critical-data.js';
import { buildProblem } from '../scaling/build-problem.js';
import { isConstrained, type FormName, type ScalingOptions } from '../scaling/options.js';
import type { Problem } from '../scaling/problem.js';
import { findStarts, type Start } from './start.js';

/**
 * Resolves the form `bkt` to one of its two variables. L/ξ needs a ξ, so it suits data on one side of Tc;
 * (T - Tc)·ln²(L/L0) passes through Tc. Naming `b` or `L0` decides; otherwise the better rough collapse does.
 * `starts` are the rough collapses of the chosen problem, if the choice needed them.
 */
export function chooseForm(data: CriticalData, options: ScalingOptions): { problem: Problem; starts?: Start[] } {
  const names = [options.form ?? []].flat();
  if (!names.includes('bkt') || options.x !== undefined) return { problem: buildProblem(data, options) };
  const problemOf = (variable: FormName): Problem =>
    buildProblem(data, { ...options, form: names.map((name) => (name === 'bkt' ? variable : name)) });
  if (isConstrained(options, 'b')) return { problem: problemOf('bkt-xi') };
  if (isConstrained(options, 'L0')) return { problem: problemOf('bkt-log') };
  const [byLog, byLength] = [problemOf('bkt-log'), problemOf('bkt-xi')].map((problem) => ({
    problem,
    starts: findStarts(problem),
  }));
  return byLength.starts[0].score < byLog.starts[0].score ? byLength : byLog;
}
