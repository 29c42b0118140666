import { parse, View } from 'vega';
import { hashOf } from '../../base/hash.js';
import { counted } from '../../base/wording.js';
import { indicesWhere, sum } from '../../numeric/statistics.js';
import { markedUp } from '../typeset/label.js';
import { toSpans } from '../typeset/rich-text.js';
import type { Figure, FigureAxis, Layer, Panel } from './figure.js';
import { layOut, type Layout } from './layout.js';
import { looksOf } from './look.js';
import { checkStyle, type PlotStyle } from './options.js';
import { toSpec } from './spec.js';

function countOffLogAxes({ x: across, y: up, layers }: Panel): number {
  const isOff = ({ x, y }: Layer, i: number): boolean => Boolean((across.log && x[i] <= 0) || (up.log && y[i] <= 0));
  const points = layers.filter(({ mark }) => mark === 'points');
  return points.flatMap((layer) => indicesWhere(layer.x.length, (i) => isOff(layer, i))).length;
}

function withStyle(figure: Figure, style: PlotStyle): Figure {
  const axisOf = (key: 'x' | 'y', axis: FigureAxis): FigureAxis => {
    const [label, log] = [style[`${key}Label`], style.log?.includes(key) ?? axis.log];
    const range = style[`${key}Range`] ?? (log && axis.range && axis.range[0] <= 0 ? undefined : axis.range);
    return { ...axis, label: label === undefined ? axis.label : markedUp(label), log, range };
  };
  // Contours are drawn on the grid that they were computed on.
  const panels = figure.panels.map((panel): Panel => {
    const [x, y] = [axisOf('x', panel.x), axisOf('y', panel.y)];
    if (!panel.contours) return { ...panel, x, y };
    return { ...panel, x: { ...panel.x, label: x.label }, y: { ...panel.y, label: y.label } };
  });
  const lost = sum(panels.map(countOffLogAxes));
  const note = lost > 0 ? [`${counted(lost, 'point')} ≤ 0 not shown`] : [];
  const title = style.title === undefined ? [...figure.title, ...note] : [markedUp(style.title)].filter(Boolean);
  return { ...figure, title, panels };
}

/** Typesets the rich text, and gives the clip paths names that depend only on the figure, so that it is repeatable. */
function finish(svg: string, { width, height, zoom }: Layout): string {
  const size = ` width="${Math.round(width * zoom)}" height="${Math.round(height * zoom)}"`;
  const textElement = /(<text [^>]*font-size="([\d.]+)px"[^>]*>)([^<]*)/g;
  const typeset = svg
    .replace(/ width="[^"]*" height="[^"]*"/, size)
    .replace(textElement, (_, tag: string, fontSize: string, text: string) => tag + toSpans(text, Number(fontSize)));
  const clipName = /(?<=<clipPath id="|clip-path="url\(#)clip\d+/g;
  const names = [...new Set(typeset.match(clipName))];
  const stamp = hashOf(typeset.replace(clipName, '')).slice(0, 8);
  const toTwoDecimals = (attribute: string): string => attribute.replace(/(\.\d\d)\d+(?![\de])/g, '$1');
  return typeset
    .replace(clipName, (name) => `clip-${stamp}-${names.indexOf(name)}`)
    .replace(/ (?:transform|d|x2|y2)="[^"<>]*"(?=[^<>]*>)/g, toTwoDecimals);
}

/** Draws a figure as SVG. */
export async function draw(figure: Figure, style: PlotStyle): Promise<{ svg: string; layout: Layout }> {
  checkStyle(style);
  const styled = withStyle(figure, style);
  const layout = layOut(styled, style);
  const view = new View(parse(toSpec(layout, looksOf(styled, style), style)), { renderer: 'none' });
  try {
    return { svg: `${finish(await view.toSVG(), layout)}\n`, layout };
  } finally {
    view.finalize();
  }
}
