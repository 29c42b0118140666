import crc32 from 'crc-32';
import { Gunzip } from 'fflate';

/** So little is unpacked at a time that the limit is passed by 16 MB at most. */
const STEP = 1 << 14;

/** A file that a job appended to has several members, which a browser's own DecompressionStream refuses. */
export async function gunzip(bytes: Uint8Array, mostBytes: number): Promise<Uint8Array | 'too large'> {
  const [chunks, view] = [[] as BlobPart[], new DataView(bytes.buffer, bytes.byteOffset, bytes.length)];
  let [size, checksum] = [0, 0];
  const stream = new Gunzip((chunk) => {
    chunks.push(chunk as Uint8Array<ArrayBuffer>);
    [size, checksum] = [size + chunk.length, crc32.buf(chunk, checksum)];
  });
  // A member ends in its CRC-32 and its length, which fflate does not check.
  const endMember = (end: number): void => {
    if (view.getInt32(end - 8, true) !== checksum) throw new Error('it is damaged or truncated');
    checksum = 0;
  };
  stream.onmember = endMember;
  for (let at = 0; at < bytes.length; at += STEP) {
    stream.push(bytes.subarray(at, at + STEP), at + STEP >= bytes.length);
    if (size > mostBytes) return 'too large';
  }
  endMember(bytes.length);
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
