// From the summaries of chains to observables.
import { InputError } from '../../base/errors.js';
import type { Warning } from '../../base/warning.js';
import { counted, listed, printable } from '../../base/wording.js';
import { distinct } from '../../numeric/statistics.js';
import { columnNotes, missingWarning } from '../points/assemble.js';
import type { ReadOptions } from '../options.js';
import { floorErrors } from '../points/repeats.js';
import type { GroupValues, Missing } from '../points/select.js';
import { waysToPart } from '../points/systems.js';
import { seriesNames, type Dataset, type Series } from '../series.js';
import { groupBy } from '../table/table.js';
import { identifierOf, isNamed, NAMES, PARAMETER_NAME } from '../roles/vocabulary.js';
import { reportOf, type Chain } from './chain.js';
import { diagnose } from './diagnose.js';
import { pointOf, samplingIn, type Point } from './estimate.js';
import type { Means } from './means.js';
import { reweight } from './reweight.js';

/** What one file gives to one group. */
export interface Part extends Pick<Dataset, 'labels' | 'warnings'> {
  readonly by: GroupValues;
  readonly source: string;
  /** Which columns were taken. */
  readonly note: string;
  readonly means: Means;
  readonly chains: readonly Chain[];
  readonly missing: readonly Missing[];
}

/** The items that agree in all their keys. */
function groupsOf<Item>(items: readonly Item[], keysOf: (item: Item) => unknown[]): Item[][] {
  return [...groupBy(items, (item) => keysOf(item).join()).values()];
}

/** Chains that are averaged, or joined into one curve, must agree in their settings and in the constants of A. */
function checkOneSystem(chains: readonly Chain[], { controls = [], reweight: weight }: ReadOptions): void {
  const valuesOf = ({ settings, constants }: Chain): Record<string, number | string> => ({ ...settings, ...constants });
  for (const system of groupsOf(chains, ({ L, settings }) => [L, ...controls.map((name) => settings[name])])) {
    for (const name of Object.keys(valuesOf(system[0])).filter((key) => key !== 'T')) {
      // Beside T, a column beta is no other system. Nor is a factor that changes with T, unless T is to be moved.
      const mayFollowT = name in system[0].constants ? !weight : isNamed(name, NAMES.temperature, ['beta', 'β']);
      for (const joined of groupsOf(system, ({ T }) => [mayFollowT && T])) {
        const values = [...new Set(joined.map((chain) => String(valuesOf(chain)[name])))];
        if (values.length === 1) continue;
        const wanted = Number.isNaN(Number(values[0])) ? values[0] : Number(values[0]);
        throw new InputError(
          `the chains of L = ${system[0].L} mix several values of ${name} (${listed(values.map(printable), 6)}), which look like different systems. ` +
            waysToPart(name, [wanted]) +
            (name in system[0].constants ? '' : ', or give --pool if they are runs of one system'),
        );
      }
    }
  }
}

/** The energy of a larger system fluctuates more, so its runs reach less far. With one per site, they would seem to reach further. */
function reweighted(
  sizes: readonly Point[][],
  means: Means,
  options: ReadOptions,
): { points: Point[]; warnings: Warning[] } {
  const curves = sizes.map((runs) => reweight(runs, means, options.reweightPoints));
  const warnings = curves.flatMap((curve) => curve.warnings);
  const [smallest, largest] = [sizes[0], sizes[sizes.length - 1]].map(([{ chains }]) => chains[0].L);
  if (largest > smallest && curves[curves.length - 1].unit > curves[0].unit) {
    const message = `the formula of --reweight fluctuates less at L = ${largest} than at L = ${smallest}. It needs the energy of the whole system, such as L^2*e/T for an energy e per site`;
    warnings.push({ code: 'wrong-weights', message });
  }
  return { points: curves.flatMap((curve) => curve.points), warnings };
}

function seriesOf(
  all: readonly Point[],
  observable: number,
  { name, label }: Pick<Series, 'name' | 'label'>,
  labels: Dataset['labels'],
  controls: readonly string[],
): { series: Series; warnings: Warning[] } {
  const isUsable = ({ estimates }: Point): boolean => {
    const { value, error, samples } = estimates[observable];
    return samples > 1 && Number.isFinite(value + error);
  };
  const [points, lost] = [all.filter(isUsable), all.filter((point) => !isUsable(point))];
  const places = lost.map(({ chains, T }) => `L = ${chains[0].L}, T = ${T}`);
  const skipped = `${printable(label)} is not finite, or has a single sample, at ${listed(places, 3)}`;
  if (points.length === 0) throw new InputError(`there are no usable points: ${skipped}`);
  const column = (of: (point: Point) => number): Float64Array => Float64Array.from(points, of);
  const [L, T] = [column(({ chains }) => chains[0].L), column((point) => point.T)];
  const errors = column(({ estimates }) => estimates[observable].error);
  if (!errors.some(Boolean))
    throw new InputError(`${printable(label)} does not fluctuate in any chain, so it has no errors`);
  const { dA, warnings } = floorErrors(L, errors);
  const others = [[identifierOf(labels.L), L] as const, [identifierOf(labels.T), T] as const].filter(
    ([alias]) => /^\p{L}/u.test(alias) && !PARAMETER_NAME.test(alias),
  );
  const set = controls.filter((key) => typeof points[0].chains[0].settings[key] === 'number');
  const core = { L, T, A: column(({ estimates }) => estimates[observable].value), dA };
  const further = Object.fromEntries([
    ...others,
    ...set.map((key) => [key, column(({ chains }) => Number(chains[0].settings[key]))]),
  ]);
  const message = `skipped ${counted(lost.length, 'point')}: ${skipped}`;
  return {
    series: {
      name,
      label,
      count: points.length,
      columns: { ...core, ...further, ...core },
      rows: Uint32Array.from(points, ({ place }) => place),
      samples: null,
      sampling: points.map(({ estimates }) => samplingIn(estimates[observable])),
    },
    warnings: lost.length > 0 ? [...warnings, { code: 'missing-values', message }] : warnings,
  };
}

/** Pools the chains of each L and T, judges them, and reweights them if that is asked for. */
export function datasetOf(
  parts: readonly Part[],
  skipped: readonly Warning[],
  options: ReadOptions,
): Omit<Dataset, 'sources'> {
  const { controls = [], where } = options;
  const missing = missingWarning(parts.flatMap((part) => part.missing.map((one) => ({ missing: one }))));
  const byControls = (a: Chain, b: Chain): number =>
    controls.map((name) => Number(a.settings[name]) - Number(b.settings[name])).find(Boolean) ?? 0;
  const chains = parts
    .flatMap((part) => part.chains)
    .sort(
      (a, b) => a.L - b.L || a.T - b.T || byControls(a, b) || Number(a.source > b.source) - Number(a.source < b.source),
    );
  if (chains.length === 0) {
    const cause = missing[0]?.message ?? `kept only those with ${printable(where ?? '')}`;
    throw new InputError(`the data has no usable rows: ${cause}`);
  }
  checkOneSystem(chains, options);
  const [{ means, labels }] = parts;
  const systemOf = ({ L, settings }: Chain): unknown[] => [L, ...controls.map((name) => settings[name])];
  const runs = groupsOf(chains, (chain) => [...systemOf(chain), chain.T]).map((alike) => pointOf(alike, means));
  const found = diagnose(runs);
  const sizes = groupsOf(runs, (run) => systemOf(run.chains[0]));
  const { points, warnings } =
    options.reweight === undefined ? { points: runs, warnings: [] } : reweighted(sizes, means, options);
  const sorted = points.toSorted((a, b) => a.chains[0].L - b.chains[0].L || a.T - b.T);
  const placed = options.reweight === undefined ? sorted : sorted.map((point, place) => ({ ...point, place }));

  const names = seriesNames(means.observables.map(({ label }) => label));
  const built = means.observables.map(({ label }, at) =>
    seriesOf(placed, at, { name: names[at], label }, labels, controls),
  );
  const notes = [...columnNotes(parts), found.note];
  if (options.reweight !== undefined)
    notes.push(
      `reweighted ${counted(runs.length, 'run')} of ${counted(distinct(chains.map(({ L }) => L)).length, 'size')} to ${points.length} points`,
    );
  if (built.length > 1) notes.push(`${built.length} observables: ${listed(names)}`);
  const all = [...skipped, ...missing, ...[...parts, found, ...built].flatMap((one) => one.warnings), ...warnings];
  return {
    series: built.map(({ series }) => series),
    labels,
    notes,
    warnings: [...new Map(all.map((warning) => [warning.message, warning])).values()],
    chains: runs.flatMap((run) => run.chains.map(reportOf)),
  };
}
