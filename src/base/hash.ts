import { sha256 } from '@noble/hashes/sha2.js';

/** The SHA-256 of a text or of bytes. A browser's own cannot be called without waiting. */
export function hashOf(content: string | Uint8Array, encoding: 'hex' | 'base64' = 'hex'): string {
  const bytes = sha256(typeof content === 'string' ? new TextEncoder().encode(content) : content);
  if (encoding === 'base64') return btoa(String.fromCharCode(...bytes));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** A short hash of plain data. Numbers count to 12 digits, so that the last bit of another machine's logarithm does not. */
export function fingerprintOf(content: unknown): string {
  const plain = (_: string, value: unknown): unknown => {
    if (typeof value === 'number') return value.toPrecision(12);
    return value instanceof Float64Array || value instanceof Map ? [...value] : value;
  };
  return hashOf(JSON.stringify(content, plain)).slice(0, 16);
}
