import { expect } from 'vitest';
import type { Result } from '../../src/index.js';

/** Each true value lies within `sigmas` errors of its estimate, and the error is below `most`, where that is given. */
export function expectTruth(
  result: Result,
  truth: Record<string, number>,
  most: Record<string, number> = {},
  sigmas = 3,
) {
  for (const [name, value] of Object.entries(truth)) {
    const estimate = result.parameters[name];
    expect(Math.abs(estimate.value - value) / estimate.error, `pull of ${name}`).toBeLessThan(sigmas);
  }
  for (const [name, limit] of Object.entries(most))
    expect(result.parameters[name].error, `error of ${name}`).toBeLessThan(limit);
}

export const codesOf = (result: Result) => result.warnings.map(({ code }) => code);

/** Where training is not what is tested: a converged answer does not depend on the steps, and they take most of a small fit's time. */
export const BRIEF = { steps: 4 };
