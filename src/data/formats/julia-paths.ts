import { offsetsOf, viewOf } from './bytes.js';

/** The places in a superblock of version 2 or 3 with addresses of 8 bytes. */
const [VERSION, BASE, END, ROOT, CHECKSUM] = [8, 12, 28, 36, 44];
const [LINK_INFO, LINK] = [2, 6];
/** The bytes of a message in a header of version 1: 8 of type and length, and up to 24 of content. */
const MESSAGE = 32;

/** Jenkins's lookup3 of the 11 words of a superblock. */
function checksumOf(superblock: DataView): number {
  const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));
  const wordAt = (at: number): number => (at < CHECKSUM ? superblock.getUint32(at, true) : 0);
  let [a, b, c] = new Array<number>(3).fill(0xdeadbeef + CHECKSUM);
  for (let at = 0; at < CHECKSUM; at += 12) {
    [a, b, c] = [a + wordAt(at), b + wordAt(at + 4), c + wordAt(at + 8)];
    if (at + 12 < CHECKSUM)
      for (const bits of [4, 6, 8, 16, 19, 4]) [a, b, c] = [b, (c + b) | 0, (a - c) ^ rotated(c, bits)];
  }
  for (const bits of [14, 11, 25, 16, 4, 14, 24]) [a, b, c] = [b, (c ^ b) - rotated(b, bits), a];
  return b >>> 0;
}

/**
 * JLD2 gives no path to what a vector or a dictionary refers to, and h5wasm opens objects only by their paths. So the
 * file gets a new root group, in which every object is named after its address. `root` is the path of the old one.
 * Null if the superblock, which is at `base`, is not one that JLD2 writes or is damaged.
 */
export function withPathsByAddress(bytes: Uint8Array, base: number): { bytes: Uint8Array; root: string } | null {
  const old = viewOf(bytes.subarray(base));
  if (old.getUint8(VERSION) < 2 || checksumOf(old) !== old.getUint32(CHECKSUM, true)) return null;
  if (old.getBigUint64(END, true) - old.getBigUint64(BASE, true) > bytes.length - base) return null;
  const addresses = offsetsOf(bytes.subarray(base), 'OHDR');
  const length = MESSAGE * (addresses.length + 1);
  const linked = new Uint8Array(bytes.length + 16 + length);
  linked.set(bytes);
  const group = Uint32Array.of(1 + ((addresses.length + 1) << 16), 1, length, 0);
  const info = [LINK_INFO, 0, MESSAGE - 8, 0, 0, 0, 0, 0, 0, 0, ...new Array<number>(16).fill(0xff)];
  linked.set([...new Uint8Array(group.buffer), ...info], bytes.length);
  addresses.forEach((address, index) => {
    const [name, at] = [new TextEncoder().encode(String(address)), bytes.length + 16 + MESSAGE * (index + 1)];
    linked.set([LINK, 0, MESSAGE - 8, 0, 0, 0, 0, 0, 1, 0, name.length, ...name], at);
    viewOf(linked).setUint32(at + 11 + name.length, address, true);
  });
  const superblock = viewOf(linked.subarray(base));
  superblock.setUint32(BASE, base, true);
  superblock.setUint32(END, linked.length, true);
  superblock.setUint32(ROOT, bytes.length - base, true);
  superblock.setUint32(CHECKSUM, checksumOf(superblock), true);
  return { bytes: linked, root: String(old.getBigUint64(ROOT, true)) };
}
