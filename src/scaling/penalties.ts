import { InputError } from '../base/errors.js';
import { binary, type Expression, type Operand } from '../numeric/formula/expression.js';
import type { PriorOptions } from './options.js';
import type { Problem } from './problem.js';

/** The formula whose square a Gaussian prior adds to χ². */
export function gaussianPenalty(quantity: Operand, mean: number, error: number): Expression {
  return binary(binary(quantity, '-', mean), '/', error);
}

/** The problem with a penalty for each of the user's priors whose name passes the test. */
export function withPriors(problem: Problem, { prior = {} }: PriorOptions, isDue: (name: string) => boolean): Problem {
  const penalties = Object.entries(prior).flatMap(([name, given]) => {
    if (!isDue(name)) return [];
    const quantity = problem.quantities.get(name);
    const known = [...problem.quantities.keys()].join(', ');
    if (!quantity) throw new InputError(`"${name}" is not a parameter of this form; it has ${known}`);
    if (quantity.kind === 'number') throw new InputError(`${name} is fixed, so it cannot also have a prior`);
    if (!(given?.length === 2 && given.every(Number.isFinite) && given[1] > 0)) {
      throw new InputError(`the prior of ${name} needs a mean and a positive error, not ${JSON.stringify(given)}`);
    }
    return gaussianPenalty(quantity, ...given);
  });
  return { ...problem, penalties: [...problem.penalties, ...penalties] };
}
