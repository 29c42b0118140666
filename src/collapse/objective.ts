import { namesIn } from '../numeric/formula/expression.js';
import { sum } from '../numeric/statistics.js';
import type { ErrorSource } from '../scaling/noise/noise.js';
import { pointsWhere, type Points } from '../scaling/points.js';
import type { Observable } from '../scaling/problem.js';
import { evenOut, interleaving, pooler, toCurves, type Cloud, type ScaledCurve } from './cloud.js';
import { houdayerQuality } from './qualities/houdayer.js';
import { linearQuality } from './qualities/linear.js';
import { commonShare, multiSplineQuality } from './qualities/multi-spline.js';
import { polynomialQuality } from './qualities/polynomial.js';
import { singleSplineQuality } from './qualities/single-spline.js';
import type { Scaler } from './scaler.js';
import type { QualityName, QualitySettings } from './settings.js';

/** A quality function of your own: how badly the curves of one observable collapse. Lower is better. */
export type QualityFunction = (curves: readonly ScaledCurve[]) => number;

/** How a collapse is judged. */
export interface Method {
  readonly quality: QualitySettings | QualityFunction;
  readonly scaler: Scaler;
}

/** What is judged: some points of each observable, as functions of the named parameters. */
export interface Subject {
  readonly names: readonly string[];
  readonly observables: readonly Pick<Observable, 'variables' | 'y' | 'mix' | 'points'>[];
  readonly sources: readonly ErrorSource[];
  /** For each observable, the points before a window chose among them. */
  readonly beforeWindow: readonly Points[] | null;
}

export type Objective = (vector: readonly number[]) => number;

const BUILT_IN: Record<QualityName, (cloud: Cloud, settings: QualitySettings, canShrink: boolean) => number> = {
  linear: linearQuality,
  houdayer: houdayerQuality,
  'single-spline': (cloud, { knots }) => singleSplineQuality(cloud, knots),
  'multi-spline': multiSplineQuality,
  polynomial: polynomialQuality,
};

/** Curves that overlap this well are always compared. */
const AMPLE_OVERLAP = 0.25;

export function methodName({ quality }: Pick<Method, 'quality'>): QualityName | 'custom' {
  return typeof quality === 'function' ? 'custom' : quality.name;
}

/** Whether the quality fits one curve to all sizes. The others interpolate between neighbours. */
export function fitsOneCurve(name: string): boolean {
  return name === 'single-spline' || name === 'polynomial';
}

/** How badly the points collapse: lower is better, and infinity means that they cannot be compared. */
function qualityOf(cloud: Cloud, quality: Method['quality'], canShrink: boolean): number {
  return typeof quality === 'function' ? quality(toCurves(cloud)) : BUILT_IN[quality.name](cloud, quality, canShrink);
}

/** For each observable, its cloud at a vector. Qualities that interpolate also see their sizes beyond the window. */
export function cloudsOf(subject: Subject, method: Method): ((vector: readonly number[]) => Cloud | null)[] {
  const name = methodName(method);
  return subject.observables.map((observable, index) => {
    const [rows, sizes] = [new Set(observable.points.rows), new Set(observable.points.columns.L)];
    const all = name === 'custom' || fitsOneCurve(name) ? undefined : subject.beforeWindow?.[index];
    const points = all ? pointsWhere(all, (i) => sizes.has(all.columns.L[i])) : observable.points;
    const scale = method.scaler({ ...observable, points }, subject.names);
    const isJudged = Uint8Array.from(points.rows, (row) => Number(rows.has(row)));
    const pool = pooler(points, isJudged);
    const even = subject.sources[index] !== 'given' && typeof method.quality !== 'function' && method.quality.even;
    return (vector) => {
      const cloud = pool(scale(vector));
      return cloud && even ? evenOut(cloud) : cloud;
    };
  });
}

function overlapOf(cloud: Cloud | null, method: Method): number {
  if (!cloud) return 0;
  return Math.min(interleaving(cloud), methodName(method) === 'multi-spline' ? commonShare(cloud) : 1);
}

/** The overlap of the observable that has least. */
export function overlapAt(subject: Subject, method: Method, vector: readonly number[]): number {
  return Math.min(...cloudsOf(subject, method).map((cloudAt) => overlapOf(cloudAt(vector), method)));
}

/** The overlap that a search must keep, given a trusted rough collapse. */
export function overlapToKeep(subject: Subject, method: Method, rough: readonly number[]): number {
  return Math.min(AMPLE_OVERLAP, overlapAt(subject, method, rough) / 2);
}

/**
 * The quality as a function of the parameters. It is infinite where the curves overlap less than `leastOverlap`, as
 * they could otherwise win by sliding apart. Sums add up over observables, and means are weighted by their points.
 */
export function objectiveOf(subject: Subject, method: Method, leastOverlap: number): Objective {
  const total = sum(subject.observables.map(({ points }) => points.count));
  const terms = cloudsOf(subject, method).map((cloudAt, index): Objective => {
    const { y, points } = subject.observables[index];
    const canShrink = namesIn(y).some((name) => subject.names.includes(name));
    const weight = methodName(method) === 'polynomial' ? 1 : points.count / total;
    return (vector) => {
      const cloud = cloudAt(vector);
      const overlap = overlapOf(cloud, method);
      const isCompared = cloud && overlap > 0 && overlap >= leastOverlap;
      return isCompared ? weight * qualityOf(cloud, method.quality, canShrink) : Infinity;
    };
  });
  return (vector) => {
    const value = sum(terms.map((term) => term(vector)));
    return Number.isNaN(value) ? Infinity : value;
  };
}
