import { sha256 } from '@noble/hashes/sha2.js';

/** The SHA-256 of a text or of bytes. A browser's own cannot be called without waiting. */
export function hashOf(content: string | Uint8Array, encoding: 'hex' | 'base64' = 'hex'): string {
  const bytes = sha256(typeof content === 'string' ? new TextEncoder().encode(content) : content);
  if (encoding === 'base64') return btoa(String.fromCharCode(...bytes));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
