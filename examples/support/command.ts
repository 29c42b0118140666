// What every example does as a program: its flags, its plots and its exit code.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { FitError, InputError, type Plot } from 'tfjs-fss';
import yargs, { type Argv } from 'yargs';
import { hideBin } from 'yargs/helpers';

/** A path in the project, wherever the example was started from. */
export const projectPath = (path: string): string => join(import.meta.dirname, '../..', path);

/** The flags that all examples have. */
export function commandLine(usage: string): Argv<{ out: string; seed: number }> {
  return yargs(hideBin(process.argv))
    .usage(usage)
    .options({
      out: {
        type: 'string',
        default: projectPath('examples/output'),
        defaultDescription: 'examples/output',
        requiresArg: true,
        describe: 'Folder for the plots',
      },
      seed: { type: 'number', default: 0, requiresArg: true, describe: 'Seed of the random numbers' },
    })
    .check(({ seed }) => (Number.isInteger(seed) && seed >= 0) || '--seed must be a whole number')
    .fail((message, error) => {
      throw new InputError(message ?? error.message);
    })
    .version(false)
    .wrap(120)
    .strict();
}

export function checkPositive(numbers: Readonly<Record<string, number | readonly number[] | undefined>>): void {
  for (const [flag, given] of Object.entries(numbers)) {
    const wrong = [given ?? []].flat().find((value) => !(Number.isFinite(value) && value > 0));
    if (wrong !== undefined) throw new InputError(`--${flag} must be a positive number, not ${wrong}`);
  }
}

/** Writes each plot as NAME.svg and NAME.png. */
export async function savePlots(folder: string, plots: Readonly<Record<string, Plot>>): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: Error) => {
    throw new InputError(`cannot make the folder ${folder}: ${error.message}`);
  });
  for (const [name, plot] of Object.entries(plots)) {
    for (const format of ['svg', 'png']) await plot.save(join(folder, `${name}.${format}`));
  }
  console.log(`\nPlots in ${folder}, as SVG and PNG: ${Object.keys(plots).join(', ')}`);
}

/** Runs an example that returns whether it passed its check. The exit codes are those of `fss`. */
export async function runExample(example: () => Promise<boolean>): Promise<void> {
  try {
    process.exitCode = (await example()) ? 0 : 1;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof FitError)) throw error;
    console.error(error.message);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
