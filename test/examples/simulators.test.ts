import { describe, expect, it } from 'vitest';
import { jackknife } from '../../examples/simulators/jackknife.js';
import { LATTICES } from './enumerate.js';

describe.each(LATTICES)('$name at L = $size, T = $control', ({ run }) => {
  it('gives one result for one seed', () => {
    expect(run(1)).toEqual(run(1));
    expect(run(1)).not.toEqual(run(2));
  });
});

it('reduces the jackknife of a mean to the standard error', () => {
  const { value, error } = jackknife([[1], [2], [3], [6]], ([mean]) => mean);
  expect(value).toBe(3);
  expect(error).toBeCloseTo(Math.sqrt(14 / (4 * 3)), 12);
});
