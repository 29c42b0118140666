import { InputError } from '../base/errors.js';

/** The constants of Kingma and Ba (arXiv:1412.6980). */
export const ADAM = { beta1: 0.9, beta2: 0.999, epsilon: 1e-8 } as const;

/** Adam's step sizes. */
export interface LearningRates {
  /** For the weights. */
  readonly network: number;
  /** For the critical parameters. */
  readonly critical: number;
}

/** The given rates, with `defaults` for those left out. A rate of 0 holds its unknowns still. */
export function checkRates(given: Partial<LearningRates> | undefined, defaults: LearningRates): LearningRates {
  const rates = { network: given?.network ?? defaults.network, critical: given?.critical ?? defaults.critical };
  for (const [name, rate] of Object.entries(rates)) {
    if (!(Number.isFinite(rate) && rate >= 0)) {
      throw new InputError(`the ${name} learning rate must be a finite number from 0 up, not ${rate}`);
    }
  }
  return rates;
}

/** The unknowns, and the running means of their gradient and of its square. */
export interface AdamState<Numbers> {
  readonly position: Numbers;
  readonly first: Numbers;
  readonly second: Numbers;
}

export function mapState<From, To>(
  state: AdamState<From>,
  change: (part: From, name: keyof AdamState<From>) => To,
): AdamState<To> {
  return {
    position: change(state.position, 'position'),
    first: change(state.first, 'first'),
    second: change(state.second, 'second'),
  };
}

/** With m and v the two moments, step number `step` (from 0) moves by -rate · gain · m / (√v + floor). */
export function biasCorrection(step: number): { gain: number; floor: number } {
  const root = Math.sqrt(1 - ADAM.beta2 ** (step + 1));
  return { gain: root / (1 - ADAM.beta1 ** (step + 1)), floor: ADAM.epsilon * root };
}

/** Takes step number `step` (from 0) in place, with a rate for each unknown. */
export function adamStep(
  { position, first, second }: AdamState<Float64Array>,
  gradient: Float64Array,
  rates: Float64Array,
  step: number,
): void {
  const { beta1, beta2 } = ADAM;
  const { gain, floor } = biasCorrection(step);
  for (let i = 0; i < position.length; i++) {
    const slope = gradient[i];
    const m = (first[i] = beta1 * first[i] + (1 - beta1) * slope);
    const v = (second[i] = beta2 * second[i] + (1 - beta2) * slope * slope);
    position[i] -= (rates[i] * gain * m) / (Math.sqrt(v) + floor);
  }
}
