// Rows that are there twice: in a copy of a file, or where a run was restarted from a checkpoint.
import { sum } from '../../numeric/statistics.js';
import { mapRows, type Chain, type FreshChain, type RawChain } from './chain.js';

/** A repeat is found by a hash of its last 16 rows. */
const [WINDOW, MOST_SLOT_BITS] = [16, 22];
/**
 * A frozen chain repeats itself by chance. So a repeat counts only if it holds this many bits: its changes from row to
 * row, times log₂ of its different rows. That takes 32 rows of a continuous variable, and 160 flips of a binary one.
 */
const FEWEST_BITS = 160;
const GOLDEN = 0x9e3779b1;

/** One byte for each row, which is the same for rows of the same numbers. */
export function digestOf(columns: readonly Float64Array[]): Uint8Array {
  const digest = new Uint8Array(columns[0].length);
  for (const values of columns) {
    const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
    for (let row = 0; row < digest.length; row++) {
      const hash = Math.imul(Math.imul(words[2 * row] + digest[row], GOLDEN) ^ words[2 * row + 1], GOLDEN);
      digest[row] = Math.imul(hash ^ (hash >>> 15), GOLDEN) >>> 24;
    }
  }
  return digest;
}

function bitsIn(digest: Uint8Array): number {
  const changes = digest.filter((byte, row) => row > 0 && byte !== digest[row - 1]);
  return changes.length * Math.log2(new Set(changes).size);
}

/** For each of some chains, 1 at the rows of every stretch that came before, in that chain or an earlier one. */
export function repeatsIn(digests: readonly Uint8Array[]): Uint8Array[] {
  const all = new Uint8Array(sum(digests.map(({ length }) => length)));
  const bits = Math.min(MOST_SLOT_BITS, 34 - Math.clz32(all.length));
  const seenAt = new Int32Array(2 ** bits);
  let row = 0;
  return digests.map((digest) => {
    const [first, last, isRepeat] = [row, row + digest.length, new Uint8Array(digest.length)];
    all.set(digest, first);
    for (let hash = 0, end = first; row < last; row++) {
      hash = (hash << (32 / WINDOW)) + Math.imul(all[row], GOLDEN);
      const slot = Math.imul(hash, GOLDEN) >>> (32 - bits);
      const lag = row - seenAt[slot];
      seenAt[slot] = row;
      if (row < end || lag === 0 || all[row] !== all[row - lag]) continue;
      let start = row;
      while (start > first && all[start - 1] === all[start - 1 - lag]) start--;
      for (end = row; end < last && all[end] === all[end - lag];) end++;
      if (end - start > WINDOW && bitsIn(all.subarray(start, end)) >= FEWEST_BITS)
        isRepeat.fill(1, start - first, end - first);
    }
    return isRepeat;
  });
}

/** A chain without the rows that it has had before, and their digest. */
export function withoutRepeats(raw: RawChain): FreshChain {
  const digest = digestOf(raw.energy ? [...raw.operands, raw.energy.values] : raw.operands);
  const [isRepeat] = repeatsIn([digest]);
  if (!isRepeat.includes(1)) return { ...raw, digest, repeated: 0 };
  const isFresh = (_: number, row: number): boolean => isRepeat[row] === 0;
  const fresh = mapRows(raw, (values) => values.filter(isFresh));
  return { ...raw, ...fresh, digest: digest.filter(isFresh), repeated: sum(isRepeat) };
}

/** The blocks from a chain's first fresh row up to its next repeat. Its τ and flaws stay those of the whole. */
function freshPart(chain: Chain, isRepeat: Uint8Array): Chain {
  if (!isRepeat.includes(1)) return chain;
  const { blockLength, discarded, kept } = chain;
  const rowOf = (mark: number, from: number): number =>
    isRepeat.includes(mark, from) ? isRepeat.indexOf(mark, from) : Infinity;
  const start = rowOf(0, discarded);
  const first = start === discarded ? 0 : Math.ceil(start / blockLength);
  const end = Math.floor(rowOf(1, start) / blockLength);
  const within = (blocks: Float64Array): Float64Array => blocks.slice(0, end).fill(0, 0, first);
  const [samples, skipped] = [sum(within(chain.counts)), sum(chain.counts.subarray(0, first))];
  return {
    ...chain,
    samples,
    discarded: discarded + skipped,
    repeated: chain.repeated + chain.samples - samples,
    counts: within(chain.counts),
    sums: chain.sums.map(within),
    estimates: chain.estimates.map((one) => ({ ...one, variance: (one.variance * chain.samples) / samples })),
    kept: kept && mapRows(kept, (values) => values.subarray(skipped, skipped + samples)),
  };
}

/** The chains of one L and T, each without what a longer one has too. A mere copy is left with no samples. */
export function withoutCopies(chains: readonly Chain[]): readonly Chain[] {
  if (chains.length === 1) return chains;
  const ranked = chains.toSorted((a, b) => b.digest.length - a.digest.length);
  const repeats = repeatsIn(ranked.map(({ digest }) => digest));
  return chains.map((chain) => freshPart(chain, repeats[ranked.indexOf(chain)]));
}
