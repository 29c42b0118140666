import { scheme } from 'vega';
import { evenlyChosen, linspace } from '../../numeric/statistics.js';
import type { RichText } from '../typeset/rich-text.js';
import type { Figure, Layer } from './figure.js';
import { MARKERS, type PlotStyle } from './options.js';

/**
 * Okabe and Ito's colours, which stay apart under colour blindness. Wine and indigo replace their yellow,
 * too pale on white, and their black, which is kept for curves.
 */
const OKABE_ITO = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#882255', '#332288'];
const MOST_ENTRIES = 12;

/** How a layer is drawn, and how the legend shows it. */
export interface Look {
  readonly shape: string;
  readonly stroke: string;
  readonly fill: string;
  readonly dash: number[];
}

export type LegendEntry = Look & { readonly label: RichText };

/** `count` colours along one of Vega's schemes, from the share `from` to the share `to`. */
function ramp(name: 'viridis' | 'greys', count: number, from: number, to: number): string[] {
  const colourAt = scheme(name) as (share: number) => string;
  return linspace(from, to, count).map((share) => colourAt(share));
}

/** The look of any layer of a figure. Series differ in marker as well as in colour, for print in grey. */
export function looksOf(figure: Figure, { palette, markers = MARKERS }: PlotStyle): (layer: Layer) => Look {
  const count = 1 + Math.max(0, ...figure.panels.flatMap(({ layers }) => layers.map(({ series = 0 }) => series)));
  const ramps = { viridis: ramp('viridis', count, 0.85, 0), grey: ramp('greys', count, 0.55, 1) };
  const chosen = palette ?? (count > OKABE_ITO.length ? 'viridis' : 'okabe-ito');
  const colours = typeof chosen === 'string' ? { 'okabe-ito': OKABE_ITO, ...ramps }[chosen] : chosen;
  return ({ mark, series, faint }) => {
    const stroke = faint ? '#b0b0b0' : series === undefined ? '#000000' : colours[series % colours.length];
    if (mark === 'band') return { shape: 'square', stroke: 'none', fill: '#d9d9d9', dash: [] };
    if (mark !== 'points') return { shape: 'stroke', stroke, fill: 'none', dash: mark === 'dashed' ? [5, 3] : [] };
    return { shape: markers[(series ?? 0) % markers.length], stroke, fill: faint ? 'none' : stroke, dash: [] };
  };
}

/** The colours between contours, from the lowest values up. */
export function contourColours(levels: number, { palette }: PlotStyle): string[] {
  return palette === 'grey' ? ramp('greys', levels + 1, 0, 0.75) : ramp('viridis', levels + 1, 1, 0.15);
}

/** One entry for each label. Of very many series, it takes some evenly. */
export function legendOf(figure: Figure, style: PlotStyle): LegendEntry[] {
  const look = looksOf(figure, style);
  const layers = [...new Map(figure.panels.flatMap((panel) => panel.layers).map((one) => [one.label, one])).values()];
  const labelled = layers.filter(({ label }) => label);
  const series = labelled.filter((one) => one.series !== undefined).sort((a, b) => (a.series ?? 0) - (b.series ?? 0));
  const some = evenlyChosen(series, MOST_ENTRIES);
  const entries = [...some, ...labelled.filter((one) => one.series === undefined)];
  const levels = figure.panels[0].contours?.levels ?? [];
  const labels = levels.length > 0 ? [...levels.map(({ label }) => label), 'higher'] : [];
  const colours = contourColours(levels.length, style);
  return [
    ...entries.map((layer) => ({ ...look(layer), label: layer.label ?? '' })),
    ...labels.map((label, i) => ({ shape: 'square', stroke: 'none', fill: colours[i], dash: [], label })),
  ];
}
