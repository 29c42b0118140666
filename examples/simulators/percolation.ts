import { collectBins, jackknife, type Measurement, type RunLength } from './jackknife.js';
import type { Uniform } from './random.js';

/** Union-find over the sites of a torus, which notices when a cluster closes a loop around it along x. */
class Clusters {
  wraps = false;
  largest = 1;
  /** Each site's parent; at a root, minus the number of sites in the cluster. */
  private readonly parent: Int32Array;
  /** How far along x each site lies from its parent, following open bonds. */
  private readonly offset: Int32Array;

  constructor(sites: number) {
    this.parent = new Int32Array(sites).fill(-1);
    this.offset = new Int32Array(sites);
  }

  /** Opens the bond from `from` to `to`, which lies `step` further along x. */
  connect(from: number, to: number, step: number): void {
    const { parent, offset } = this;
    for (; parent[from] >= 0; from = parent[from]) step += offset[from];
    for (; parent[to] >= 0; to = parent[to]) step -= offset[to];
    if (from === to) {
      if (step !== 0) this.wraps = true;
    } else if (parent[from] <= parent[to]) {
      this.attach(to, from, step);
    } else {
      this.attach(from, to, -step);
    }
  }

  private attach(smaller: number, root: number, step: number): void {
    this.parent[root] += this.parent[smaller];
    this.parent[smaller] = root;
    this.offset[smaller] = step;
    this.largest = Math.max(this.largest, -this.parent[root]);
  }
}

function drawClusters(size: number, probability: number, uniform: Uniform): Clusters {
  const clusters = new Clusters(size * size);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const site = x + size * y;
      if (uniform() < probability) clusters.connect(site, ((x + 1) % size) + size * y, 1);
      if (uniform() < probability) clusters.connect(site, x + size * ((y + 1) % size), 0);
    }
  }
  return clusters;
}

/** Bond percolation on a periodic square lattice of `size` × `size` sites. One sample is one independent lattice. */
export function simulatePercolation(
  size: number,
  probability: number,
  length: RunLength,
  uniform: Uniform,
): Record<'spanning' | 'strength', Measurement> {
  const bins = collectBins(() => {
    const { wraps, largest } = drawClusters(size, probability, uniform);
    return [Number(wraps), largest / size ** 2];
  }, length);
  return {
    spanning: jackknife(bins, ([spanning]) => spanning),
    strength: jackknife(bins, ([, strength]) => strength),
  };
}
