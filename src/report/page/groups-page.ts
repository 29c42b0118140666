import type { GroupedResult, GroupResult } from '../../analysis/groups.js';
import type { Origin } from '../../store/saved-model.js';
import { collapseFigure } from '../plot/data-figures.js';
import { groupsFigure } from '../plot/group-figure.js';
import type { PlotStyle } from '../plot/options.js';
import { estimatesOf, groupName, groupRows } from '../text/groups.js';
import { htmlDocument } from './document.js';
import { CAPTIONS, drawFramed, grid } from './figures.js';
import { markup, Markup, note, section, table } from './markup.js';
import { banner, verdictBanner } from './page.js';
import { CHI2, estimatesTable, parameterName } from './tables.js';

/** Of each collapse, so that the page stays light however many groups there are. */
const MOST_POINTS = 400;

async function groupSection(group: GroupResult, style: PlotStyle): Promise<Markup> {
  const { result, error } = group;
  if (!result) return section(groupName(group), banner('failed', ['Verdict: no fit', ''], [error ?? '']));
  const collapse = drawFramed(collapseFigure(result, { mostPoints: MOST_POINTS }), style, CAPTIONS.collapse);
  return section(groupName(group), verdictBanner(result, 'Verdict'), estimatesTable(result), await grid([collapse]));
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
  const head = [...columns, ...names.map((name) => (first ? parameterName(first, name) : name)), CHI2, 'Verdict'];
  const hasBoundary = names.length > 0 && groups.some(({ result }) => result && result.verdict !== 'failed');
  const caption = 'The critical point and the exponents. Doubtful fits are grey, and failed ones are left out.';
  const boundary = hasBoundary && (await grid([drawFramed(groupsFigure(grouped), style, ['Phase boundary', caption])]));
  const fits = await Promise.all(groups.map((group) => groupSection(group, style)));
  const header = markup`<h1>${title}</h1>${note(`tfjs-fss ${version} · `, command)}`;
  return htmlDocument(title, header, [section('Estimates', table(head, groupRows(grouped)), boundary), fits]);
}
