// npm run bench -- [--table FILE] [--runs N] [--peer 'COMMAND']... [--no-reading]
// Times whole processes, and gives each as a ratio to the eager baseline of the same run.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { median, runCommand, runScript, runShell, type Measurement } from './measure.js';
import { measureReading } from './reading.js';
import { largeTable, smallTable } from './tables.js';

interface Work {
  readonly name: string;
  /** How many times faster than the baseline it should be. */
  readonly target?: number;
  readonly run: () => Measurement;
}

const { values: flags } = parseArgs({
  options: {
    table: { type: 'string' },
    runs: { type: 'string', default: '5' },
    peer: { type: 'string', multiple: true, default: [] },
    'no-reading': { type: 'boolean', default: false },
  },
});

function listWork(small: string, large: (points: number) => string): Work[] {
  const command = (words: string, target?: number): Work => {
    const [name, ...rest] = words.split(' ');
    return { name: words, target, run: () => runCommand([name, small, '--form', 'x', ...rest]) };
  };
  const sized = (points: number, target?: number): Work => {
    const file = large(points);
    return { name: `fit, ${points} points`, target, run: () => runCommand(['fit', file]) };
  };
  return [
    command('fit'),
    command('fit --quick'),
    command('collapse', 50),
    command('fit --model rational --features 20,20,1 --optimizer adam --steps 10000', 40),
    { name: 'library, own loss, 10000 steps', target: 8, run: () => runScript('custom-loss.ts', small) },
    command('fit --bootstrap 1000 --threads 1'),
    command('fit --bootstrap 1000 --threads 2', 10),
    sized(1000),
    sized(10_000),
    sized(100_000, 1),
    ...flags.peer.map((peer) => ({ name: peer, run: () => runShell(peer.replaceAll('{}', small)) })),
  ];
}

const folder = mkdtempSync(join(tmpdir(), 'fss-bench-'));
try {
  const write = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const small = flags.table === undefined ? write('small.dat', smallTable()) : resolve(flags.table);
  const work = listWork(small, (points) => write(`${points}.dat`, largeTable(points)));

  // Round after round, so that a slow spell of the machine falls on everything alike.
  const rounds = Array.from({ length: Number(flags.runs) }, () => ({
    baseline: Number(runScript('baseline.ts', small).stdout),
    measurements: work.map(({ run }) => run()),
  }));
  const baseline = median(rounds.map((round) => round.baseline));
  const rows = work.map(({ name, target }, index) => {
    const [seconds, megabytes] = (['seconds', 'megabytes'] as const).map((key) =>
      median(rounds.map((round) => round.measurements[index][key])),
    );
    const verdict = target === undefined ? '' : `${target} (${baseline / seconds >= target ? 'met' : 'missed'})`;
    return { name, seconds, 'times faster': baseline / seconds, target: verdict, MB: megabytes };
  });
  const ratio = (slow: string, fast: string): string => {
    const [a, b] = [slow, fast].map((end) => rows.find(({ name }) => name.endsWith(end))?.seconds ?? NaN);
    return (a / b).toFixed(2);
  };

  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}; medians of ${rounds.length} runs`);
  console.log(`baseline: ${baseline.toFixed(1)} s`);
  const shown = (value: string | number): string | number =>
    typeof value === 'number' ? Number(value.toPrecision(3)) : value;
  console.table(rows.map((row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, shown(value)]))));
  console.log(`two threads against one: ${ratio('--threads 1', '--threads 2')} times faster (target 1.6)`);
  console.log(
    `100000 points against 1000: ${ratio(' 100000 points', ' 1000 points')} times slower (target: at most 100)`,
  );
  if (!flags['no-reading']) console.table(await measureReading());
} finally {
  rmSync(folder, { recursive: true });
}
