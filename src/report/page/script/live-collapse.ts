import { compileFormulas } from '../../../numeric/formula/evaluate.js';
import type { Expression } from '../../../numeric/formula/expression.js';
import { shareOf, type FigureAxis, type Range } from '../../plot/figure.js';
import { escapeMarkup, toSpans, typesetNumber, type RichText } from '../../typeset/rich-text.js';

type Axis = Pick<FigureAxis, 'log'> & { readonly range: Range };

interface LivePanel {
  readonly x: Axis;
  readonly y: Axis;
  readonly width: number;
  readonly height: number;
  readonly formulas: Readonly<Record<'x' | 'y' | 'dy', Expression>>;
  /** The rows behind each group of markers, in the order in which they are drawn. */
  readonly layers: readonly { readonly className: string; readonly columns: Record<string, readonly number[]> }[];
}

/** The data that the page carries for its sliders. */
export interface LiveCollapse {
  readonly parameters: readonly { name: string; symbol: RichText; value: number; reach: number }[];
  readonly panels: readonly LivePanel[];
}

/** In panels: far enough to be clipped. */
const OUT_OF_SIGHT = 10;

function pixels(axis: Axis, value: number, length: number): number {
  const share = shareOf(axis, value);
  return length * (Number.isNaN(share) ? -OUT_OF_SIGHT : Math.max(-OUT_OF_SIGHT, Math.min(OUT_OF_SIGHT, share)));
}

/** A function that puts the markers and error bars of a panel where given values of the parameters take them. */
function mover(figure: Element, panel: LivePanel, names: string[]): (values: number[]) => void {
  const layers = panel.layers.map(({ className, columns }) => {
    const arrays = Object.entries(columns).map(([name, values]) => [name, Float64Array.from(values)]);
    const { x, y, dy } = panel.formulas;
    return { className, evaluate: compileFormulas([x, y, dy], Object.fromEntries(arrays), columns.L.length, names) };
  });
  const down = (value: number): number => panel.height - pixels(panel.y, value, panel.height);
  return (values) => {
    for (const { className, evaluate } of layers) {
      const [x, y, dy] = evaluate(values);
      const across = (i: number): string => pixels(panel.x, x[i], panel.width).toFixed(2);
      const place = (mark: Element, i: number, height: number): void =>
        mark.setAttribute('transform', `translate(${across(i)},${down(height).toFixed(2)})`);
      figure.querySelectorAll(`.${className} > path`).forEach((marker, i) => place(marker, i, y[i]));
      figure.querySelectorAll(`.${className}-bars > line`).forEach((bar, i) => {
        place(bar, i, y[i] - dy[i]);
        bar.setAttribute('y2', (down(y[i] + dy[i]) - down(y[i] - dy[i])).toFixed(2));
      });
    }
  };
}

/** The title must give the values that the points are drawn with, since the figure can be downloaded as it stands. */
function retitle(figure: Element, phrases: readonly RichText[]): void {
  const lines = figure.querySelectorAll('[class*=" title"] > text');
  const perLine = Math.ceil(phrases.length / lines.length);
  lines.forEach((line, at) => {
    const text = phrases.slice(at * perLine, (at + 1) * perLine).join(',\u2002');
    line.innerHTML = toSpans(escapeMarkup(text), parseFloat(line.getAttribute('font-size') ?? ''));
  });
}

export function dataOf(root: Element): LiveCollapse {
  return JSON.parse(root.querySelector('script')?.textContent ?? '') as LiveCollapse;
}

/** Ties the sliders, their number fields and the reset button to the collapse. */
export function enliven(root: Element): void {
  const { parameters, panels } = dataOf(root);
  const [figure, reset] = [root.querySelector('.drawing'), root.querySelector('[data-action=reset]')];
  if (!figure || !reset) return;
  const drawn = figure.innerHTML;
  const names = parameters.map(({ name }) => name);
  const movers = panels.map((panel) => mover(figure, panel, names));
  const values = parameters.map(({ value }) => value);
  const textOf = (at: number): string => {
    const decimals = 3 - Math.floor(Math.log10(parameters[at].reach));
    return String(Number(decimals >= 0 && decimals <= 100 ? values[at].toFixed(decimals) : values[at].toPrecision(6)));
  };
  const redraw = (): void => {
    for (const move of movers) move(values);
    const phrases = parameters.map(({ symbol }, at) => `${symbol} = ${typesetNumber(textOf(at))}`);
    retitle(figure, phrases);
    reset.removeAttribute('disabled');
  };
  root.querySelectorAll('.slider').forEach((row, at) => {
    const [field, slider] = Array.from(row.querySelectorAll('input'));
    const { value, reach } = parameters[at];
    const showValue = (): void => void (field.value = textOf(at));
    showValue();
    slider.addEventListener('input', () => {
      values[at] = value + reach * slider.valueAsNumber;
      showValue();
      redraw();
    });
    field.addEventListener('input', () => {
      if (!Number.isFinite(field.valueAsNumber)) return;
      values[at] = field.valueAsNumber;
      slider.valueAsNumber = (values[at] - value) / reach;
      redraw();
    });
    reset.addEventListener('click', () => {
      [values[at], slider.valueAsNumber] = [value, 0];
      showValue();
    });
  });
  reset.addEventListener('click', () => {
    figure.innerHTML = drawn;
    reset.setAttribute('disabled', '');
  });
}
