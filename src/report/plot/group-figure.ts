import type { GroupedResult } from '../../analysis/groups.js';
import { InputError } from '../../base/errors.js';
import { extent, indicesWhere } from '../../numeric/statistics.js';
import { exponentNamed } from '../../scaling/exponents.js';
import { estimatesOf, groupName, shownValue } from '../text/groups.js';
import { Notation, typesetName } from '../typeset/notation.js';
import { plain } from '../typeset/rich-text.js';
import { barsOf, type Figure, type FigureAxis, type Layer, type Panel } from './figure.js';

/** Values that span this factor, such as the biases 1, 10 and 100, get a log axis. */
const WIDE_SPAN = 50;

/** Numbers keep their places. Texts and infinities are spaced evenly. */
function axisOf(name: string, groups: GroupedResult['groups']): { axis: FigureAxis; places: number[] } {
  const [label, values] = [typesetName(name), groups.map(({ by }) => by[name])];
  if (values.every((value): value is number => Number.isFinite(value))) {
    const [least, most] = extent(values);
    return { axis: { label, log: least > 0 && most >= WIDE_SPAN * least }, places: [...values] };
  }
  const distinct = [...new Set(values)];
  const ticks = distinct.map((value, at) => ({ value: at, label: plain(shownValue(value)) }));
  const places = values.map((value) => distinct.indexOf(value));
  return { axis: { label, ticks, range: [-0.5, distinct.length - 0.5] }, places };
}

/**
 * The phase boundary and the exponents against the first column of the groups, with a series for each value of the
 * others. A fit that is not reliable is grey and hollow, and one that failed is left out.
 */
export function groupsFigure(grouped: GroupedResult): Figure {
  const { groups } = grouped;
  const { first, names, estimates } = estimatesOf(grouped);
  if (!first || names.length === 0) throw new InputError('no group has a fitted parameter to plot');
  const [along] = Object.keys(groups[0].by);
  const { axis, places } = axisOf(along, groups);
  const others = groups.map(({ by }) => groupName({ by: Object.fromEntries(Object.entries(by).slice(1)) }));
  const notation = new Notation(first);
  // c1 and c2 say again what ν and β do.
  const shown = names.filter((name) => exponentNamed(name)?.freedom !== name || !names.includes('nu'));
  const panels = shown.map((name, row): Panel => {
    const layers = [...new Set(others)].flatMap((other, series) =>
      (['reliable', 'doubtful'] as const).flatMap((verdict): Layer[] => {
        const fits = indicesWhere(
          groups.length,
          (at) => others[at] === other && groups[at].result?.verdict === verdict,
        );
        if (fits.length === 0) return [];
        const found = fits.map((at) => estimates[at][name]);
        const faint = verdict === 'doubtful';
        const text = faint ? `${other && `${other}, `}doubtful` : other;
        const points = { x: fits.map((at) => places[at]), y: found.map(({ value }) => value), series };
        const label = row === 0 && text ? plain(text) : undefined;
        const line: Layer[] = faint || axis.ticks ? [] : [{ mark: 'line', ...points, thin: true }];
        return [...line, { mark: 'points', ...points, ...barsOf(found), faint, label }];
      }),
    );
    return { x: axis, y: { label: notation.meaning(name) }, layers };
  });
  if (panels[0].layers.length === 0) throw new InputError('every fit failed, so there is nothing to plot');
  return { title: [], panels, sharesX: true, rowHeight: panels.length > 1 ? 170 : 320 };
}
