import { simulateIsing } from '../../examples/simulators/ising.js';
import { simulatePercolation } from '../../examples/simulators/percolation.js';
import { randomStream } from '../../examples/simulators/random.js';

// Exact averages over every state of a tiny periodic square lattice. The sums share no code with the simulators.

function bondsOf(size: number) {
  return Array.from({ length: size * size }, (_, site) => {
    const [x, y] = [site % size, Math.floor(site / size)];
    return [
      { from: site, to: ((x + 1) % size) + size * y, step: 1 },
      { from: site, to: x + size * ((y + 1) % size), step: 0 },
    ];
  }).flat();
}

export function exactIsing(size: number, temperature: number) {
  const sites = size * size;
  const bonds = bondsOf(size);
  let [total, absolute, second, fourth] = [0, 0, 0, 0];
  for (let state = 0; state < 2 ** sites; state++) {
    const spin = (site: number) => 2 * ((state >> site) & 1) - 1;
    const weight = Math.exp(bonds.reduce((sum, { from, to }) => sum + spin(from) * spin(to), 0) / temperature);
    let magnetization = 0;
    for (let site = 0; site < sites; site++) magnetization += spin(site) / sites;
    total += weight;
    absolute += weight * Math.abs(magnetization);
    second += weight * magnetization ** 2;
    fourth += weight * magnetization ** 4;
  }
  return {
    binder: 1 - (fourth * total) / (3 * second ** 2),
    magnetization: absolute / total,
    susceptibility: (sites * (second / total - (absolute / total) ** 2)) / temperature,
  };
}

/** Walks each cluster in the unrolled plane: it wraps if the walk reaches one site at two different x. */
function walkClusters(sites: number, open: ReturnType<typeof bondsOf>) {
  const positions = new Array<number | undefined>(sites);
  let wraps = false;
  const visit = (site: number, x: number): number => {
    if (positions[site] !== undefined) {
      wraps ||= positions[site] !== x;
      return 0;
    }
    positions[site] = x;
    let members = 1;
    for (const { from, to, step } of open) {
      if (from === site) members += visit(to, x + step);
      if (to === site) members += visit(from, x - step);
    }
    return members;
  };
  let largest = 0;
  for (let site = 0; site < sites; site++) {
    if (positions[site] === undefined) largest = Math.max(largest, visit(site, 0));
  }
  return { wraps, largest };
}

export function exactPercolation(size: number, probability: number) {
  const bonds = bondsOf(size);
  const exact = { spanning: 0, strength: 0 };
  for (let state = 0; state < 2 ** bonds.length; state++) {
    const open = bonds.filter((_, index) => (state >> index) & 1);
    const weight = probability ** open.length * (1 - probability) ** (bonds.length - open.length);
    const { wraps, largest } = walkClusters(size * size, open);
    exact.spanning += weight * Number(wraps);
    exact.strength += (weight * largest) / size ** 2;
  }
  return exact;
}

const LENGTH = { bins: 32, samplesPerBin: 100 };

/** Lattices small enough to enumerate, each with a short seeded run of its simulator. */
export const LATTICES = [
  { name: 'Ising', size: 3, control: 2, simulate: simulateIsing, enumerate: exactIsing },
  { name: 'Ising', size: 4, control: 2.6, simulate: simulateIsing, enumerate: exactIsing },
  { name: 'percolation', size: 2, control: 0.6, simulate: simulatePercolation, enumerate: exactPercolation },
  { name: 'percolation', size: 3, control: 0.45, simulate: simulatePercolation, enumerate: exactPercolation },
].map(({ name, size, control, simulate, enumerate }) => ({
  name,
  size,
  control,
  enumerate,
  run: (seed: number) => simulate(size, control, LENGTH, randomStream(seed, name, size)),
}));
