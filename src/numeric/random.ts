import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

export interface Random {
  /** Uniform on [0, 1). */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
  /** Uniform on 0, 1, ..., count - 1. */
  index(count: number): number;
}

/** A bijection of 32-bit words in which every input bit moves about half of the output bits. */
function scramble(word: number): number {
  let h = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** Draws numbers that are uniform on [0, 1), from a state of four 32-bit words. */
export function uniformStream(state: readonly number[]): () => number {
  const generator = xoroshiro128plusFromState(state);
  return () => uniformFloat64(generator);
}

/**
 * A stream that depends only on `seed` and `keys`, so that `seededRandom(seed, 'replica', i)` is the same on any
 * thread, in any shard and in any order.
 */
export function seededRandom(seed: number, ...keys: (number | string)[]): Random {
  const text = [seed, ...keys].join('/');
  const state = [1, 2, 3, 4].map((lane) => {
    let word = scramble(lane);
    for (let i = 0; i < text.length; i++) word = scramble(word + text.charCodeAt(i));
    return word;
  });
  const uniform = uniformStream(state);
  return {
    uniform,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
    index: (count) => Math.floor(uniform() * count),
  };
}
