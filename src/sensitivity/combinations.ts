import { recordOf } from '../base/records.js';
import { minimiseChi2, type Fit } from '../fitting/polish.js';
import { dot, indicesWhere, mean, sum } from '../numeric/statistics.js';
import { Objective } from '../scaling/objective.js';
import type { Values } from '../scaling/parameters.js';
import { gaussianPenalty } from '../scaling/penalties.js';
import { isSurface, type Problem } from '../scaling/problem.js';
import { growthRate } from '../scaling/scaled.js';

/** Exponents that the data lets move together: all by one factor, or by steps in some ratio. */
export interface LooseCombination {
  readonly names: readonly string[];
  readonly ratio: readonly number[] | 'one factor';
}

/** The exponents are moved by this share, which the data must reject by `RISE` in χ². */
const [STEP, RISE] = [0.35, 7];
/** Where the sizes differ by less than `FAINT` in χ², a rise is mostly the network's own taste, and must be `STEEP`. */
const [FAINT, STEEP] = [500, 40];

/** The direction in which a covariance matrix is widest, with 1 as its largest part. */
function widestDirection(covariance: readonly (readonly number[])[]): number[] {
  let direction = covariance.map((_, j) => 1 + j / 7);
  for (let round = 0; round < 50; round++) {
    const next = covariance.map((row) => dot(row, direction));
    const largest = next.reduce((most, part) => (Math.abs(part) > Math.abs(most) ? part : most));
    direction = next.map((part) => part / largest);
  }
  return direction;
}

/** How much worse the fit gets from these values on, with one of them held. */
function riseAt({ problem, model, vector, cost, errorScale }: Fit, values: Values, held: string): number {
  const penalties = [...problem.penalties, gaussianPenalty(held, values[held], 1e-4 * (Math.abs(values[held]) || 1))];
  const start = vector.map((value, i) => values[problem.parameters[i]?.name] ?? value);
  return (minimiseChi2(new Objective({ ...model, penalties }), start, 25, 0.3).cost - cost) / errorScale ** 2;
}

/** How much the fitted A changes from size to size, at the same T and second column, as a χ². */
function sizeSignal({ model, vector, errorScale }: Fit): number {
  const blocks = model.blocks.map((block) => {
    const { columns } = block.points;
    const middle = mean(columns.L.map(Math.log));
    const L = columns.L.map((size) => size * Math.exp(0.01 * (middle - Math.log(size))));
    return { ...block, points: { ...block.points, columns: { ...columns, L } } };
  });
  const [before, after] = [model, { ...model, blocks }].map((one) => new Objective(one).residuals(vector));
  return sum(after.map((miss, i) => ((miss - before[i]) / 0.01 / errorScale) ** 2));
}

/**
 * A surface can take up a whole combination of the exponents. While t ≪ L^z nothing depends on L, and all of them can
 * be multiplied by one factor; while m ∝ h, only c3 - c2 matters. The errors need not show it, as a network prefers
 * some of the equivalent surfaces to others. So the exponents are moved far along such lines, to see whether χ²
 * objects.
 */
export function findLooseCombination(whole: Problem, fit: Fit): LooseCombination | null {
  const free = whole.parameters.flatMap(({ name, role, meaning }, j) =>
    role === 'exponent' ? [{ name, meaning, j }] : [],
  );
  if (!isSurface(whole) || free.length < 2 || fit.pulls.length > 5000) return null;
  const [names, rate] = [free.map(({ name }) => name), growthRate(whole, fit.values)];
  const units = free.map(({ name, meaning }) =>
    meaning === 'nu' ? fit.values[name] : Math.max(rate, Math.abs(fit.values[name])),
  );
  const widest = widestDirection(
    free.map(({ j }, a) => free.map(({ j: k }, b) => fit.covariance[j][k] / units[a] / units[b])),
  );
  const isLoose = (lead: number, rise: number, moved: (step: number, a: number) => number): boolean =>
    [1 / (1 + STEP) - 1, STEP].some((step) => {
      const values = { ...fit.values, ...recordOf(names, (_, a) => moved(step, a)) };
      const [[low, high], held] = [whole.parameters[free[lead].j].bounds, names[lead]];
      return values[held] > low && values[held] < high && riseAt(fit, values, held) < rise;
    });

  // nu, beta and gamma are exponents of T - Tc, not of L.
  const powers = free.map(({ meaning }): number =>
    meaning === 'nu' ? -1 : meaning === 'beta' || meaning === 'gamma' ? 0 : 1,
  );
  const sizes = units.map((unit, a) => unit * Math.abs(powers[a]));
  const scaled = (step: number, a: number): number => fit.values[names[a]] * (1 + step) ** powers[a];
  if (sizeSignal(fit) < FAINT && isLoose(sizes.indexOf(Math.max(...sizes)), STEEP, scaled)) {
    const listed = names.flatMap((name, a) => (powers[a] > 0 ? name : powers[a] < 0 ? `1/${name}` : []));
    return { names: listed, ratio: 'one factor' };
  }
  const lead = widest.indexOf(1);
  const moving = indicesWhere(names.length, (a) => Math.abs(widest[a]) > 0.1);
  if (lead < 0 || moving.length < 2) return null;
  const isSharp = Math.sqrt(fit.covariance[free[lead].j][free[lead].j]) < 0.05 * STEP * units[lead];
  if (isSharp || !isLoose(lead, RISE, (step, a) => fit.values[names[a]] + step * widest[a] * units[a])) return null;
  return { names: moving.map((a) => names[a]), ratio: moving.map((a) => (widest[a] * units[a]) / units[lead]) };
}
