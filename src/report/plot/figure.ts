import type { RichText } from '../typeset/rich-text.js';

/** In a PDF. The default figure, of 480 pixels, then fills a journal's column of 8.5 cm. */
export const PIXELS_PER_POINT = 2;

/** The width and height of a finished figure, in pixels. */
export function sizeOfSvg(svg: string): number[] {
  return / width="([^"]*)" height="([^"]*)"/.exec(svg)?.slice(1).map(Number) ?? [];
}

/** Sizes of text, in pixels, at the default font size. */
export const FONT = {
  family: 'Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif',
  label: 14,
  axis: 16,
  note: 13,
};

export type Range = readonly [low: number, high: number];

export interface Tick {
  readonly value: number;
  readonly label: RichText;
}

export interface FigureAxis {
  readonly label: RichText;
  readonly log?: boolean;
  /** Default: what the layers cover. */
  readonly range?: Range;
  /** In place of round numbers. */
  readonly ticks?: readonly Tick[];
}

/** How far along an axis a value lies: 0 at its low end, and 1 at its high end. */
export function shareOf({ range, log }: { readonly range: Range; readonly log?: boolean }, value: number): number {
  return log ? Math.log(value / range[0]) / Math.log(range[1] / range[0]) : (value - range[0]) / (range[1] - range[0]);
}

/** Some marks of one look. An infinite coordinate stands for the edge of the panel. */
export interface Layer {
  readonly mark: 'points' | 'line' | 'dashed' | 'band';
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** The ends of a band, or of the error bars. */
  readonly low?: ArrayLike<number>;
  readonly high?: ArrayLike<number>;
  /** Whether those ends are values of x. */
  readonly sideways?: boolean;
  /** The place of its colour and marker in the palette. Default: black. */
  readonly series?: number;
  /** Grey and hollow. */
  readonly faint?: boolean;
  /** For a line that only guides the eye. */
  readonly thin?: boolean;
  /** Whether the axes may cut it off. */
  readonly optional?: boolean;
  /** Its entry in the legend. */
  readonly label?: RichText;
  /** The rows of the data that it shows, if it shows any. */
  readonly rows?: readonly number[];
}

/** A dashed line across the whole panel, where x or y has a value. */
export function ruleAt(axis: 'x' | 'y', value: number, look: Partial<Layer> = {}): Layer {
  const edges = [-Infinity, Infinity];
  return { mark: 'dashed', x: edges, y: edges, [axis]: [value, value], ...look };
}

/** The ends of the error bars of some estimates. */
export function barsOf(estimates: readonly { value: number; error: number }[]): Record<'low' | 'high', number[]> {
  return {
    low: estimates.map(({ value, error }) => value - error),
    high: estimates.map(({ value, error }) => value + error),
  };
}

/** A function on an even grid that spans the panel, filled between levels. x runs fastest. */
export interface Contours {
  /** How many places the grid has along each axis. */
  readonly side: number;
  readonly values: readonly number[];
  /** Increasing. Each label names what lies below that level. */
  readonly levels: readonly Tick[];
}

export interface Panel {
  readonly x: FigureAxis;
  readonly y: FigureAxis;
  readonly layers: readonly Layer[];
  readonly contours?: Contours;
}

/** What a plot shows, apart from its style. */
export interface Figure {
  /** Phrases above the panels, which are kept whole when the line breaks. */
  readonly title: readonly RichText[];
  /** Row by row. */
  readonly panels: readonly Panel[];
  readonly columns?: number;
  /** Whether the panels of a column have one horizontal axis, which is then labelled only once. */
  readonly sharesX?: boolean;
  /** The default height of a row, with its axis. */
  readonly rowHeight?: number;
  /** Where the legend goes unless the user says otherwise. */
  readonly legend?: 'right';
}
