import { sum } from '../../numeric/statistics.js';
import { pressureSlopeAt, weightedSum, type ResidualEnergy } from './equation.js';
import { Isotherm, PHASES, type Phase } from './isotherm.js';

/** The equation of state at any mole fractions. */
type EnergyAt = (fractions: readonly number[]) => ResidualEnergy;

/** In units of RT. It is far above the error of the differences, and leaves a saturated fluid stable. */
const LEAST_GAIN = 1e-4;
const ROUNDS = 15;

/** μᵢ/RT - ln xᵢ = ln ρ + ∂(ρa)/∂ρᵢ, but for a function of T. */
function potentials(energyAt: EnergyAt, x: readonly number[], T: number, density: number): number[] {
  const step = 1e-6;
  const withMore = (i: number, more: number): number =>
    (1 + more) * energyAt(x.map((share, j) => (share + (i === j ? more : 0)) / (1 + more)))(T, density * (1 + more));
  return x.map((_, i) => Math.log(density) + (withMore(i, step) - withMore(i, -step)) / (2 * step));
}

/**
 * Michelsen's test of the tangent plane: a fluid of mole fractions z is not stable if a drop or a bubble of some
 * fractions y, at the same T and p, has Σ yᵢ [μᵢ(y) - μᵢ(z)] < 0. Each trial moves y downhill, from z or from a component.
 */
export function isStable(
  energyAt: EnergyAt,
  z: readonly number[],
  { T, p, density }: { T: number; p: number; density: number },
): boolean {
  if (!(p > 0 && pressureSlopeAt(energyAt(z), T, density) > 0)) return false;
  const feed = potentials(energyAt, z, T, density);
  const lowersEnergy = (start: readonly number[], phase: Phase): boolean => {
    for (let y = start, round = 0; round < ROUNDS; round++) {
      const isotherm = new Isotherm(energyAt(y), T);
      const rho = isotherm.densityAt(p, phase) ?? isotherm.densityAt(p);
      if (rho === undefined) return false;
      const amounts = potentials(energyAt, y, T, rho).map((mu, i) => z[i] * Math.exp(feed[i] - mu));
      const distance = weightedSum(y, (i) => (y[i] > 0 ? Math.log(y[i] / amounts[i]) : 0));
      if (distance < -LEAST_GAIN) return true;
      const next = amounts.map((amount) => amount / sum(amounts));
      if (next.every((share, i) => Math.abs(share - y[i]) < 1e-6)) return false;
      y = next;
    }
    return false;
  };
  const components = z.flatMap((share, i) => (share > 0 && share < 1 ? [z.map((_, j) => Number(i === j))] : []));
  return !PHASES.some((phase) => [z, ...components].some((start) => lowersEnergy(start, phase)));
}
