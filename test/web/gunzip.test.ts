import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { BROWSER } from '../../src/web/browser.js';

const parts = [3, 20_000, 0, 7].map((rows) => Array.from({ length: rows }, (_, row) => `${Math.sin(row)}\n`).join(''));
const appended = Buffer.concat(parts.map((part) => gzipSync(part)));

test('the page reads every member of a gzip file, up to its limit', async () => {
  expect(new TextDecoder().decode((await BROWSER.gunzip(appended, 1e6)) as Uint8Array)).toBe(parts.join(''));
  expect(await BROWSER.gunzip(appended, 1e5)).toBe('too large');
});

test('and refuses one that is damaged or truncated', async () => {
  const checksumAt = gzipSync(parts[0]).length - 8;
  const damaged = appended.map((byte, at) => (at === checksumAt ? byte ^ 1 : byte));
  for (const bytes of [damaged, appended.subarray(0, -3), appended.subarray(0, 5000)])
    await expect(BROWSER.gunzip(bytes, 1e6)).rejects.toThrow();
});
