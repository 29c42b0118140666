import type { Result } from '../../analysis/result.js';
import type { Expression } from '../../numeric/formula/expression.js';
import { formatFormula } from '../../numeric/formula/format.js';
import { italic, plain, subscript, superscript, typesetNumber, type RichText } from './rich-text.js';
import { symbolOf } from './symbols.js';

export const CHI_SQUARED = italic('χ') + superscript('2');

const isLetter = (text: string): boolean => /^\p{L}$/u.test(text);

/** A name as it is printed in a paper: `Tc` with a subscript, `beta_M` in Greek. A word stays as it is. */
export function typesetName(name: string): RichText {
  const parts = /^(\p{L})(?:((?<=[^d])c|\d+)?(?:_(\p{L}[\p{L}\d]*|\d+))?)$/u.exec(symbolOf(name));
  if (!parts) return plain(name);
  const below = [parts[2], parts[3]].filter(Boolean).join(',');
  return italic(parts[1]) + (below && subscript(below));
}

/** The estimates as people know them: a clearly negative β is the exponent γ of a susceptibility. */
export function shownEstimates({ parameters }: Pick<Result, 'parameters'>, like = parameters): Result['parameters'] {
  const entries = Object.entries(parameters).map(([name, estimate]) => {
    const { value, error, fixed } = like[name] ?? estimate;
    const [c2, gamma] = ['c2', 'gamma'].map((stem) => name.replace(/^beta(?=_|$)/, stem));
    const isGamma =
      gamma !== name && Object.hasOwn(parameters, c2) && !Object.hasOwn(parameters, gamma) && !fixed && value < -error;
    return isGamma ? [gamma, { ...estimate, value: -estimate.value }] : [name, estimate];
  });
  // A relaxation has these under names of its own.
  const isRenamed = (name: unknown): boolean =>
    Object.hasOwn(parameters, 'nu_par') && /^(nu|c2(_.*)?)$/.test(String(name));
  return Object.fromEntries(entries.filter(([name]) => !isRenamed(name)));
}

/** The central 95% of the replicas, for a name of `shownEstimates`. Where β is shown as γ, its interval is mirrored. */
export function shownInterval({ parameters, bootstrap }: Result, name: string): readonly number[] | undefined {
  if (Object.hasOwn(parameters, name)) return bootstrap?.parameters[name]?.interval95;
  return bootstrap?.parameters[name.replace(/^gamma/, 'beta')]?.interval95.map((end) => -end).reverse();
}

/** How the parameters and formulas of one result are written, in the letters of its file. */
export class Notation {
  constructor(private readonly result: Result) {}

  /** Whichever letter the file has for L or T, if it has one and not a word. */
  private letterOf(column: 'L' | 'T'): string {
    const symbol = symbolOf(this.result.model.labels[column]);
    return isLetter(symbol) ? symbol : column;
  }

  /** A parameter, or a column other than A. */
  symbol(name: string): RichText {
    if (name === 'L' || name === 'T') return italic(this.letterOf(name));
    return name === 'Tc' ? italic(this.letterOf('T')) + subscript('c') : typesetName(name);
  }

  /** The same, with c1 and c2 as the ratios of exponents that they are. */
  meaning(name: string): RichText {
    const has = (other: string): boolean => Object.hasOwn(this.result.parameters, other);
    const overNu = (top: RichText): RichText => `${top}/${this.symbol('nu')}`;
    if (name === 'c1' && has('nu_par')) return `1/${this.symbol('nu')}${subscript('∥')}`;
    if (/^c2(_|$)/.test(name) && has('nu_par')) return this.symbol(name.replace('c2', 'delta'));
    if (name === 'c1' && has('nu')) return overNu('1');
    const [beta, gamma] = ['beta', 'gamma'].map((stem) => name.replace(/^c2/, stem));
    const written = this.result.forms.flatMap(({ x, y }) => `${x} ${y}`.split(/[^\w]+/));
    if (!/^c2(_|$)/.test(name) || !has('nu') || written.includes(beta) || written.includes(gamma)) {
      return this.symbol(name);
    }
    const shown = shownEstimates(this.result);
    if (Object.hasOwn(shown, beta)) return overNu(this.symbol(beta));
    return Object.hasOwn(shown, gamma) ? overNu(`−${this.symbol(gamma)}`) : this.symbol(name);
  }

  /** A formula of observable `index`. */
  formula(expression: Expression, index: number): RichText {
    const pieces: RichText[] = [];
    // Typeset pieces stand in as numbered names, so that the plain formatter still places the brackets.
    const piece = (text: RichText): Expression => ({ kind: 'name', name: `#${pieces.push(text) - 1}#` });
    const typeset = (node: Expression, least = 0): RichText =>
      formatFormula(replace(node), least)
        .replaceAll('*', '\u2009')
        .replaceAll('-', '−')
        .replaceAll('log(', 'ln(')
        .replaceAll('sqrt(', '√(')
        .replace(/#(\d+)#/g, (_, at: string) => pieces[Number(at)]);
    const exponent = (node: Expression): RichText => (node.kind === 'name' ? this.meaning(node.name) : typeset(node));
    const replace = (node: Expression): Expression => {
      if (node.kind === 'number' && node.value >= 0)
        return piece(typesetNumber(String(Number(node.value.toPrecision(6)))));
      if (node.kind === 'name') {
        return piece(
          node.name === 'A' ? typesetName(this.result.model.observables[index].label) : this.symbol(node.name),
        );
      }
      if (node.kind === 'unary') {
        return node.operator === 'abs'
          ? piece(`|${typeset(node.argument)}|`)
          : { ...node, argument: replace(node.argument) };
      }
      if (node.kind !== 'binary') return node;
      if (node.operator === '^') return piece(typeset(node.left, Infinity) + superscript(exponent(node.right)));
      return { ...node, left: replace(node.left), right: replace(node.right) };
    };
    return typeset(expression);
  }
}
