import type { Result } from '../../analysis/result.js';
import { rounded, withError } from '../../base/rounding.js';
import { Notation, shownEstimates } from '../typeset/notation.js';
import { plain, rewriteRich, type RichText } from '../typeset/rich-text.js';
import { resultsOf, type Subject } from '../subject.js';

const GREEK_NAMES =
  'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon phi chi psi omega';
const GREEK = new Map(
  GREEK_NAMES.split(' ').map((name, at) => [String.fromCharCode(0x3b1 + at), name === '-' ? 'o' : `\\${name} `]),
);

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
    if (greek) return `$${GREEK.get(greek)}$`;
    return special ? `\\${special}` : `\\${TEXT_COMMANDS[character]}{}`;
  });
}

function math(text: RichText): string {
  const body = rewriteRich(text, {
    text: (piece) =>
      piece.replace(
        /[α-ω]|[^α-ω]+/g,
        (run) => GREEK.get(run) ?? (/^([a-z]|[\d/,−]+)$/i.test(run) ? run : `\\textrm{${escapeLatex(run)}}`),
      ),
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
  const where =
    sources.length > 0
      ? ` in ${escapeLatex(
          sources
            .slice(0, 3)
            .map((source) => source.replace(/.*[/\\]/, ''))
            .join(', '),
        )}${sources.length > 3 ? ' and others' : ''}`
      : '';
  return [
    ...results
      .filter(({ verdict }) => verdict !== 'reliable')
      .map(({ method, verdict }) => `% ${escapeLatex(method)}: the verdict was ${verdict}.`),
    '\\begin{table}',
    `  \\caption{Finite-size scaling of ${what}${where}. Brackets give one standard deviation in the last digits.}`,
    `  \\begin{tabular}{l${'l'.repeat(results.length)}}`,
    ...['    \\hline', lines[0], '    \\hline', ...lines.slice(1), '    \\hline'],
    '  \\end{tabular}',
    '\\end{table}',
  ].join('\n');
}
