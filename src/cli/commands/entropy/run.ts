// What `fss entropy` does. It is loaded only when the command runs.
import { checkWhole } from '../../../base/check.js';
import type { Warning } from '../../../base/warning.js';
import {
  plotTransport,
  transportText,
  type Conditions,
  type TransportModel,
  type Units,
} from '../../../entropy/index.js';
import { conversion, PROPERTIES, QUANTITIES } from '../../../entropy/units.js';
import { writeAtomically } from '../../../node/atomic-write.js';
import { FILE_KINDS } from '../../../node/file-kinds.js';
import { checkOutputPaths } from '../../../node/output-paths.js';
import { modelsOf, optionsEndingIn, refuse } from './models.js';
import { MOST_STATES, type EntropyFlags } from './command.js';
import { checkPlots, writeEach } from '../../io/files.js';
import { print } from '../../io/output.js';
import { plotOptions } from '../../args/plot-flags.js';

/** Finds, before any work, flags that would do nothing and files that could not be written. */
function checkFlags(table: string | undefined, flags: EntropyFlags): void {
  const names = Object.keys(flags);
  for (const quantity of QUANTITIES) conversion(quantity, flags[`${quantity}-unit`], 1);
  const ofTable = [...names.filter((name) => name.endsWith('-column')), 'table-phase', 'sheet', 'entropy-unit'];
  if (table === undefined) refuse(flags, ofTable, 'without a table');
  if (!flags.plot)
    refuse(
      flags,
      names.filter((name) => name.startsWith('plot-')),
      'without --plot FILE.svg',
    );
  if (flags.plot?.every(({ kind }) => kind === 'deviations'))
    refuse(flags, ['plot-colour'], 'on the plot of deviations');
  if (flags.json) refuse(flags, ['output-unit'], 'with --json, which is in SI units');
  if (!flags.pressure) refuse(flags, ['phase'], 'without --pressure');
  if (!flags.temperature) refuse(flags, ['pressure', 'density'], 'without --temperature');
  if (!flags.pressure && !flags.density) refuse(flags, ['temperature'], 'without --pressure or --density');

  const plots = flags.plot ?? [];
  const inputs = [table, flags.eos, ...(flags.load ?? [])];
  checkOutputPaths(
    [
      ...(flags.save === undefined ? [] : [{ path: flags.save, kind: FILE_KINDS.transport }]),
      ...plots.map(({ path }) => path),
    ],
    inputs.filter((path) => path !== undefined),
  );
  checkPlots(plots, plotOptions(flags));
}

/** Each temperature with each pressure and each density. A bare number is in the unit of its flag. */
function statesOf(flags: EntropyFlags): Conditions[] {
  const [temperatures, pressures, densities] = (['temperature', 'pressure', 'density'] as const).map((name) =>
    (flags[name] ?? []).map((text) => (Number.isNaN(Number(text)) ? text : `${text} ${flags[`${name}-unit`] ?? ''}`)),
  );
  checkWhole('the number of states', temperatures.length * (pressures.length + densities.length), 0, MOST_STATES);
  return temperatures.flatMap((temperature) => [
    ...pressures.map((pressure) => ({ temperature, pressure, phase: flags.phase })),
    ...densities.map((density) => ({ temperature, density })),
  ]);
}

function unitsOf(flags: EntropyFlags, models: readonly TransportModel[]): Units {
  const absent = PROPERTIES.filter((property) => !models.some((model) => model.property === property));
  refuse(
    flags,
    absent.flatMap((property) => [`${property}-unit`, `${property}-column`]),
    `on the ${models[0].property}`,
  );
  const { outputUnit, ...units } = optionsEndingIn('Unit', flags);
  if (outputUnit === undefined) return units;
  conversion(models[0].property, outputUnit, 1);
  return { ...units, [`${models[0].property}Unit`]: outputUnit };
}

/** Says nothing twice, and of many warnings of one kind only the first few. */
function condensed(all: readonly Warning[]): Warning[] {
  const most = 4;
  const distinct = [...new Map(all.map((warning) => [warning.message, warning])).values()];
  return [...new Set(distinct.map(({ code }) => code))].flatMap((code) => {
    const alike = distinct.filter((warning) => warning.code === code);
    if (alike.length <= most + 1) return alike;
    return [...alike.slice(0, most), { code, message: `and ${alike.length - most} more of that kind` }];
  });
}

export async function runEntropy(path: string | undefined, flags: EntropyFlags): Promise<void> {
  checkFlags(path, flags);
  const states = statesOf(flags);
  const { table, models } = await modelsOf(path, flags);
  const units = unitsOf(flags, models);
  const checks = models.map((model) => table && model.check(table));
  const predictions = states.flatMap((state) =>
    models.map((model) => ({ model: model.label, property: model.property, ...model.predict(state) })),
  );
  const warnings = condensed([table, ...checks, ...predictions].flatMap((part) => part?.warnings ?? []));

  const json = {
    format: 1,
    models: models.map(({ label, model, property, fluid, coefficients, fit }, at) => ({
      ...{ label, model, property, fluid: fluid.name, coefficients, fit: fit ?? null },
      check: checks[at] ? { ...checks[at], warnings: undefined } : null,
    })),
    predictions: predictions.map((prediction) => ({
      ...prediction,
      warnings: prediction.warnings.map(({ code }) => code),
    })),
    warnings,
  };
  print(warnings, flags.json ? json : transportText(models, { table, states, ...units }));

  if (flags.save !== undefined) writeAtomically(flags.save, `${JSON.stringify(models[0], null, 2)}\n`);
  const options = { ...plotOptions(flags), ...units, table, colour: flags['plot-colour'] };
  await writeEach(flags.plot ?? [], async ({ kind = 'scaling', path: file }) =>
    (await plotTransport(models, { ...options, kind })).save(file),
  );
}
