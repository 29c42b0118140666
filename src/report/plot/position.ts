import type { Range } from './figure.js';

/** How far along an axis a value lies: 0 at its low end, and 1 at its high end. */
export function shareOf({ range, log }: { readonly range: Range; readonly log?: boolean }, value: number): number {
  return log ? Math.log(value / range[0]) / Math.log(range[1] / range[0]) : (value - range[0]) / (range[1] - range[0]);
}
