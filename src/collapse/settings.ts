/** The built-in quality functions. */
export const QUALITIES = ['linear', 'houdayer', 'single-spline', 'multi-spline', 'polynomial'] as const;
/** The name of a built-in quality function. */
export type QualityName = (typeof QUALITIES)[number];

/** How the polynomial quality adds up its residuals. */
export const SCORES = ['chi2', 'plain', 'relative'] as const;
/** How the polynomial quality adds up squared residuals: over the variance, as they are, or over y². */
export type Score = (typeof SCORES)[number];

/** The ways to find the errors of a collapse. */
export const ERROR_RULES = ['bootstrap', 'S+1', '2S'] as const;
/** Where the errors of a collapse come from: refits of redrawn data, or where the quality S rises to S+1 or 2S. */
export type ErrorRule = (typeof ERROR_RULES)[number];

/** All that it takes to evaluate a built-in quality again. Each quality reads only the settings that are its own. */
export interface QualitySettings {
  readonly name: QualityName;
  readonly degree: number;
  readonly score: Score;
  /** Null for a tenth of the points. */
  readonly knots: number | null;
  readonly places: number;
  readonly density: boolean;
  /** Whether all points weigh alike where the data had no errors. Otherwise the estimated errors weigh them. */
  readonly even: boolean;
  /** Whether a window chose the points, so that those beyond it may still serve as neighbours. */
  readonly windowed: boolean;
}
