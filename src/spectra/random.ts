import { uniformStream } from '../numeric/random.js';

/** Draws a number that is uniform on [0, 1). */
export type Uniform = () => number;

/** A stream that depends only on its keys. Saved components rest on this hash of them, which is not `seededRandom`'s. */
export function randomStream(...keys: (number | string)[]): Uniform {
  const mix = (word: number, letter: string): number => {
    const product = Math.imul(word ^ letter.charCodeAt(0), 0x9e3779b1);
    return product ^ (product >>> 15);
  };
  const state = [1, 2, 3, 4].map((lane) => [...`${keys.join('/')}////`].reduce(mix, lane));
  return uniformStream(state);
}

/** A copy in random order. */
export function shuffled<Item>(items: readonly Item[], uniform: Uniform): Item[] {
  const copy = [...items];
  for (let last = copy.length - 1; last > 0; last--) {
    const other = Math.floor(uniform() * (last + 1));
    [copy[last], copy[other]] = [copy[other], copy[last]];
  }
  return copy;
}
