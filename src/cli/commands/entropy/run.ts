// What `fss entropy` does. It is loaded only when the command runs.
import { checkWhole } from '../../../base/check.js';
import { warning, type Warning } from '../../../base/warning.js';
import type { Conditions } from '../../../entropy/fluid/fluid.js';
import { TransportModel } from '../../../entropy/model.js';
import { plotTransport } from '../../../entropy/plot.js';
import { transportText } from '../../../entropy/text.js';
import { conversion, PROPERTIES, QUANTITIES, type Units } from '../../../entropy/units.js';
import { writeAtomically } from '../../../node/files.js';
import { FILE_KINDS } from '../../../node/file-kinds.js';
import { refuseIdle } from '../../args/command.js';
import { checkFiles, plotJobs, writeEach } from '../../io/files.js';
import { print } from '../../io/output.js';
import { MOST_STATES, type EntropyFlags } from './flags.js';
import { modelsOf } from './models.js';

/** Finds, before any work, flags that would do nothing and files that could not be written. */
function checkFlags(table: string | undefined, flags: EntropyFlags): void {
  const names = Object.keys(flags);
  for (const quantity of QUANTITIES) conversion(quantity, flags[`${quantity}-unit`], 1);
  const ofTable = [...names.filter((name) => name.endsWith('-column')), 'table-phase', 'sheet', 'entropy-unit'];
  if (table === undefined) refuseIdle(flags, ofTable, 'without a table');
  if (flags.plot?.every(({ kind }) => kind === 'deviations'))
    refuseIdle(flags, ['plot-colour'], 'on the plot of deviations');
  if (flags.json) refuseIdle(flags, ['output-unit'], 'with --json, which is in SI units');
  if (!flags.pressure) refuseIdle(flags, ['phase'], 'without --pressure');
  if (!flags.temperature) refuseIdle(flags, ['pressure', 'density'], 'without --temperature');
  if (!flags.pressure && !flags.density) refuseIdle(flags, ['temperature'], 'without --pressure or --density');
  const inputs = [table ?? [], flags.eos ?? [], flags.load ?? []].flat();
  checkFiles(flags, inputs, [{ path: flags.save, kind: FILE_KINDS.transport }]);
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
  const ofAbsent = absent.flatMap((property) => [`${property}-unit`, `${property}-column`]);
  refuseIdle(flags, ofAbsent, `on the ${models[0].property}`);
  const units = Object.fromEntries(QUANTITIES.map((name) => [`${name}Unit`, flags[`${name}-unit`]]));
  const outputUnit = flags['output-unit'];
  if (outputUnit === undefined) return units;
  conversion(models[0].property, outputUnit, 1);
  return { ...units, [`${models[0].property}Unit`]: outputUnit };
}

function kijWarnings({ fluid: { kij, name } }: TransportModel): Warning[] {
  const message = `kij = 0 is assumed for ${name}, which suits only like molecules; give --kij with --fractions`;
  return kij.length > 0 && kij.every((value) => value === 0) ? [warning('no-kij', message)] : [];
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
  const assumed = flags.kij ? [] : models.flatMap(kijWarnings);
  const warnings = condensed([...assumed, ...[table, ...checks, ...predictions].flatMap((one) => one?.warnings ?? [])]);

  const json = {
    format: 1,
    models: models.map(({ label, model, property, fluid, coefficients, fit }, at) => ({
      ...{ label, model, property, fluid: fluid.name, coefficients, fit: fit ?? null },
      check: checks[at] ? { ...checks[at], warnings: undefined } : null,
    })),
    predictions: predictions.map((one) => ({ ...one, warnings: one.warnings.map(({ code }) => code) })),
    warnings,
  };
  print(warnings, flags.json ? json : transportText(models, { table, states, ...units }));
  await writeEach([
    [flags.save, (file) => writeAtomically(file, `${JSON.stringify(models[0], null, 2)}\n`)],
    ...plotJobs(flags, (style) => plotTransport(models, { ...style, ...units, table, colour: flags['plot-colour'] })),
  ]);
}
