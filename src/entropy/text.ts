import { rounded } from '../base/rounding.js';
import { alignColumns } from '../report/text/table.js';
import { equationName, Fluid, type Conditions } from './fluid/fluid.js';
import type { TransportModel } from './model.js';
import type { TransportTable } from './table.js';
import { conversion, type Units } from './units.js';

/** Options of `transportText`. The units are those to print in. */
export interface TransportTextOptions extends Units {
  /** Measurements to hold the models against. */
  readonly table?: TransportTable;
  /** Where to predict. */
  readonly states?: readonly Conditions[];
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const kijOf = ({ kij }: Fluid): string => (kij.length > 0 ? ` with kij = ${kij.join(', ')}` : '');

/** The coefficients are given in full, because they are strongly correlated: rounded to their errors, they would miss. */
function coefficientLines({ model, coefficients, fit }: TransportModel): string[] {
  if (model === 'network') return [];
  const rows = Object.entries(coefficients).map(([name, values]) => {
    const at = fit?.free.indexOf(name) ?? -1;
    const error = fit && at >= 0 ? `± ${rounded(Math.sqrt(fit.covariance[at][at]), 2)}` : '';
    const shown = [values].flat().map((value) => rounded(value, 7));
    return [`  ${name}`, shown.join(', '), error];
  });
  return alignColumns(rows);
}

function tableLines({ property, name, rows, notes }: TransportTable): string[] {
  return [`Entropy scaling of ${property}: ${name}, ${rows.length} rows`, ...notes.map((note) => `  ${note}`)];
}

function checkLines(model: TransportModel, table: TransportTable): string[] {
  const { leftOut, deviations, median } = model.check(table);
  if (median === null) return [];
  const worst = deviations.reduce((a, b) => (Math.abs(b.deviation) > Math.abs(a.deviation) ? b : a));
  const rows = `${deviations.length} rows${leftOut ? ', each left out of the fit in turn' : ' of the table'}`;
  return [
    `  ${rows}: median deviation ${percent(median)}, worst ${percent(worst.deviation)} in data row ${worst.row + 1}`,
  ];
}

function predictionLines(models: readonly TransportModel[], states: readonly Conditions[], units: Units): string[] {
  const rows = states.flatMap((conditions) =>
    models.map((model) => {
      const { property, fluid, label } = model;
      const found = model.predict(conditions, { unit: units[`${property}Unit`] });
      const known = { temperature: found.T, pressure: found.p, density: found.density };
      const state = (['temperature', 'pressure', 'density'] as const).map((quantity) => {
        const { unit, fromSi } = conversion(quantity, units[`${quantity}Unit`], fluid.molarMass);
        return `${rounded(fromSi(known[quantity]), 5)} ${unit}`;
      });
      const error = found.error === null ? '' : ` ± ${percent(found.error / found.value)}`;
      const digits = found.value < 1e-3 ? found.value.toExponential(3) : found.value.toPrecision(4);
      const value = `${property} ${digits} ${found.unit}${error}`;
      return [...state, found.phase, rounded(found.s, 4), label, value, found.extrapolated ? 'extrapolated' : ''];
    }),
  );
  return alignColumns([['T', 'p', 'density', 'phase', 's', 'model', 'prediction'], ...rows]);
}

/** What `fss entropy` prints of some models, but for the warnings. */
export function transportText(models: readonly TransportModel[], options: TransportTextOptions = {}): string {
  const { table, states = [] } = options;
  const parts = [
    ...(table ? [tableLines(table)] : []),
    ...models.map((model) => [
      `${model.label}: ${model.property} of ${model.fluid.name}, by ${equationName(model.fluid)}${kijOf(model.fluid)}`,
      ...coefficientLines(model),
      ...(table ? checkLines(model, table) : []),
    ]),
    ...(states.length > 0 ? [predictionLines(models, states, options)] : []),
  ];
  return parts.map((lines) => lines.join('\n')).join('\n\n');
}
