import { scale } from 'vega';
import { InputError } from '../../base/errors.js';
import { extent } from '../../numeric/statistics.js';
import { superscript, typesetNumber, withoutMarks } from '../typeset/rich-text.js';
import type { FigureAxis, Panel, Range, Tick } from './figure.js';

/** An axis whose range is settled. */
export type FixedAxis = FigureAxis & { readonly range: Range };

export function isDrawable(axis: FigureAxis, value: number): boolean {
  return !Number.isNaN(value) && (!axis.log || value > 0 || value === -Infinity);
}

/** Room for the values, and for their error bars unless those would crowd them out. */
function fixAxis(axis: FigureAxis, values: number[], barEnds: number[]): FixedAxis {
  if (axis.range) return { ...axis, range: axis.range };
  const along = (all: number[]): number[] => (axis.log ? all.map(Math.log) : all).filter(Number.isFinite);
  const [least, most] = extent(along(values));
  if (least > most) {
    const why = axis.log ? 'is positive, as a log axis needs' : 'is finite and in range';
    throw new InputError(`there is nothing to plot: no value of ${withoutMarks(axis.label) || 'an axis'} ${why}`);
  }
  const ends = along(barEnds);
  const reach = ends.length > 40 ? (most - least) / 2 : Infinity;
  const [below, above] = extent([least, most, ...extent(ends).filter(Number.isFinite)]);
  const [low, high] = [Math.max(below, least - reach), Math.min(above, most + reach)];
  const margin = high - low > 1e-12 * Math.abs(high) ? 0.05 * (high - low) : 0.1 * Math.abs(high) || 1;
  const [from, to] = [low - margin, high + margin].map((end) => (axis.log ? Math.exp(end) : end));
  return { ...axis, range: [from, to] };
}

/** The axes of a panel. The vertical one covers only what the horizontal one shows. */
export function fixAxes(panel: Panel): { x: FixedAxis; y: FixedAxis } {
  const layers = panel.layers.filter(({ optional }) => !optional);
  const collect = (key: 'x' | 'y', shown: (x: number) => boolean): [number[], number[]] => {
    const pick = (x: ArrayLike<number>, values: ArrayLike<number> = []): number[] =>
      Array.from(values).filter((_, i) => shown(x[i]));
    const barred = layers.filter(({ sideways = false }) => sideways === (key === 'x'));
    return [
      layers.flatMap((layer) => pick(layer.x, layer[key])),
      barred.flatMap(({ x, low, high }) => [pick(x, low), pick(x, high)].flat()),
    ];
  };
  const x = fixAxis(panel.x, ...collect('x', () => true));
  const inView = (value: number): boolean =>
    Math.abs(value) === Infinity || (value >= x.range[0] && value <= x.range[1]);
  return { x, y: fixAxis(panel.y, ...collect('y', inView)) };
}

function roundNumbers(range: Range, count: number): number[] {
  return scale('linear')().domain(range).ticks(count);
}

function linearTicks(range: Range, most: number): { major: Tick[]; minor: number[] } {
  let values = roundNumbers(range, most);
  for (let count = most - 1; values.length > most && roundNumbers(range, count).length > 1; count--) {
    values = roundNumbers(range, count);
  }
  for (let count = most + 1; values.length < 2; count++) values = roundNumbers(range, count);
  const step = values[1] - values[0];
  const power = Math.floor(Math.log10(step) + 1e-6);
  const largest = Math.max(...values.map(Math.abs));
  const text = (value: number): string => {
    if (largest >= 1e-3 && largest < 1e5) return value.toFixed(Math.max(0, -power));
    return value === 0 ? '0' : Number(value.toPrecision(14)).toExponential();
  };
  const minorStep = step / (Math.round(step / 10 ** power) === 2 ? 4 : 5);
  const minor = Array.from({ length: 5 * (values.length + 1) }, (_, i) => values[0] + (i - 5) * minorStep);
  return { major: values.map((value) => ({ value, label: typesetNumber(text(value)) })), minor };
}

function logTicks(range: Range, most: number): { major: Tick[]; minor: number[] } {
  const [first, last] = range.map((end) => Math.floor(Math.log10(end)));
  const powers = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const multiples = (factors: number[]): number[] =>
    powers
      .flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)))
      .filter((value) => value >= range[0] && value <= range[1]);
  const minor = multiples(powers.length > 10 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9]);
  if (multiples([1, 2, 5]).length < 3) return linearTicks(range, most);
  if (multiples([1]).length < 2) {
    const text = (value: number): string => (value < 1e-3 || value >= 1e5 ? value.toExponential() : String(value));
    return { major: multiples([1, 2, 5]).map((value) => ({ value, label: typesetNumber(text(value)) })), minor };
  }
  const stride = Math.ceil(multiples([1]).length / most);
  const major = multiples([1]).flatMap((value) => {
    const power = Math.round(Math.log10(value));
    return power % stride === 0 ? [{ value, label: `10${superscript(typesetNumber(String(power)))}` }] : [];
  });
  return { major, minor };
}

/** At most about `most` labelled ticks, and the small ones between them. */
export function ticksOf(axis: FixedAxis, most: number): { major: readonly Tick[]; minor: readonly number[] } {
  const inside = (value: number): boolean => value >= axis.range[0] && value <= axis.range[1];
  if (axis.ticks) return { major: axis.ticks.filter(({ value }) => inside(value)), minor: [] };
  const { major, minor } = (axis.log ? logTicks : linearTicks)(axis.range, Math.max(2, Math.floor(most)));
  return { major, minor: minor.filter(inside) };
}
