import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { randomStream } from '../../examples/simulators/random.js';
import { STUDIES } from '../../examples/simulators/studies.js';

function readRows(path: string) {
  const [, body] = readFileSync(path, 'utf8').trimEnd().split('# L T A dA\n');
  return body.split('\n').map((line) => line.split(' ').map(Number));
}

it('writes every table with --quick', () => {
  const folder = mkdtempSync(join(tmpdir(), 'fss-simulate-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync(process.execPath, ['--import', 'tsx', 'examples/simulate.ts', '--quick', '--out', folder]);

  const tables = readdirSync(folder);
  expect(tables).toHaveLength(5);
  expect(readdirSync('examples/data')).toEqual(expect.arrayContaining(tables));
  for (const table of tables) {
    const rows = readRows(join(folder, table));
    expect(rows).toHaveLength(4 * 19);
    expect(rows.filter((row) => row.length !== 4 || !row.every((value) => value > 0))).toEqual([]);
  }
});

it.each(STUDIES)('ships the $name tables that the simulator makes', (study) => {
  const [size] = study.sizes;
  const [control] = study.grid(size);
  const measured = study.simulate(size, control, study.length, randomStream(1, study.name, size, control));
  for (const [observable, { value, error }] of Object.entries(measured)) {
    const [firstRow] = readRows(`examples/data/${study.name}-${observable}.dat`);
    expect(firstRow).toEqual([size, control, Number(value.toPrecision(6)), Number(error.toPrecision(3))]);
  }
});
