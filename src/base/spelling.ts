import { warning, type Warning } from './warning.js';

/** How many letters must be added, dropped or changed to turn one word into the other. */
function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, j) => j);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + +(from[i] !== to[j])));
    row = next;
  }
  return row[to.length];
}

/** The name that `word` is the start of, or a slip for. */
export function likelyName(word: string, names: readonly string[]): string | undefined {
  const distance = (name: string): number => editDistance(word.toLowerCase(), name.toLowerCase());
  const close = names.filter(
    (name) => word.length > 2 && (name.startsWith(word) || distance(name) <= Math.min(2, name.length - 1)),
  );
  return close.sort((a, b) => distance(a) - distance(b)).at(0);
}

/** A warning for each option that `taker` does not have. It is no error, as programs may pass one object to several. */
export function unknownOptions(taker: string, options: object, known: readonly string[]): Warning[] {
  const unknown = Object.entries(options).filter(([key, value]) => value !== undefined && !known.includes(key));
  return unknown.map(([key]) => {
    const likely = likelyName(key.replace(/[-_]/g, ''), known);
    const message = `${taker} has no option "${key}", so it had no effect${likely ? `; did you mean ${likely}?` : ''}`;
    return warning('unknown-option', message);
  });
}
