import type { Cloud } from './cloud.js';

/**
 * The mean of (y - a·y₋ - b·y₊)² / (dy² + a²·dy₋² + b²·dy₊²), where a and b interpolate linearly between a point's
 * two neighbours in the pooled points.
 */
export function linearQuality({ count, x, y, dy, judged }: Cloud): number {
  let [total, terms] = [0, 0];
  for (let i = 1; i < count - 1; i++) {
    if (!judged[i]) continue;
    const gap = x[i + 1] - x[i - 1];
    const a = gap > 0 ? (x[i + 1] - x[i]) / gap : 0.5;
    const b = 1 - a;
    total += (y[i] - a * y[i - 1] - b * y[i + 1]) ** 2 / (dy[i] ** 2 + (a * dy[i - 1]) ** 2 + (b * dy[i + 1]) ** 2);
    terms++;
  }
  return terms > 0 ? total / terms : Infinity;
}
