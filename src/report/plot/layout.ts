import { InputError } from '../../base/errors.js';
import { textWidth, type RichText } from '../typeset/rich-text.js';
import { fixAxes, ticksOf, type FixedAxis } from './axes.js';
import { FONT, PIXELS_PER_POINT, type Figure, type Panel, type Tick } from './figure.js';
import { legendOf, type LegendEntry } from './look.js';
import { CORNERS, type PlotStyle } from './options.js';
import { shareOf } from './figure.js';

const DEFAULT_WIDTH = 480;
export const LINE_HEIGHT = 18;
/** In pixels: below a panel, left of its tick labels, between rows, to its right, and around the legend. */
const ROOM = { axis: 46, row: 6, axisLabel: 32, right: 14, legend: 10 };

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export type PlacedAxis = FixedAxis & ReturnType<typeof ticksOf>;

export interface PlacedPanel extends Panel, Box {
  readonly x: PlacedAxis;
  readonly y: PlacedAxis;
  /** How far left of the panel its vertical axis is named. */
  readonly gutter: number;
  readonly labelsX: boolean;
}

/** Where everything goes, so that the figure has exactly the size that was asked for and its panels line up. */
export interface Layout {
  readonly width: number;
  readonly height: number;
  /** A larger font is a smaller layout, magnified by this factor, so that ticks, lines and margins grow with it. */
  readonly zoom: number;
  readonly title: readonly RichText[];
  readonly panels: readonly PlacedPanel[];
  readonly legend: (Box & { readonly entries: readonly LegendEntry[] }) | null;
}

const widest = (labels: readonly { label: RichText }[], size: number): number =>
  Math.max(0, ...labels.map(({ label }) => textWidth(label, size)));

function wrap(phrases: readonly RichText[], width: number): RichText[] {
  const lines: RichText[] = [];
  for (const phrase of phrases) {
    const joined = `${lines.at(-1)},\u2002${phrase}`;
    if (lines.length > 0 && textWidth(joined, FONT.note) <= width) lines[lines.length - 1] = joined;
    else lines.push(phrase);
  }
  return lines;
}

/** As many ticks as leave a gap between their labels. Given ticks all stay, but may not all be labelled. */
function horizontalTicks(axis: FixedAxis, width: number): ReturnType<typeof ticksOf> {
  const crowding = (ticks: readonly Tick[], gap: number): number =>
    (ticks.length * (widest(ticks, FONT.label) + gap)) / width;
  let most = 8;
  while (most > 2 && crowding(ticksOf(axis, most).major, 22) > 1) most--;
  const { major, minor } = ticksOf(axis, most);
  const stride = axis.ticks ? Math.ceil(crowding(major, 3)) : 1;
  const isLabelled = ({ value, label }: Tick, at: number): boolean =>
    (major.length - 1 - at) % stride === 0 &&
    textWidth(label, FONT.label) / 2 <= width * (1 - shareOf(axis, value)) + ROOM.right - 2;
  return { major: major.map((tick, at) => (isLabelled(tick, at) ? tick : { ...tick, label: ' ' })), minor };
}

function placePanels({ panels, columns = 1, sharesX }: Figure, area: Box): PlacedPanel[] {
  const rows = Math.ceil(panels.length / columns);
  const gap = sharesX ? ROOM.right : ROOM.axis + ROOM.row;
  const height = Math.floor((area.height - ROOM.axis + gap) / rows - gap);
  const fixed = panels.map(fixAxes);
  const verticals = fixed.map(({ y }) => ({ ...y, ...ticksOf(y, Math.min(7, height / 30)) }));
  const gutters = verticals.map((y) => widest(y.major, FONT.label) + (y.label ? ROOM.axisLabel : 12));
  const gutter = Math.ceil(Math.max(...gutters));
  // Panels side by side share their vertical axis.
  const width = Math.floor((area.width - gutter) / columns - ROOM.right);
  if (width < 40 || height < 30)
    throw new InputError('this plot does not fit in its size; make it larger, or its font smaller');
  return panels.map((panel, index) => ({
    ...panel,
    x: { ...fixed[index].x, ...horizontalTicks(fixed[index].x, width) },
    y: verticals[index],
    labelsX: !sharesX || index >= panels.length - columns,
    gutter: index % columns === 0 ? gutter : 0,
    left: gutter + (index % columns) * (width + ROOM.right),
    top: area.top + Math.floor(index / columns) * (height + gap),
    width,
    height,
  }));
}

/** Whether a box covers none of a panel's points, error bars and lines. */
function isClear(panel: PlacedPanel, box: Box): boolean {
  const across = (x: number): number => panel.left + panel.width * shareOf(panel.x, x) - box.left;
  const down = (y: number): number => panel.top + panel.height * (1 - shareOf(panel.y, y)) - box.top;
  const meets = (a: number, b: number, length: number): boolean => Math.max(a, b) > -5 && Math.min(a, b) < length + 5;
  return panel.layers.every(({ mark, x, y, low, high, sideways }) =>
    Array.from(x).every((_, i) => {
      const next = mark === 'points' ? i : Math.min(i + 1, x.length - 1);
      const bar = low && high ? [low[i], high[i]] : null;
      const [x1, x2] = ((sideways && bar) || [x[i], x[next]]).map(across);
      const [y1, y2] = ((!sideways && bar) || [y[i], y[next]]).map(down);
      return !(meets(x1, x2, box.width) && meets(y1, y2, box.height));
    }),
  );
}

export function layOut(figure: Figure, style: PlotStyle): Layout {
  const rows = Math.ceil(figure.panels.length / (figure.columns ?? 1));
  const size = style.size ?? [DEFAULT_WIDTH, 30 + rows * (figure.rowHeight ?? (rows > 1 ? 260 : 330))];
  const zoom = style.fontSize ? (style.fontSize * PIXELS_PER_POINT) / FONT.label : 1;
  const [width, height] = size.map((side) => side / zoom);
  const title = wrap(figure.title, width - 24);
  const page = { width, height, zoom, title };
  const top = 10 + LINE_HEIGHT * title.length;
  const area = { left: 0, top, width, height: height - top };
  const entries = style.legend === 'none' ? [] : legendOf(figure, style);
  const panels = placePanels(figure, area);
  if (entries.length === 0) return { ...page, panels, legend: null };

  const legend = { entries, width: Math.ceil(widest(entries, FONT.note)) + 22, height: LINE_HEIGHT * entries.length };
  const [first] = panels;
  const inCorner = (corner: string): Box => ({
    ...legend,
    left: first.left + (corner.endsWith('left') ? ROOM.legend : first.width - legend.width - ROOM.legend),
    top: first.top + (corner.startsWith('top') ? ROOM.legend : first.height - legend.height - ROOM.legend + 4),
  });
  const fits = !first.contours && legend.height + 2 * ROOM.legend < first.height && legend.width < 0.7 * first.width;
  const corner = CORNERS.find((one) =>
    (style.legend ?? figure.legend ?? 'auto') === 'auto' ? fits && isClear(first, inCorner(one)) : one === style.legend,
  );
  if (corner) return { ...page, panels, legend: { ...legend, ...inCorner(corner) } };
  const left = width - Math.min(legend.width + 4, width / 2);
  return { ...page, panels: placePanels(figure, { ...area, width: left }), legend: { ...legend, left, top } };
}
