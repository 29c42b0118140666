// Makes the tables in examples/data. The same seed gives the same tables.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { randomStream } from './simulators/random.js';
import { STUDIES, type Study } from './simulators/studies.js';

const { quick, out, seed } = yargs(hideBin(process.argv))
  .usage('npm run example:simulate -- [options]')
  .options({
    quick: { type: 'boolean', default: false, describe: 'Small lattices and short runs: seconds, not minutes' },
    out: { type: 'string', requiresArg: true, describe: 'Folder [examples/data, or examples/output with --quick]' },
    seed: { type: 'number', default: 1, requiresArg: true, describe: 'Seed of the random numbers' },
  })
  .check((flags) => Number.isInteger(flags.seed) || '--seed must be a whole number')
  .version(false)
  .strict()
  .parseSync();

const shorten = (study: Study): Study => ({ ...study, sizes: [6, 8, 12, 16], length: { ...study.length, bins: 16 } });

function writeTables(study: Study, folder: string): void {
  const { bins, samplesPerBin } = study.length;
  const runs = study.sizes.flatMap((size) => {
    console.log(`${study.name}: L = ${size}`);
    return study.grid(size).map((control) => {
      const uniform = randomStream(seed, study.name, size, control);
      return { size, control, measured: study.simulate(size, control, study.length, uniform) };
    });
  });

  for (const [observable, definition] of Object.entries(study.observables)) {
    const comments = [
      ...study.description,
      ...definition,
      `Each row is an independent run of ${bins} bins of ${samplesPerBin} samples; dA is its jackknife standard error.`,
      `The ${study.name} tables share their runs, so matching rows of different tables are correlated.`,
      `Made by: npm run example:simulate -- --seed ${seed}${quick ? ' --quick' : ''}`,
      'L T A dA',
    ];
    const rows = runs.map(({ size, control, measured }) => {
      const { value, error } = measured[observable];
      return `${size} ${control.toFixed(4)} ${value.toPrecision(6)} ${error.toPrecision(3)}`;
    });
    const path = join(folder, `${study.name}-${observable}.dat`);
    writeFileSync(path, [...comments.map((comment) => `# ${comment}`), ...rows, ''].join('\n'));
    console.log(`wrote ${path}`);
  }
}

const folder = out ?? join(import.meta.dirname, quick ? 'output' : 'data');
mkdirSync(folder, { recursive: true });
for (const study of STUDIES) writeTables(quick ? shorten(study) : study, folder);
