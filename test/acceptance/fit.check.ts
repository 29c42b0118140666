import { describe, expect, it } from 'vitest';
import { fssJson } from '../support/cli.js';
import { hasShared, sharedPath } from '../support/reference.js';
import { expectTruth } from '../support/results.js';

/** Onsager's critical inverse temperature. */
const CRITICAL = Math.log(1 + Math.SQRT2) / 2;
const ising = (name: string) => sharedPath(`reference/ising-square-${name}.dat`);

describe.skipIf(!hasShared)('the square Ising model', () => {
  describe.each(['mlp', 'rational'])('by one %s network', (model) => {
    it.each(['nll', 'mse'])('under %s', (loss) => {
      const flags = ['--quick', '--model', model, '--loss', loss];
      for (const form of ['x', 'xy']) {
        const { Tc, c1 } = fssJson(['fit', ising('B'), '--form', form, ...flags]).parameters;
        expect(Math.abs(Tc.value - CRITICAL)).toBeLessThan(1e-4);
        expect(Math.abs(c1.value - 1)).toBeLessThan(0.025);
      }
      expect(Math.abs(fssJson(['fit', ising('X'), ...flags]).parameters.c2.value + 1.75)).toBeLessThan(0.03);
    });
  });

  it.each(['x,xy,xny', 'xy'])('by a joint fit of three observables, with the form %s', (form) => {
    const result = fssJson(['fit', ...['B', 'M', 'X'].map(ising), '--form', form]);
    expectTruth(result, { Tc: CRITICAL, c1: 1, c2_M: 0.125, c2_X: -1.75 }, { Tc: 4e-5, c1: 0.017 }, 2.5);
  });
});
