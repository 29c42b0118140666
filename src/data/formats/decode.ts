import { NoRows, startsWith } from './bytes.js';
import { foreign, RAW_BINARY } from './foreign.js';

const PROBE = 4096;

function decoded(bytes: Uint8Array): string {
  const decode = (encoding: string, fatal = false): string => new TextDecoder(encoding, { fatal }).decode(bytes);
  if (startsWith(bytes, '\xff\xfe')) return decode('utf-16le');
  if (startsWith(bytes, '\xfe\xff')) return decode('utf-16be');
  // In UTF-16, digits and Latin letters have a zero as every other byte.
  const head = bytes.subarray(0, PROBE);
  const [even, odd] = [0, 1].map((parity) => head.filter((byte, at) => byte === 0 && at % 2 === parity).length);
  if (Math.abs(even - odd) > head.length / 4) return decode(odd > even ? 'utf-16le' : 'utf-16be');
  try {
    return decode('utf-8', true);
  } catch {
    // All legacy code pages agree on digits and separators, so the choice among them changes only labels.
    return decode('windows-1252');
  }
}

/** The text of a file, in whatever encoding it was saved. */
export function decodeText(bytes: Uint8Array, source: string): string {
  const text = decoded(startsWith(bytes, '\xef\xbb\xbf') ? bytes.subarray(3) : bytes);
  const head = text.slice(0, PROBE);
  if ((head.match(/[^\t\n\r -\uffff]/g)?.length ?? 0) > 2 + head.length / 16) throw foreign(source, RAW_BINARY);
  if (text.trim() === '') throw new NoRows(`${source} is empty`);
  // Files that were joined keep their byte-order marks. A no-break space is a space, unless it groups thousands.
  return text.replaceAll('\ufeff', '').replace(/\u00a0(?!(?<=\d.)\d{3}\b)/g, ' ');
}
