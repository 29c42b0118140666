import { expect, it } from 'vitest';
import { alignColumns } from '../../src/report/text/table.js';

it('aligns more rows than a call takes arguments', () => {
  const lines = alignColumns([['L'], ...Array.from({ length: 200_000 }, (_, i) => [String(i), 'a'])]);
  expect([lines[0], lines[1], lines.at(-1)]).toEqual(['L', '0       a', '199999  a']);
});
