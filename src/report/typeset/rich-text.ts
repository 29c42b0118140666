import { rounded } from '../../base/rounding.js';
import { sum } from '../../numeric/statistics.js';

/**
 * Text with italics, subscripts and superscripts, marked by characters from the private-use area. Text from a user
 * enters only through `plain` or `markedUp`, and leaves only through the escaping functions below.
 */
export type RichText = string;

const [ITALIC, SUBSCRIPT, SUPERSCRIPT, END] = ['\uE000', '\uE001', '\uE002', '\uE003'];
const MARKS = /[\uE000-\uE003]/g;
/** The size of a script, and how far its baseline moves down, relative to the text around it. */
const SCRIPT = { size: 0.75, shift: { [SUBSCRIPT]: 0.25, [SUPERSCRIPT]: -0.4 } };

export const italic = (text: RichText): RichText => ITALIC + text + END;
export const subscript = (text: RichText): RichText => SUBSCRIPT + text + END;
export const superscript = (text: RichText): RichText => SUPERSCRIPT + text + END;

/** Any text, on one line, without the characters that XML forbids or that mark rich text. */
export function plain(text: string): RichText {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(MARKS, '');
}

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

interface Run {
  readonly text: string;
  readonly italic: boolean;
  /** In units of the size of normal text. */
  readonly size: number;
  readonly shift: number;
}

/** The marks, and the stretches of text between them. */
function piecesOf(text: RichText): string[] {
  return text.split(/([\uE000-\uE003])/).filter(Boolean);
}

function runsOf(text: RichText): Run[] {
  const styles = [{ italic: false, size: 1, shift: 0 }];
  return piecesOf(text).flatMap((piece) => {
    const style = styles[styles.length - 1];
    if (piece === ITALIC) styles.push({ ...style, italic: true });
    else if (piece === SUBSCRIPT || piece === SUPERSCRIPT) {
      styles.push({ ...style, size: style.size * SCRIPT.size, shift: style.shift + style.size * SCRIPT.shift[piece] });
    } else if (piece === END) styles.length = Math.max(1, styles.length - 1);
    else return [{ ...style, text: piece }];
    return [];
  });
}

/** The content of an SVG text element, from rich text that is already escaped. Firefox ignores `baseline-shift`. */
export function toSpans(escaped: RichText, fontSize: number): string {
  const runs = runsOf(escaped);
  const pixels = (share: number): string => (share * fontSize).toFixed(1);
  const spans = runs.map(({ text, italic: slanted, size, shift }, index) => {
    const step = shift - (runs[index - 1]?.shift ?? 0);
    const attributes = [
      slanted ? ' font-style="italic"' : '',
      size < 1 ? ` font-size="${pixels(size)}"` : '',
      step !== 0 ? ` dy="${pixels(step)}"` : '',
    ].join('');
    return attributes ? `<tspan${attributes}>${text}</tspan>` : text;
  });
  return spans.join('');
}

type Brackets = readonly [open: string, close: string];

/** Rich text in a language whose styles nest. */
export function rewriteRich(
  text: RichText,
  rules: { text: (piece: string) => string } & Record<'italic' | 'subscript' | 'superscript', Brackets>,
): string {
  const styles = { [ITALIC]: rules.italic, [SUBSCRIPT]: rules.subscript, [SUPERSCRIPT]: rules.superscript };
  const closers: string[] = [];
  const pieces = piecesOf(text).map((piece) => {
    if (piece === END) return closers.pop();
    if (!Object.hasOwn(styles, piece)) return rules.text(piece);
    closers.push(styles[piece][1]);
    return styles[piece][0];
  });
  return pieces.join('');
}

export function withoutMarks(text: RichText): string {
  return text.replace(MARKS, '');
}

/** About how wide the text is in Helvetica, in pixels. */
export function textWidth(text: RichText, fontSize: number): number {
  const widthOf = (character: string): number => {
    if (/[\s.,:;()/|!'ijlftr[\]]/.test(character)) return 0.31;
    if (/[A-Zmw%]/.test(character)) return 0.73;
    return character > '\u2E7F' ? 1 : 0.58;
  };
  const widths = runsOf(text).flatMap((run) => Array.from(run.text, (character) => widthOf(character) * run.size));
  return fontSize * sum(widths);
}

/** A number as JavaScript writes it, with a true minus sign and a power of ten. */
export function typesetNumber(text: string): RichText {
  return text.replace(/e\+?(-?\d+)$/, (_, power: string) => `×10${superscript(power)}`).replaceAll('-', '−');
}

export const typesetRounded = (value: number, digits = 3): RichText => typesetNumber(rounded(value, digits));
