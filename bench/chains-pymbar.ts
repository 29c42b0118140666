import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isingChain } from '../examples/simulators/ising.js';
import { randomStream } from '../examples/simulators/random.js';
import { autocorrelation } from '../src/data/chains/autocorrelation.js';
import { mix } from '../src/data/chains/free-energies.js';
import { concatenate } from '../src/data/table/table.js';
import { extent, linspace } from '../src/numeric/statistics.js';

const [L, TEMPERATURES, ROWS, WARM_UP, REPEATS] = [16, linspace(2.1, 2.5, 9), 120_000, 500, 2];

/** Each side gets the energies in memory, and gives the least CPU time of a few repeats. */
const PEER = `
import json, sys, time, numpy as np, pymbar
from pymbar import timeseries
T = np.array(json.loads(sys.argv[2]))
E = np.fromfile(sys.argv[1]).reshape(len(T), -1)
def timed(work):
    times = []
    for _ in range(${REPEATS}):
        start = time.process_time(); values = work(); times.append(time.process_time() - start)
    return {'values': list(values), 'seconds': min(times)}
tau = timed(lambda: [timeseries.statisticalInefficiency(one) / 2 for one in E])
f = timed(lambda: pymbar.MBAR(E.ravel()[None, :] / T[:, None], [E.shape[1]] * len(T)).f_k)
print(json.dumps({'tau': tau, 'f': f}))
`;

interface Timed {
  readonly values: readonly number[];
  readonly seconds: number;
}

function timed(work: () => number[]): Timed {
  const runs = Array.from({ length: REPEATS }, () => {
    const [before, values] = [process.cpuUsage(), work()];
    const { user, system } = process.cpuUsage(before);
    return { values, seconds: (user + system) / 1e6 };
  });
  return runs.reduce((a, b) => (b.seconds < a.seconds ? b : a));
}

/** τ and the free energies of the same Ising chains, by us and by Debian's python3-pymbar. Throws if they differ. */
export function besidePymbar(folder: string): void {
  const chains = TEMPERATURES.map((T) =>
    Float64Array.from(isingChain(L, T, WARM_UP + ROWS, 1, randomStream('pymbar', T)).slice(WARM_UP), ([E]) => E),
  );
  const [E, path] = [concatenate(chains), join(folder, 'energies')];
  writeFileSync(path, E);
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  const output = execFileSync('/usr/bin/python3', ['-c', PEER, path, JSON.stringify(TEMPERATURES)], {
    encoding: 'utf8',
    env,
    stdio: 'pipe',
  });
  const peer = JSON.parse(output.trim().split('\n').at(-1) ?? '') as { tau: Timed; f: Timed };

  const u = new Float64Array(E.length);
  const energies = (run: number): Float64Array => {
    for (let n = 0; n < u.length; n++) u[n] = E[n] / TEMPERATURES[run];
    return u;
  };
  const runs = { starts: [0, ...chains.map((_, k) => (k + 1) * ROWS)], worths: chains.map(() => 1), energies };
  const tau = timed(() => chains.map((chain) => autocorrelation(chain).tau));
  const f = timed(() => [...(mix(runs)?.freeEnergies ?? [NaN])]);

  const ratios = extent(tau.values.map((value, k) => value / peer.tau.values[k]));
  const worst = Math.max(...f.values.map((value, k) => Math.abs(value - peer.f.values[k])));
  const speed = (ours: Timed, theirs: Timed): string =>
    `${(theirs.seconds / ours.seconds).toFixed(1)} times as fast (${ours.seconds.toFixed(3)} s against ${theirs.seconds.toFixed(3)} s)`;
  console.log(
    `τ: ours over pymbar's is ${ratios.map((ratio) => ratio.toFixed(3)).join(' to ')}; ${speed(tau, peer.tau)}`,
  );
  console.log(`free energies: differ by at most ${worst.toExponential(1)}; ${speed(f, peer.f)}`);
  if (!(worst < 1e-5 && ratios[0] > 0.85 && ratios[1] < 1.15)) throw new Error('the two disagree');
}
