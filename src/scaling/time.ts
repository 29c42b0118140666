// Tables in which one column is a time.
import { isTimeName } from '../data/roles/vocabulary.js';
import { namesIn } from '../numeric/formula/expression.js';
import { distinct } from '../numeric/statistics.js';
import type { Form } from './forms.js';
import { otherNames, type Points } from './points.js';

/** Where the time stands for the size, at most about this many times are fitted. Those between add next to nothing. */
const MOST_TIMES = 40;

/** The column that holds positive times, if the form has one. */
export function timeColumn({ name: form, variables: [, x2] }: Form, { columns }: Points): string | undefined {
  if (form === 'relaxation' && !x2) return 'L';
  const isTime = (name: string): boolean => isTimeName(name) && columns[name]?.every((time) => time > 0);
  const name = (x2 ? namesIn(x2) : []).find(isTime);
  return name && (otherNames({ columns })[name] ?? name);
}

/**
 * Which rows to fit: not the initial state, which obeys no scaling law, and of a long relaxation only times evenly
 * spaced in ln t.
 */
export function usableTimes(
  { name, variables: [, x2] }: Form,
  { columns }: Pick<Points, 'columns'>,
): (row: number) => boolean {
  if (name === 'dynamic' && x2 && namesIn(x2).includes('t') && columns.t) return (row) => columns.t[row] > 0;
  const times = name === 'relaxation' && !x2 ? distinct(columns.L) : [];
  if (times.length <= MOST_TIMES) return () => true;
  const ratio = (times[times.length - 1] / times[0]) ** (1 / MOST_TIMES);
  const kept = [times[times.length - 1]];
  for (const time of times.toReversed()) if (time * ratio <= kept[kept.length - 1]) kept.push(time);
  return (row) => kept.includes(columns.L[row]);
}
