import type { Result } from '../../analysis/result.js';
import { rounded, withError } from '../../base/rounding.js';
import { resultsOf, type Subject } from '../subject.js';
import { Notation, shownEstimates } from '../typeset/notation.js';
import { plain, rewriteRich, type RichText } from '../typeset/rich-text.js';
import { GREEK } from '../typeset/symbols.js';

const COMMANDS = new Map([['ο', 'o'], ...[...GREEK].map(([name, letter]) => [letter, `\\${name} `] as const)]);

const TEXT_COMMANDS: Readonly<Record<string, string>> = {
  '\\': 'textbackslash',
  '^': 'textasciicircum',
  '~': 'textasciitilde',
  '<': 'textless',
  '>': 'textgreater',
  '|': 'textbar',
};

/** Any text, such that LaTeX prints it and runs none of it. */
function escapeLatex(text: string): string {
  return plain(text).replace(/[\\^~<>|]|([#$%&_{}])|([α-ω])/g, (character, special?: string, greek?: string) => {
    if (greek) return `$${COMMANDS.get(greek)}$`;
    return special ? `\\${special}` : `\\${TEXT_COMMANDS[character]}{}`;
  });
}

function math(text: RichText): string {
  const runOf = (run: string): string =>
    COMMANDS.get(run) ?? (/^([a-z]|[\d/,−]+)$/i.test(run) ? run : `\\textrm{${escapeLatex(run)}}`);
  const body = rewriteRich(text, {
    text: (piece) => piece.replace(/[α-ω]|[^α-ω]+/g, runOf),
    italic: ['', ''],
    subscript: ['_{', '}'],
    superscript: ['^{', '}'],
  });
  return `$${body.replaceAll('−', '-').replace(/ (?=[_}/]|$)/g, '')}$`;
}

function number(text: string): string {
  if (/NaN|Infinity/.test(text)) return '--';
  return `$${text.replace(/e\+?(-?\d+)$/, '\\times 10^{$1}')}$`;
}

function estimate(parameters: Result['parameters'], name: string): string {
  if (!Object.hasOwn(parameters, name)) return '--';
  const { value, error, fixed } = parameters[name];
  return number(withError(value, error)) + (fixed ? ' (fixed)' : '');
}

/** A table of the estimates that needs no package: one row for each method. */
export function latexTable(subject: Subject): string {
  const results = resultsOf(subject);
  const [first] = results;
  const notation = new Notation(first);
  const names = Object.keys(shownEstimates(first));
  const rows = [
    ['', ...results.map(({ method }) => escapeLatex(method))],
    ...names.map((name) => [
      math(notation.meaning(name)),
      ...results.map((result) => estimate(shownEstimates(result, first.parameters), name)),
    ]),
    ['$\\chi^2/\\mathrm{dof}$', ...results.map(({ chi2PerDof }) => number(rounded(chi2PerDof)))],
  ];
  const lines = (results.length > 1 ? rows : [['Parameter', 'Estimate'], ...rows.slice(1)]).map(
    (cells) => `    ${cells.join(' & ')} \\\\`,
  );
  const { observables, sources } = first.model;
  const what = escapeLatex(observables.map(({ label }) => label).join(', '));
  const files = sources.slice(0, 3).map((source) => escapeLatex(source.replace(/.*[/\\]/, '')));
  const where = sources.length > 0 ? ` in ${files.join(', ')}${sources.length > 3 ? ' and others' : ''}` : '';
  const doubted = results.filter(({ verdict }) => verdict !== 'reliable');
  return [
    ...doubted.map(({ method, verdict }) => `% ${escapeLatex(method)}: the verdict was ${verdict}.`),
    '\\begin{table}',
    `  \\caption{Finite-size scaling of ${what}${where}. Brackets give one standard deviation in the last digits.}`,
    `  \\begin{tabular}{l${'l'.repeat(results.length)}}`,
    ...['    \\hline', lines[0], '    \\hline', ...lines.slice(1), '    \\hline'],
    '  \\end{tabular}',
    '\\end{table}',
  ].join('\n');
}
