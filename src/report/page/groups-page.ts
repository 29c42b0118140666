import type { GroupedResult, GroupResult } from '../../analysis/groups.js';
import type { Origin } from '../../store/saved-model.js';
import { estimatesOf, groupName, groupRows } from '../text/groups.js';
import { CHI_SQUARED } from '../typeset/notation.js';
import { collapseFigure } from '../plot/data-figures.js';
import { draw } from '../plot/draw.js';
import type { Figure } from '../plot/figure.js';
import { groupsFigure } from '../plot/group-figure.js';
import type { PlotStyle } from '../plot/options.js';
import { htmlDocument } from './document.js';
import { markup, Markup, note, rich, section, table } from './markup.js';
import { estimatesTable, parameterName } from './tables.js';

/** Of each collapse, so that the page stays light however many groups there are. */
const MOST_POINTS = 400;

async function framed(figure: Figure, style: PlotStyle, name: string, caption: string): Promise<Markup> {
  const { svg } = await draw(figure, style);
  return markup`<div class="figures"><figure><div class="drawing" role="img" aria-label="${name}">${new Markup(svg)}</div>
<figcaption><b>${name}.</b> ${caption}</figcaption></figure></div>`;
}

async function groupSection(group: GroupResult, style: PlotStyle): Promise<Markup> {
  const { result, error } = group;
  const reasons = result?.warnings.map(({ message }) => message) ?? [error];
  const verdict = markup`<div class="verdict ${result?.verdict ?? 'failed'}"><p><b>Verdict: ${result?.verdict ?? 'no fit'}.</b></p><ul>${reasons.map((reason) => markup`<li>${reason}.</li>`)}</ul></div>`;
  if (!result) return section(groupName(group), verdict);
  const collapse = collapseFigure(result, { mostPoints: MOST_POINTS });
  const caption = 'If the scaling form holds, all sizes fall on the curve F.';
  return section(groupName(group), verdict, estimatesTable(result), await framed(collapse, style, 'Collapse', caption));
}

/** The report on several groups: one table, the phase boundary, and then each fit. It loads nothing and has no script. */
export async function renderGroupsPage(
  grouped: GroupedResult,
  { version, command }: Origin,
  { palette, markers }: PlotStyle,
): Promise<string> {
  const [{ groups }, style] = [grouped, { palette, markers }];
  const { first, names } = estimatesOf(grouped);
  const columns = Object.keys(groups[0].by);
  const title = `Finite-size scaling for each ${columns.join(' and ')}`;
  const head = [
    ...columns,
    ...names.map((name) => (first ? parameterName(first, name) : name)),
    rich(`${CHI_SQUARED}/dof`),
    'Verdict',
  ];
  const hasBoundary = names.length > 0 && groups.some(({ result }) => result && result.verdict !== 'failed');
  const caption = 'The critical point and the exponents. Doubtful fits are grey, and failed ones are left out.';
  const boundary = hasBoundary && (await framed(groupsFigure(grouped), style, 'Phase boundary', caption));
  const fits = await Promise.all(groups.map((group) => groupSection(group, style)));
  const header = markup`<h1>${title}</h1>${note(`tfjs-fss ${version} · `, command)}`;
  return htmlDocument(title, header, [section('Estimates', table(head, groupRows(grouped)), boundary), fits]);
}
