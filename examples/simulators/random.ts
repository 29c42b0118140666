import { createHash } from 'node:crypto';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

/** Draws a number that is uniform on [0, 1). */
export type Uniform = () => number;

/** A stream of random numbers that depends only on `keys`. Hashing makes the streams of similar keys unrelated. */
export function randomStream(...keys: (number | string)[]): Uniform {
  const hash = createHash('sha256').update(keys.join('/')).digest();
  const generator = xoroshiro128plusFromState([0, 4, 8, 12].map((offset) => hash.readInt32LE(offset)));
  return () => (generator.next() >>> 0) / 2 ** 32;
}

/** Draws a standard normal number, by the Box-Muller method. */
export const normal = (uniform: Uniform): number =>
  Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());

/** A copy of `items` in random order. */
export const shuffled = <Item>(items: readonly Item[], uniform: Uniform): Item[] =>
  items
    .map((item) => ({ item, key: uniform() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
