import { rounded } from '../base/rounding.js';
import { range, sum } from '../numeric/statistics.js';
import { alignColumns } from '../report/text/table.js';
import type { Exponent } from './exponents.js';
import type { Measured } from './jackknife.js';
import type { Analysis, ResultOf, SpectraResult } from './result.js';

type Cell = string | number;

/** Components that a table lists. */
const LISTED = 12;

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const decimalsFor = (error: number): number => Math.min(6, Math.max(0, 1 - Math.floor(Math.log10(error))));

/** Both are rounded to the error's second digit. */
export function plusMinus({ value, error }: Measured, unit = 1): string {
  const decimals = decimalsFor(error * unit);
  return `${(value * unit).toFixed(decimals)} ± ${(error * unit).toFixed(decimals)}`;
}

const share = (measured: Measured): string => `(${plusMinus(measured, 100)})%`;

function table(header: readonly string[], rows: readonly (readonly Cell[])[]): string[] {
  return ['', ...alignColumns([header, ...rows.map((row) => row.map(String))], 'right')];
}

function byComponent(count: number, header: readonly string[], row: (k: number) => Cell[]): string[] {
  const rows = range(Math.min(count, LISTED)).map((k) => [k + 1, ...row(k)]);
  const rest = count > LISTED ? [`and ${count - LISTED} more, in the JSON`] : [];
  return [...table(['component', ...header], rows), ...rest];
}

const floorLine = (floor: number): string =>
  `The controls put the noise floor at ${percent(floor)} of a component's variance.`;

const LINES: { readonly [Name in Analysis]: (result: ResultOf<Name>) => string[] } = {
  scaling({ sizes, floor, alpha, z }) {
    const exponent = (name: string, found: Exponent | null): string => {
      if (!found) return `${name} was not found`;
      const [statistical, systematic] = [found.statistical, found.systematic].map((part) =>
        part.toFixed(decimalsFor(found.statistical)),
      );
      return `${name} = ${plusMinus(found)} (statistical ${statistical}, systematic ${systematic})`;
    };
    const rows = sizes.map(({ size, repeats, shared, reliable, dimension }) => [
      size,
      repeats,
      shared.length,
      reliable,
      dimension?.toFixed(1) ?? `over ${shared.length}`,
    ]);
    return [
      floorLine(floor),
      ...table(['neurons', 'samples', 'components', 'above the floor', 'over half shared'], rows),
      '',
      `The shared variance falls as k^-alpha:  ${exponent('alpha', alpha)}`,
      `The reliable dimension grows as N^z:    ${exponent('z', z)}`,
    ];
  },

  svca({ shared, reliability, floor, reliable }) {
    const row = (k: number): Cell[] => [rounded(shared[k]), percent(reliability[k])];
    const rows = byComponent(shared.length, ['shared variance', 'reliability'], row);
    return [floorLine(floor), `${reliable} of ${shared.length} components are above it.`, ...rows];
  },

  pca({ variance, totalVariance }) {
    const upTo = (k: number): string => percent(sum(variance.slice(0, k + 1)) / (totalVariance || 1));
    return byComponent(variance.length, ['variance', 'of the total, so far'], (k) => [rounded(variance[k]), upTo(k)]);
  },

  behaviour({ lag, linear, mlp, control }) {
    const models = Object.entries({ linear, ...(mlp && { MLP: mlp }), control });
    const header = models.map(([name]) => `${name}, %`);
    return [
      `Behaviour predicts ${share(linear.share)} of the shared variance of ${linear.components.length} reliable components,`,
      `at a lag of ${lag} frames (positive if behaviour comes first), with the rank ${linear.rank} and the penalty ${linear.penalty}.`,
      ...(mlp ? [`The MLP predicts ${share(mlp.share)}.`] : []),
      `The control predicts ${share(control.share)}.`,
      ...byComponent(linear.components.length, header, (k) =>
        models.map(([, { components }]) => plusMinus(components[k], 100)),
      ),
    ];
  },

  timescales({ components, unit }) {
    const cells = components.map(({ timescale }) => (typeof timescale === 'string' ? timescale : plusMinus(timescale)));
    return byComponent(cells.length, [`timescale, ${unit}`], (k) => [cells[k]]);
  },

  spatial({ components, radii }) {
    const near = Math.min(radii.length - 1, Math.floor(radii.length / 6));
    const header = ['Gini', 'Hoyer', 'centre', 'extent', 'control', `homogeneity within ${radii[near]}`, 'control'];
    const nearby = ({ [near]: value }: readonly (number | null)[]): string => (value === null ? '-' : percent(value));
    return byComponent(components.length, header, (k) => {
      const { gini, hoyer, centre, extent, homogeneity, control } = components[k];
      const sizes = [centre.map((place) => rounded(place)).join(', '), rounded(extent), rounded(control.extent)];
      return [gini.toFixed(3), hoyer.toFixed(3), ...sizes, nearby(homogeneity), nearby(control.homogeneity)];
    });
  },

  evoked({ spontaneous, evoked, overlap, control, cosines }) {
    const last = overlap.length - 1;
    return [
      `Reliable components: ${overlap.length} in ${spontaneous.frames} spontaneous frames, and ${cosines.length} evoked in ${evoked.trials} trials.`,
      `${share(overlap[last])} of the evoked variance lies along the spontaneous components.`,
      `The control gives ${share(control[last])}.`,
      ...byComponent(cosines.length, ['evoked variance', 'nearest spontaneous', 'cosine'], (k) => {
        const nearest = Math.max(...cosines[k]);
        return [rounded(evoked.shared[k]), cosines[k].indexOf(nearest) + 1, nearest.toFixed(2)];
      }),
    ];
  },
};

/** A result as `fss spectra` prints it, but for the warnings. */
export function spectraText(result: SpectraResult): string {
  const linesOf = LINES[result.analysis] as (result: SpectraResult) => string[];
  return [`${result.name}: ${result.neurons} neurons, ${result.frames} frames`, ...linesOf(result)].join('\n');
}
