import type { Measurement } from '../../analysis/measure.js';
import { rounded } from '../../base/rounding.js';
import { alignColumns } from './table.js';

/** By this line, a later run knows a table that it may replace. */
const MEASURED = '# Measured on Markov chains by fss measure. tau, samples and discarded count rows';

/** A table that `fss fit` reads. It sorts observables by name, so they are numbered to keep their order. */
export function measurementText({ points }: Measurement): string {
  const names = [...new Set(points.map(({ observable }) => observable))];
  const ifSeveral = (cell: string): string[] => (names.length > 1 ? [cell] : []);
  const rows = points.map(({ observable, L, T, value, error, tau, samples, discarded }) => {
    const digits = Math.min(17, Math.max(1, 4 + Math.ceil(Math.log10(Math.abs(value) / error))));
    const cells = [`  ${L}`, T, rounded(value, digits), rounded(error, 4), rounded(tau, 3), samples, discarded];
    return [...cells.map(String), ...ifSeveral(`${names.indexOf(observable) + 1}_${observable}`)];
  });
  const header = ['# L', 'T', 'A', 'dA', 'tau', 'samples', 'discarded', ...ifSeveral('observable')];
  return [MEASURED, ...alignColumns([header, ...rows])].join('\n');
}
