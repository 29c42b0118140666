import { italic, plain, subscript, superscript, type RichText } from './rich-text.js';
import { GREEK, tableOf } from './symbols.js';

const CAPITALS = tableOf('GammaΓ DeltaΔ ThetaΘ LambdaΛ XiΞ PiΠ SigmaΣ UpsilonΥ PhiΦ PsiΨ OmegaΩ');
const SIGNS = tableOf(`langle⟨ rangle⟩ vert| lvert| rvert| infty∞ pm± mp∓ times× cdot· to→ rightarrow→ le≤ leq≤ ge≥ geq≥
  ne≠ neq≠ ll≪ gg≫ sim∼ simeq≃ approx≈ propto∝ equiv≡ perp⊥ parallel∥ partial∂ nabla∇ sum∑ int∫ ellℓ hbarħ prime′
  dagger† ast∗ circ∘ degree° dots… ldots… uparrow↑ downarrow↓`);

/** What stands between braces, which may hold one more pair. */
const GROUP = String.raw`\{((?:[^{}]|\{[^{}]*\})*)\}`;
const UPRIGHT = String.raw`\\(?:mathrm|text|textrm|operatorname)${GROUP}|\{\\rm\s*([^{}]*)\}`;

function symbolFor(name: string): string | undefined {
  if (/^(ln|log|exp|max|min|sin|cos|tanh)$/.test(name)) return name;
  if (name === 'left' || name === 'right') return '';
  return GREEK.get(name) ?? CAPITALS.get(name) ?? SIGNS.get(name);
}

/** A command that is not known stays as it was typed. */
function withSymbols(text: string): string {
  return text
    .replace(/\\([a-zA-Z]+)/g, (typed, name: string) => symbolFor(name) ?? typed)
    .replace(/\\([,;: ])/g, '\u2009')
    .replaceAll('\\%', '%');
}

/** What stands between two dollars. One or two letters are symbols, and so italic; more are a word. */
function formula(text: string): RichText {
  const bracketed = (part: string): string => (/[-+ /]/.test(part) ? `(${part})` : part);
  const pieces = new RegExp(String.raw`${UPRIGHT}|\\([a-zA-Z]+)( (?=[\p{L}\\|]))?|\p{L}+|-`, 'gu');
  return text
    .replace(/([_^])(\\[a-zA-Z]+(?:\{[^{}]*\})?|[\p{L}\p{N}*])/gu, '$1{$2}')
    .replace(/([_^])(\{\\rm[^{}]*\})/g, '$1{$2}')
    .replace(new RegExp(String.raw`\\frac${GROUP}${GROUP}( *[\p{L}\d\\(^])?`, 'gu'), (_, top, bottom, next = '') => {
      const ratio = [top, bottom].map(bracketed).join('/');
      return next ? `(${ratio})${next}` : ratio;
    })
    .replace(new RegExp(String.raw`\\sqrt${GROUP}`, 'g'), (_, inner: string) => `√${bracketed(inner)}`)
    .replace(pieces, (piece, upright?: string, roman?: string, name?: string, space = '') => {
      if (piece === '-') return '−';
      if (name === undefined) {
        const isSymbol = piece.length <= 2 && piece !== 'ln';
        return upright ?? roman ?? (isSymbol ? italic(piece) : piece);
      }
      const greek = GREEK.get(name);
      return greek ? italic(greek) : (CAPITALS.get(name) ?? withSymbols(`\\${name}`) + space);
    });
}

/** A label as a user writes it, in a small part of LaTeX: `_{…}`, `^{…}`, `\beta`, and formulas between dollars. */
export function markedUp(text: string): RichText {
  const typeset = plain(text).replace(/\$([^$]+)\$/g, (_, inner: string) => formula(inner));
  let rich = withSymbols(typeset).replace(/(?<=⟨) | (?=⟩)/g, '');
  for (let before = ''; before !== rich;) {
    before = rich;
    rich = rich.replace(/([_^])\{([^{}]*)\}/, (_, sign, inner: string) =>
      (sign === '_' ? subscript : superscript)(inner),
    );
  }
  return rich;
}
