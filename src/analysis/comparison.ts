import type { HeldOutErrors } from '../collapse/held-out.js';
import type { Result } from './result.js';

/** How far one method's estimate of a parameter lies from the network's. */
export interface Difference {
  /** The method's estimate less the network's. */
  readonly value: number;
  /** Its scatter over shared replicas. A method without the network's corrections adds its systematic error. */
  readonly error: number;
  /** `value` over `error`. */
  readonly distance: number;
  /** Whether `value` is within three times `error`, or within the network's own error bar. */
  readonly agree: boolean;
}

/** How one method fared in a comparison. */
export interface MethodCheck {
  /** The `method` of its result. */
  readonly method: string;
  /** For each parameter of the scaling form that is not fixed. Empty for the network itself. */
  readonly differences: Readonly<Record<string, Difference>>;
  /** How well it predicts points that it has not seen. */
  readonly heldOut: HeldOutErrors;
}

/** The network and some classical methods, on the same points and with the same form. Plain data. */
export interface Comparison {
  /** The version of this layout. */
  readonly format: 1;
  /** The network's result, and then one for each classical method. */
  readonly results: readonly Result[];
  /** One for each result, in the same order. */
  readonly checks: readonly MethodCheck[];
  /** The k of the k-fold errors. */
  readonly folds: number;
  /** Whether every difference agrees. */
  readonly agree: boolean;
}
