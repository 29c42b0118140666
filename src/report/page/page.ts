import type { Comparison } from '../../analysis/comparison.js';
import type { GroupedResult, GroupResult } from '../../analysis/groups.js';
import type { Result } from '../../analysis/result.js';
import { PAGE_SCRIPT } from '../../base/built.js';
import type { Origin } from '../../store/saved-model.js';
import type { Verdict } from '../../verdict/verdict.js';
import { latexTable } from '../export/latex.js';
import { collapseFigure } from '../plot/data-figures.js';
import { groupsFigure } from '../plot/estimate-figures.js';
import type { PlotStyle } from '../plot/options.js';
import { isComparison, resultsOf, type Subject } from '../subject.js';
import { estimatesOf, groupName, groupRows } from '../text/groups.js';
import { symbolOf } from '../typeset/symbols.js';
import { CAPTIONS, chainsSection, drawFramed, grid, liveFigure, methodsSection, plotsSection } from './figures.js';
import { copyable, htmlDocument, markup, Markup, note, section, table, type Content } from './markup.js';
import { CHI2, comparisonTable, estimatesTable, parameterName, repeatSection, verboseSections } from './tables.js';

const MEANINGS: Record<Verdict, readonly [name: string, text: string]> = {
  reliable: ['Reliable', 'No check found a reason to doubt these estimates.'],
  doubtful: ['Doubtful', 'The estimates may be off by more than their errors.'],
  failed: ['Failed', 'Do not use these estimates.'],
};

/** A warning may start with a parameter's name, which keeps its case. */
const capitalised = (word: string): string => (symbolOf(word) === word ? word[0].toUpperCase() + word.slice(1) : word);

function banner(tone: Verdict, [name, text]: readonly [string, string], reasons: readonly string[]): Markup {
  const list =
    reasons.length > 0 &&
    markup`<ul>${reasons.map((reason) => markup`<li>${reason.replace(/^[a-z]+(?= )/, capitalised)}.</li>`)}</ul>`;
  return markup`<div class="verdict ${tone}"><p><b>${name}.</b> ${text}</p>${list}</div>\n`;
}

export function verdictBanner({ verdict, warnings }: Result, whose = ''): Markup {
  const [name, text] = MEANINGS[verdict];
  const reasons = warnings.map(({ message }) => message);
  return banner(verdict, [whose ? `${whose}: ${verdict}` : name, text], reasons);
}

/** Whether the methods agree, their estimates, and their collapses. */
export async function comparisonSections(comparison: Comparison, style: PlotStyle): Promise<Content> {
  const agreement = comparison.agree
    ? banner('reliable', ['The methods agree', 'Agreement does not rule out a bias that they share.'], [])
    : banner('doubtful', ['The methods disagree', 'The table marks the estimates that differ.'], []);
  const classical = comparison.results.slice(1).map((one) => verdictBanner(one, one.method));
  const verdicts = markup`<details><summary>The verdicts on the classical methods</summary>${classical}</details>`;
  return [
    agreement,
    verdictBanner(comparison.results[0], 'The network'),
    section('Estimates', comparisonTable(comparison), verdicts),
    await methodsSection(comparison.results, style),
  ];
}

/** All that follows the estimates and the collapse. */
export async function detailSections(subject: Subject, origin: Origin, style: PlotStyle): Promise<Content> {
  const [result] = resultsOf(subject);
  return [
    await plotsSection(result, style),
    await chainsSection(result.model.chains ?? [], style),
    verboseSections(result),
    section('LaTeX', copyable(latexTable(subject))),
    repeatSection(result, origin),
  ];
}

/** The report: one file that loads nothing else. Of a style, only what suits every kind of plot is used. */
export async function renderPage(subject: Subject, origin: Origin, { palette, markers }: PlotStyle): Promise<string> {
  const [results, style] = [resultsOf(subject), { palette, markers }];
  const [result] = results;
  const { sources, observables } = result.model;
  const files = sources.slice(0, 3).join(', ') + (sources.length > 3 ? ` and ${sources.length - 3} more` : '');
  const title = `Finite-size scaling of ${observables.map(({ label }) => label).join(', ')}`;
  const methods = results.map(({ method }) => method).join(', ');
  const opening = isComparison(subject)
    ? [await comparisonSections(subject, style), section("The network's fit", estimatesTable(result))]
    : [verdictBanner(result), section('Estimates', estimatesTable(result))];
  const sections = [section('Collapse', await liveFigure(result, style)), await detailSections(subject, origin, style)];
  const about = note(files && `${files} · `, results.length > 1 ? 'methods: ' : 'method: ', methods);
  return htmlDocument(files || title, markup`<h1>${title}</h1>${about}`, [opening, sections], PAGE_SCRIPT);
}

/** Of each collapse of a group, so that the page stays light however many groups there are. */
const POINTS_OF_GROUP = 400;

async function groupSection(group: GroupResult, style: PlotStyle): Promise<Markup> {
  const { result, error } = group;
  if (!result) return section(groupName(group), banner('failed', ['Verdict: no fit', ''], [error ?? '']));
  const collapse = drawFramed(collapseFigure(result, { mostPoints: POINTS_OF_GROUP }), style, CAPTIONS.collapse);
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
