import { rounded } from '../../base/rounding.js';
import type { CriticalData } from '../../data/critical-data.js';
import { gather, linspace, sum } from '../../numeric/statistics.js';
import { typesetName } from '../../report/typeset/notation.js';
import { MOST_POINTS } from '../../report/page/figures.js';
import { naturalAxis } from '../../report/plot/data-figures.js';
import type { Figure, Layer } from '../../report/plot/figure.js';
import { sizeRuns } from '../../scaling/points.js';

/** The data before any fit. The sizes that are `kept` have the colours that the plots of the fit will give them. */
export function curvesFigure({ series, labels }: CriticalData, kept: readonly number[]): Figure {
  const share = Math.min(1, MOST_POINTS / sum(series.map(({ count }) => count)));
  const panels = series.map(({ label, columns: { L, T, A, dA } }) => ({
    x: { label: typesetName(labels.T) },
    y: naturalAxis(typesetName(label), A),
    layers: sizeRuns(L).flatMap(({ size, from, to }): Layer[] => {
      const rows = linspace(from, to - 1, Math.ceil(share * (to - from))).map(Math.round);
      const [low, high] = [-1, 1].map((side) => dA && rows.map((row) => A[row] + side * dA[row]));
      const look = kept.includes(size) ? { series: kept.indexOf(size) } : { faint: true };
      const curve = { x: gather(T, rows), y: gather(A, rows), ...look };
      const name = look.faint ? 'left out' : `${typesetName('L')} = ${rounded(size, 7)}`;
      return [
        { mark: 'line', ...curve, thin: true },
        { mark: 'points', ...curve, low, high, label: name },
      ];
    }),
  }));
  return { title: [share < 1 ? `1 in ${rounded(1 / share, 2)} points shown` : ' '], panels };
}
