import type { Axis, Data, GroupMark, Mark, Scale, Spec } from 'vega';
import { clamp, indicesWhere, sum } from '../../numeric/statistics.js';
import { textWidth } from '../typeset/rich-text.js';
import { isDrawable } from './axes.js';
import { FONT, PIXELS_PER_POINT, type Contours, type Layer } from './figure.js';
import { LINE_HEIGHT, type Layout, type PlacedAxis, type PlacedPanel } from './layout.js';
import { contourColours, type Look } from './look.js';
import type { PlotStyle } from './options.js';

// Text enters a specification only as a value or in the range of a scale, never in an expression.

/** Markers are see-through, so that error bars and other sizes show. Their areas shrink as the points grow in number. */
const MARKER = { opacity: 0.45, smallest: 12, largest: 52 };

type Constants<Values> = { [Key in keyof Values]: { value: Values[Key] } };

function constants<const Values extends object>(values: Values): Constants<Values> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [key, { value }])) as Constants<Values>;
}

/** Ticks point inwards from all four sides. */
function axesOf(scale: 'x' | 'y', axis: PlacedAxis, named: Partial<Axis> | false): Axis[] {
  const [near, far] = scale === 'x' ? (['bottom', 'top'] as const) : (['left', 'right'] as const);
  const major = { scale, values: axis.major.map(({ value }) => value), tickSize: -6, labels: false, zindex: 1 };
  const minor = { ...major, values: [...axis.minor], tickSize: -3, domain: false };
  const text = { labels: { update: { text: { scale: `${scale}Labels`, field: 'value' } } } };
  const lettering = { labels: true, encode: text, title: axis.label, titleBaseline: 'alphabetic' } as const;
  return [
    { ...major, orient: near, ...(named && { ...lettering, ...named }) },
    { ...major, orient: far },
    { ...minor, orient: near },
    { ...minor, orient: far },
  ];
}

function scalesOf(name: 'x' | 'y', axis: PlacedAxis, range: [number, number]): Scale[] {
  const domain = [...axis.range];
  const [values, labels] = [axis.major.map(({ value }) => value), axis.major.map(({ label }) => label)];
  return [
    axis.log ? { name, type: 'log', domain, range } : { name, type: 'linear', zero: false, domain, range },
    { name: `${name}Labels`, type: 'ordinal', domain: values, range: labels },
  ];
}

function rowsOf({ mark, x, y, low, high, sideways }: Layer, panel: PlacedPanel): object[] {
  const toEdge = (axis: PlacedAxis, value: number): number =>
    Number.isFinite(value) ? value : clamp(value, ...axis.range);
  const [from, to] = (sideways ? panel.x : panel.y).range;
  const isDefined = (i: number): boolean => isDrawable(panel.x, x[i]) && isDrawable(panel.y, y[i]);
  // A line breaks at a value that cannot be drawn.
  return indicesWhere(x.length, (i) => mark !== 'points' || isDefined(i)).map((i) => ({
    defined: isDefined(i),
    x: toEdge(panel.x, x[i]),
    y: toEdge(panel.y, y[i]),
    ...(low && high && { low: clamp(low[i], from, to), high: clamp(high[i], from, to) }),
  }));
}

function marksOf(name: string, layer: Layer, { shape, stroke, fill, dash }: Look, markerArea: number): Mark[] {
  const at = { x: { scale: 'x', field: 'x' }, y: { scale: 'y', field: 'y' } };
  const defined = { field: 'defined' };
  const span = layer.sideways
    ? { y: at.y, x: { scale: 'x', field: 'low' }, x2: { scale: 'x', field: 'high' } }
    : { x: at.x, y: { scale: 'y', field: 'low' }, y2: { scale: 'y', field: 'high' } };
  const mark = (type: Mark['type'], enter: object, markName = name): Mark =>
    ({ name: markName, from: { data: `${name}-rows` }, clip: true, type, encode: { enter } }) as Mark;
  const orient = layer.sideways ? 'horizontal' : 'vertical';
  if (layer.mark === 'band') return [mark('area', { ...span, defined, ...constants({ fill, orient }) })];
  const pen = constants({ stroke, strokeWidth: layer.thin ? 0.8 : 1.2, strokeJoin: 'round', strokeDash: dash });
  if (layer.mark !== 'points') return [mark('line', { ...at, defined, ...pen })];
  const marker = constants({ shape, stroke, fill, fillOpacity: MARKER.opacity, size: markerArea, strokeWidth: 1 });
  const bars = layer.low ? [mark('rule', { ...span, stroke: marker.stroke }, `${name}-bars`)] : [];
  return [...bars, mark('symbol', { ...at, ...marker })];
}

/** Each level is filled from there up, and the next is painted over it. */
function contourParts(panel: PlacedPanel, contours: Contours, style: PlotStyle): { data: Data; marks: Mark[] } {
  const { side, values, levels } = contours;
  const [stepX, stepY] = [panel.width / (side - 1), panel.height / (side - 1)];
  const colours = contourColours(levels.length, style);
  const isocontour = {
    type: 'isocontour' as const,
    thresholds: levels.map(({ value }) => value),
    // Vega takes a factor for each axis here, though its types say one.
    scale: [stepX, -stepY] as unknown as number,
    // Vega puts a grid's values at the centres of cells.
    translate: [-stepX / 2, panel.height + stepY / 2],
  };
  const fill = { signal: `${JSON.stringify(colours.slice(1))}[datum.level - 1]` };
  return {
    data: {
      name: 'contours',
      values: [{ width: side, height: side, values }],
      transform: [isocontour, { type: 'window', ops: ['row_number'], as: ['level'] }],
    },
    marks: [
      { type: 'rect', encode: { enter: constants({ width: panel.width, height: panel.height, fill: colours[0] }) } },
      {
        type: 'path',
        from: { data: 'contours' },
        clip: true,
        encode: { enter: { fill, ...constants({ stroke: '#ffffff', strokeWidth: 0.6 }) } },
        transform: [{ type: 'geopath', field: 'datum.contour' }],
      },
    ],
  };
}

/** The SVG group of layer `layer` in panel `panel` has this class. That of its error bars has `-bars` added. */
export function layerClass(panel: number, layer: number): string {
  return `panel${panel}-layer${layer}`;
}

/** The size of an axis's label, which shrinks if it would not fit in `length` pixels. */
function labelSize({ label }: PlacedAxis, length: number): number {
  return Math.floor(clamp(length / textWidth(label, 1), 8, FONT.axis));
}

/** What Vega calls the size of a marker: the square of its width. */
function markerAreaOf(points: number, { zoom }: Layout, { markerSize }: PlotStyle): number {
  const usual = clamp(520 / Math.sqrt(points), MARKER.smallest, MARKER.largest);
  return (markerSize ? (markerSize * PIXELS_PER_POINT) ** 2 : usual) / zoom ** 2;
}

function panelMark(layout: Layout, index: number, look: (layer: Layer) => Look, style: PlotStyle): GroupMark {
  const panel = layout.panels[index];
  const { left, top, width, height, gutter, layers } = panel;
  const points = sum(layers.map(({ mark, x }) => (mark === 'points' ? x.length : 0)));
  const markerArea = markerAreaOf(points, layout, style);
  const contours = panel.contours && contourParts(panel, panel.contours, style);
  const data = layers.map((layer, at) => ({ name: `${layerClass(index, at)}-rows`, values: rowsOf(layer, panel) }));
  const namedX = panel.labelsX && { titleY: 38, titleFontSize: labelSize(panel.x, width + 20) };
  const namedY = gutter > 0 && { titleX: 20 - gutter, titleFontSize: labelSize(panel.y, height + 20) };
  return {
    type: 'group',
    encode: { enter: constants({ x: left, y: top, width, height }) },
    signals: Object.entries({ width, height }).map(([name, value]) => ({ name, value })),
    data: [...(contours ? [contours.data] : []), ...data],
    scales: [...scalesOf('x', panel.x, [0, width]), ...scalesOf('y', panel.y, [height, 0])],
    axes: [...axesOf('x', panel.x, namedX), ...axesOf('y', panel.y, namedY)],
    marks: [
      ...(contours?.marks ?? []),
      ...layers.flatMap((layer, at) => marksOf(layerClass(index, at), layer, look(layer), markerArea)),
    ],
  };
}

function textMark(name: string, text: string, x: number, y: number, align: 'left' | 'center'): Mark {
  const enter = constants({ text, x, y, align, font: FONT.family, fontSize: FONT.note });
  return { type: 'text', name, encode: { enter } };
}

/** Vega's own legend cannot mix markers, lines and areas. */
function legendMarks({ entries, left, top }: NonNullable<Layout['legend']>, markerArea: number): Mark[] {
  return entries.flatMap(({ label, shape, stroke, fill, dash }, at): Mark[] => {
    const [x, y] = [left + 9, top + LINE_HEIGHT * (at + 0.5)];
    const isArea = stroke === 'none';
    const [size, fillOpacity] = [shape === 'stroke' ? 300 : isArea ? 150 : markerArea, isArea ? 1 : MARKER.opacity];
    const enter = constants({ x, y, shape, stroke, fill, size, fillOpacity, strokeWidth: 1.1, strokeDash: dash });
    return [{ type: 'symbol', encode: { enter } }, textMark(`legend${at}`, label, x + 13, y + 4.5, 'left')];
  });
}

/** A figure in Vega's language. */
export function toSpec(layout: Layout, look: (layer: Layer) => Look, style: PlotStyle): Spec {
  const { width, height, legend, panels } = layout;
  const half = Math.max(0, ...layout.title.map((line) => textWidth(line, FONT.note))) / 2;
  const [first, last] = [panels[0], panels[panels.length - 1]];
  const titleCentre = clamp((first.left + last.left + last.width) / 2, half + 8, width - half - 8);
  const title = layout.title.map((text, at) =>
    textMark(`title${at}`, text, titleCentre, LINE_HEIGHT * (at + 1), 'center'),
  );
  const lines = { domainColor: '#000', tickColor: '#000', tickRound: false, translate: 0, tickOffset: 0 };
  const labels = { labelFont: FONT.family, labelFontSize: FONT.label, labelPadding: 11, labelLimit: 0 };
  const names = { titleFont: FONT.family, titleFontWeight: 'normal' } as const;
  return {
    ...{ width, height, padding: 0, autosize: 'none', background: '#ffffff' },
    config: { mark: { aria: false }, axis: { aria: false, labelOverlap: false, ...lines, ...labels, ...names } },
    marks: [
      ...title,
      ...panels.map((_, index) => panelMark(layout, index, look, style)),
      ...(legend ? legendMarks(legend, Math.min(200, markerAreaOf(1, layout, style))) : []),
    ],
  };
}
