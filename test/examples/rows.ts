import { readFileSync } from 'node:fs';

export function readRows(path: string) {
  const [, body] = readFileSync(path, 'utf8').trimEnd().split('# L T A dA\n');
  return body.split('\n').map((line) => line.split(' ').map(Number));
}
