import { mapValues } from '../base/records.js';
import type { CriticalData } from '../data/critical-data.js';
import { buildModel, type CurveChoice } from '../fitting/curves.js';
import { toFittedModel, type FittedModel } from '../fitting/fitted-model.js';
import { polish, type Fit } from '../fitting/polish.js';
import { allPoints } from '../scaling/build-problem.js';
import { toValues, type Problem } from '../scaling/problem.js';
import type { Method } from './objective.js';
import { linearised } from './own-scaling.js';
import { knotCount } from './qualities/single-spline.js';
import { formulaScaler } from './scaler.js';
import type { QualitySettings } from './settings.js';

/** The points of a collapse, and the method that judged them. */
type Judged = { readonly problem: Problem; readonly method: Method };

/** The model of a collapse by a built-in quality, with what it takes to evaluate that quality again. */
export interface ClassicalModel extends FittedModel {
  readonly quality: QualitySettings;
  /** The user's weight for each row of each observable, if there were any. */
  readonly pointWeights?: readonly (readonly number[])[];
}

/** A spline with more knots than this is no better for plots and predictions, only slower. */
const MOST_KNOTS = 60;

/**
 * The one curve through the points at `vector`: the quality's own, or a spline if it has none. With `iterations`, the
 * parameters move too.
 */
export function fitMasterCurve(task: Judged, vector: readonly number[], iterations = 0): Fit {
  const { quality, scaler } = task.method;
  const observables = task.problem.observables.map((one) =>
    scaler === formulaScaler ? one : linearised(task.problem, one, scaler, vector),
  );
  const problem = { ...task.problem, observables };
  const settings = typeof quality === 'function' ? null : quality;
  const fewest = Math.min(...observables.map(({ points }) => points.count));
  const choice: CurveChoice =
    settings?.name === 'polynomial'
      ? { kind: 'polynomial', degree: settings.degree }
      : { kind: 'spline', knots: Math.min(MOST_KNOTS, knotCount(fewest, settings?.knots ?? null)) };
  const { model, start } = buildModel(problem, choice, toValues(problem, vector), settings?.name === 'single-spline');
  return polish(problem, model, start, iterations);
}

export function toClassicalModel(data: CriticalData, task: Judged, curve: Fit): FittedModel | ClassicalModel {
  const { quality, scaler } = task.method;
  const fitted = toFittedModel(data, curve);
  const vector = fitted.parameters.map(({ value }) => value);
  const observables = fitted.observables.map((stored, index) => {
    if (scaler === formulaScaler) return stored;
    const observable = task.problem.observables[index];
    const everyRow = { ...observable, points: allPoints(data.series[index], observable.form).points };
    const { columns } = linearised(task.problem, everyRow, scaler, vector).points;
    return { ...stored, columns: mapValues(columns, (all) => [...all]) };
  });
  return typeof quality === 'function' ? { ...fitted, observables } : { ...fitted, observables, quality };
}
