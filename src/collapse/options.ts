import { checkFinite, checkWhole } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import {
  checkOptions,
  choiceOption,
  grouped,
  numberOption,
  oneOf,
  switchOption,
  textOption,
  whole,
  type OptionTable,
} from '../base/options.js';
import type { AnalysisProgress } from '../base/progress.js';
import { SCALING_OPTIONS, SEED_OPTION, type CorrectionOptions, type ScalingOptions } from '../scaling/options.js';
import { fitsOneCurve, type QualityFunction } from './objective.js';
import type { ScalingFunction } from './own-scaling.js';
import { ERROR_RULES, QUALITIES, SCORES, type ErrorRule, type QualityName, type Score } from './settings.js';

/** The settings of the built-in quality functions, and of their errors. */
export interface QualityOptions {
  /** For `polynomial`: its degree. By default the data chooses one. */
  readonly degree?: number;
  /** For `polynomial`: sum the squared residuals over the variance (`chi2`, the default), as they are, or over y². */
  readonly score?: Score;
  /** For `single-spline`: its knots, both ends included. Default: a tenth of the points; in `compare`, by the evidence. */
  readonly knots?: number;
  /** For `multi-spline`: at how many places the sizes are compared. Default 100. */
  readonly places?: number;
  /** For `multi-spline`: whether each size is weighted by its density of points. Default true. */
  readonly density?: boolean;
  /** How many replicas the bootstrap refits. Default 100. */
  readonly bootstrap?: number;
  /** Seeds every random draw. Default 0. */
  readonly seed?: number;
  /** Called as the work goes on. */
  readonly onProgress?: (progress: AnalysisProgress) => void;
}

/** Options of `collapse`. Corrections to scaling are off unless they are switched on. */
export interface CollapseOptions extends ScalingOptions, CorrectionOptions, QualityOptions {
  /** A built-in quality function, or your own. Default `single-spline`. */
  readonly quality?: QualityName | QualityFunction;
  /** Another quality for the scan that finds the starts. `quality` then finds the minimum from them. */
  readonly scanQuality?: QualityName | QualityFunction;
  /** Each point's weight, in place of 1/dA²: one for each row as you gave them, or a formula of the columns. */
  readonly weights?: ArrayLike<number> | string;
  /** Your own scaling function, in place of a form. Its parameters are the names in `range`, `start` and `fix`. */
  readonly scale?: ScalingFunction;
  /** Take the best point of the scan, with no simplex. */
  readonly grid?: boolean;
  /** Where the errors come from. Default `bootstrap`; with 0 replicas, that is the curvature of χ². */
  readonly errorRule?: ErrorRule;
  /** The 1 of the rule `S+1`, or the 2 of `2S`. */
  readonly threshold?: number;
}

export const DEFAULT_QUALITY: QualityName = 'single-spline';
export const DEFAULT_REPLICAS = 100;

export const QUALITY_OPTIONS: OptionTable<QualityOptions> = {
  ...grouped('Quality:', {
    degree: numberOption('polynomial: its degree (default: chosen by the data)', {
      check: whole('the degree', 1, LIMITS.polynomialDegree),
    }),
    score: choiceOption(SCORES, 'polynomial: sum squared residuals over the variance, as they are, or over y^2', {
      default: 'chi2',
    }),
    knots: numberOption('single-spline: its knots (default: a tenth of the points; compare: by the evidence)', {
      check: whole('the number of knots', 2, LIMITS.splinePlaces),
    }),
    places: numberOption('multi-spline: at how many places the sizes are compared', {
      default: 100,
      check: whole('the number of places', 2, LIMITS.splinePlaces),
    }),
    density: switchOption('multi-spline: weight each size by its density of points (default; --no-density)'),
  }),
  bootstrap: numberOption('Replicas for the errors', {
    group: 'Errors:',
    default: DEFAULT_REPLICAS,
    check: (count) => count === 0 || checkWhole('the number of replicas', count, 2, LIMITS.replicas),
  }),
  seed: SEED_OPTION,
  onProgress: null,
};

const inCapitals = (rule: string): string => (rule === 's+1' || rule === '2s' ? rule.toUpperCase() : rule);

export const COLLAPSE_OPTIONS: OptionTable<CollapseOptions> = {
  ...SCALING_OPTIONS,
  ...grouped('Method:', {
    quality: choiceOption(QUALITIES, 'how the collapse is judged', { default: DEFAULT_QUALITY }),
    scanQuality: choiceOption(QUALITIES, 'another quality for the scan that finds the starts'),
    weights: textOption('A column, or a formula of columns: the weight of each point, in place of 1/dA^2'),
    grid: switchOption('Take the best point of the scan, with no simplex'),
  }),
  ...QUALITY_OPTIONS,
  ...grouped('Errors:', {
    errorRule: choiceOption(ERROR_RULES, 'by refits, or where the quality S rises to that', {
      default: 'bootstrap',
      read: (texts, flag) => oneOf(ERROR_RULES)(inCapitals(texts[texts.length - 1]), flag),
    }),
    threshold: numberOption('The 1 of S+1, or the 2 of 2S'),
  }),
  scale: null,
};

/** The setting that belongs to each quality alone. */
const OWNERS = {
  degree: 'polynomial',
  score: 'polynomial',
  knots: 'single-spline',
  places: 'multi-spline',
  density: 'multi-spline',
} as const;

/** Refuses a setting that belongs to none of the qualities in use. */
export function checkQualitiesInUse(options: QualityOptions, qualities: readonly (string | QualityFunction)[]): void {
  for (const [setting, owner] of Object.entries(OWNERS)) {
    if (options[setting as keyof typeof OWNERS] !== undefined && !qualities.includes(owner)) {
      throw new InputError(`${setting} is a setting of the quality ${owner}, which is not in use`);
    }
  }
}

export function checkCollapseOptions(options: CollapseOptions): void {
  checkOptions(COLLAPSE_OPTIONS, options);
  const { quality = DEFAULT_QUALITY, scanQuality = quality } = options;
  checkQualitiesInUse(options, [quality, scanQuality]);
  if (options.scanQuality && options.grid) {
    throw new InputError('on a grid the scan is the whole search, so it cannot have a quality of its own');
  }
  const rule = options.errorRule ?? 'bootstrap';
  const { threshold, bootstrap, correction } = options;
  if (correction === 'scan') throw new InputError('a collapse is one fit, so it cannot scan omega; fit it or fix it');
  if (rule !== 'bootstrap' && bootstrap !== undefined) throw new InputError(`the rule ${rule} takes no bootstrap`);
  if (threshold === undefined) return;
  if (rule === 'bootstrap') throw new InputError('a threshold needs the error rule S+1 or 2S');
  const least = rule === '2S' ? 1 : 0;
  if (!(checkFinite('the threshold', threshold) > least)) {
    throw new InputError(`the threshold of the rule ${rule} must be over ${least}, not ${threshold}`);
  }
}

/** Only a quality that fits a curve F can also fit the curve G of the term L^-omega · G(x). */
export function takesCorrection({ quality = DEFAULT_QUALITY }: Pick<CollapseOptions, 'quality'>): boolean {
  return typeof quality === 'string' && fitsOneCurve(quality);
}
