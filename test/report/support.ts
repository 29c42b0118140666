import {
  analyze,
  collapse,
  CriticalData,
  type AnalyzeOptions,
  type CollapseOptions,
  type Result,
} from '../../src/index.js';
import { BRIEF } from '../support/results.js';
import { step, TRUTH, type Table } from '../support/tables.js';

export const HOSTILE = ['<img src=x onerror=alert(1)>', '</script>', '=1+1'];

/** The function that `scalingTable` samples by default. */
export const exact = (L: number, T: number) => L ** -TRUTH.c2 * step((T - TRUTH.Tc) * L ** TRUTH.c1);
export const temperatureAt = (L: number, x: number) => TRUTH.Tc + x / L ** TRUTH.c1;

export const quickFit = (table: Omit<Table, 'dA'> & { dA?: number[] }, options: AnalyzeOptions = {}) =>
  analyze(CriticalData.fromArrays(table), { quick: true, ...BRIEF, ...options });

export const splineFit = (table: Table, options: CollapseOptions = {}) =>
  collapse(CriticalData.fromArrays(table), { bootstrap: 20, ...options });

/** The same result, as if its file and all its columns had this name. */
export function renamed(result: Result, name: string): Result {
  const observables = result.model.observables.map((one) => ({ ...one, label: name }));
  return { ...result, model: { ...result.model, sources: [name], labels: { L: name, T: name }, observables } };
}

const unescape = (text: string) =>
  text
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)))
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>')
    .replaceAll('&amp;', '&');

/** What each text element of an SVG reads. */
export const textsOf = (svg: string) =>
  [...svg.matchAll(/<text [^>]*>(.*?)<\/text>/g)].map(([, inner]) => unescape(inner.replace(/<[^>]*>/g, '')));

/** The markers in the panels of an SVG, in pixels from the panel's top left corner. */
export const markersOf = (svg: string) =>
  [...svg.matchAll(/<g class="mark-symbol role-mark panel[^>]*[^/]>(.*?)<\/g>/g)].flatMap(([, group]) =>
    [...group.matchAll(/translate\(([^,]+),([^)]+)\)[^>]*stroke="([^"]+)"/g)].map(([, x, y, colour]) => ({
      x: Number(x),
      y: Number(y),
      colour,
    })),
  );
