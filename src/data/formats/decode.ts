import { NoRows, startsWith } from './bytes.js';
import { rawBinary } from './foreign.js';

const PROBE = 4096;

function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for (let at = 0; at < bytes.length; at += 1 << 20)
      decoder.decode(bytes.subarray(at, at + (1 << 20)), { stream: true });
    decoder.decode();
    return true;
  } catch {
    return false;
  }
}

function encodingOf(bytes: Uint8Array): string {
  if (startsWith(bytes, '\xff\xfe')) return 'utf-16le';
  if (startsWith(bytes, '\xfe\xff')) return 'utf-16be';
  // In UTF-16, digits and Latin letters have a zero as every other byte.
  const head = bytes.subarray(0, PROBE);
  const [even, odd] = [0, 1].map((parity) => head.filter((byte, at) => byte === 0 && at % 2 === parity).length);
  if (Math.abs(even - odd) > head.length / 4) return odd > even ? 'utf-16le' : 'utf-16be';
  // All legacy code pages agree on digits and separators, so the choice among them changes only labels.
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** The text of a file, in whatever encoding it was saved. */
export function decodeText(bytes: Uint8Array, source: string): string {
  const body = startsWith(bytes, '\xef\xbb\xbf') ? bytes.subarray(3) : bytes;
  const text = new TextDecoder(encodingOf(body)).decode(body);
  const head = text.slice(0, PROBE);
  if ((head.match(/[^\t\n\r -\uffff]/g)?.length ?? 0) > 2 + head.length / 16) {
    throw rawBinary(source);
  }
  if (text.trim() === '') throw new NoRows(`${source} is empty`);
  // Files that were joined keep their byte-order marks. A no-break space is a space, unless it groups thousands.
  return text.replaceAll('\ufeff', '').replace(/\u00a0(?!(?<=\d.)\d{3}\b)/g, ' ');
}
