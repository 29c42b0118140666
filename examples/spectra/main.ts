// How the dimension of neural activity grows with the number of neurons, after Manley et al. (Neuron, 2024).
import { toText } from 'tfjs-fss';
import { checkValue, withError } from '../support/check.js';
import { runExample, savePlots } from '../support/command.js';
import { readOptions, type Options } from './options.js';
import { plotScaling, plotSpectra } from './plots.js';
import { readRecording, zScored, type Recording } from './recording.js';
import { collapseSpectra, countAbove, noiseFloor, reliableDimension } from './scaling.js';
import { sweep, type Level } from './sweep.js';
import { syntheticRecording } from './synthetic.js';

/** Relative. The samples all come from one recording, so the errors of the fits leave out its own chance. */
const TOLERANCE = 0.1;

async function loadRecording(options: Options): Promise<Recording> {
  const { file, alpha, noise, sizes, seed } = options;
  if (file !== undefined) return readRecording(file, options);
  console.log(
    `No file was given. This recording is made up: signals of variance k^-${alpha}, under noise of ${noise}.`,
  );
  return syntheticRecording({ neurons: 2 * Math.max(...sizes), times: 4000, signals: 96, alpha, noise }, seed);
}

function printLevels(levels: readonly Level[], floor: number): void {
  console.log(`\nThe shuffled controls put the noise floor at ${(100 * floor).toFixed(1)}% of a component's variance.`);
  const header = ['Neurons', 'components', 'above the floor', 'over half shared'];
  const rows = levels.map((level) => [
    level.size,
    level.principal.length,
    countAbove(level, floor),
    reliableDimension(level).value.toFixed(1),
  ]);
  for (const row of [header, ...rows]) {
    console.log(row.map((cell, column) => String(cell).padStart(header[column].length)).join('  '));
  }
}

await runExample(async () => {
  const options = readOptions();
  const { out, expected, seed } = options;
  const recording = await loadRecording(options);
  console.log(`${recording.name}: ${recording.traces.length} neurons, ${recording.traces[0].length} frames`);

  const levels = sweep(options.zscore ? zScored(recording) : recording, options);
  const floor = noiseFloor(levels);
  printLevels(levels, floor);
  await savePlots(out, await plotSpectra(recording.name, levels, floor));

  const { growth, spectrum } = await collapseSpectra(levels, floor, seed);
  const [{ z }, { alpha }] = [growth.parameters, spectrum.parameters];
  console.log(`\nThe reliable dimension grows as N^z, with z = ${withError(z)}`);
  console.log(toText(growth));
  console.log(`\nThe shared variance falls as k^-alpha, with alpha = ${withError(alpha)}`);
  console.log(toText(spectrum));
  console.log('\nThese errors leave out the bias of small samples and of a short recording, which can be larger.');
  await savePlots(out, await plotScaling(levels, { growth, spectrum }));

  const hits = [growth, spectrum].map(({ verdict }) => verdict !== 'failed');
  if (expected !== undefined) {
    // Component k stands out of the noise while N k^-alpha is above a constant, so z = 1/alpha.
    console.log();
    hits.push(checkValue('alpha', alpha.value, expected, TOLERANCE * expected, withError(alpha)));
    hits.push(checkValue('z', z.value, 1 / expected, TOLERANCE / expected, withError(z)));
  }
  return hits.every(Boolean);
});
