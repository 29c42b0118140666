import { spawnSync } from 'node:child_process';
import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeAtomically } from '../../src/node/files.js';
import { checkOutputPaths } from '../../src/node/output-paths.js';
import { collapse, CriticalData, InputError, loadModel, predict, saveModel, type Result } from '../../src/index.js';
import { scratchFolder } from '../support/cli.js';
import { scalingTable, TRUTH } from '../support/tables.js';
import { quickFit, temperatureAt } from '../report/support.js';

const { folder, path, write } = scratchFolder();

describe('a saved model', () => {
  let result: Result;
  let text: string;
  beforeAll(async () => {
    result = await quickFit(scalingTable({ correction: 0.1 }), { field: 'on', fix: { omega: 1 }, window: [-2, 2] });
    await saveModel(result, path('model.json'));
    text = readFileSync(path('model.json'), 'utf8');
  });

  it('loads as it was, and predicts the same to the last bit', async () => {
    const loaded = await loadModel(path('model.json'));
    expect(loaded).toEqual(JSON.parse(JSON.stringify(result)));
    const points = [10, 64, 500].map((L) => ({ L, T: temperatureAt(L, 0.7) }));
    expect(predict(loaded, points)).toEqual(predict(result, points));
  });

  it('keeps the quality function of a classical collapse', async () => {
    const classical = await collapse(CriticalData.fromArrays(scalingTable()), {
      quality: 'linear',
      start: TRUTH,
      bootstrap: 5,
    });
    await saveModel(classical, path('classical.json'));
    expect(await loadModel(path('classical.json'))).toEqual(JSON.parse(JSON.stringify(classical)));
  });

  it('keeps NaN and infinities, and text that looks like them', async () => {
    const Tc = { ...result.parameters.Tc, error: Infinity, systematic: -Infinity };
    await saveModel({ ...result, chi2PerDof: NaN, backend: 'NaN', parameters: { Tc } }, path('odd.json'));
    expect(await loadModel(path('odd.json'))).toMatchObject({ chi2PerDof: NaN, backend: 'NaN', parameters: { Tc } });
  });

  const edited = (change: (saved: { format: number; result: Record<string, never> }) => unknown) => () => {
    const saved = JSON.parse(text);
    change(saved);
    return JSON.stringify(saved);
  };
  const inObservable = (fields: object) =>
    edited((saved) => Object.assign(saved.result.model['observables'][0], fields));
  it.each([
    ['is cut short', () => text.slice(0, text.length / 2)],
    ['is empty', () => ''],
    ['is not a saved model: it does not hold a JSON object', () => '8 2.3 0.5 0.01\n'],
    ['--json leaves the curve out', () => JSON.stringify({ ...result, model: undefined })],
    ['has format 3, and this version reads up to format 2', edited((saved) => (saved.format = 3))],
    ['is damaged: result.seed: expected a number', edited((saved) => delete saved.result.seed)],
    ['weights, each with a prior', inObservable({ weights: [1, 2] })],
    ['columns differ in length', inObservable({ used: [true] })],
    ['there is no column or parameter z', inObservable({ x: 'T*z' })],
    ['cannot read the formula', inObservable({ y: 'A*(' })],
  ])('is refused with "%s"', async (message, content) => {
    const failure = await loadModel(write('bad.json', content())).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toContain(message);
    expect(failure.message).toContain('bad.json');
  });
});

describe('an atomic write', () => {
  it('leaves the old file whole when the process is killed half way through', () => {
    const target = write('precious.json', 'old');
    const script = `
      import fs from 'node:fs';
      import { syncBuiltinESMExports } from 'node:module';
      const { writeFileSync } = fs;
      const { writeAtomically } = await import('${new URL('../../dist/node/files.js', import.meta.url)}');
      fs.writeFileSync = (file, content) => {
        writeFileSync(file, content.slice(0, content.length / 2));
        process.kill(process.pid, 'SIGKILL');
      };
      syncBuiltinESMExports();
      writeAtomically(process.argv[1], 'new content');`;
    expect(spawnSync(process.execPath, ['--input-type=module', '-e', script, target]).signal).toBe('SIGKILL');
    expect(readFileSync(target, 'utf8')).toBe('old');
  });

  it('writes through a link, keeps the mode, and leaves nothing behind', () => {
    chmodSync(write('private.txt', 'old'), 0o600);
    symlinkSync(path('private.txt'), path('link.txt'));
    const before = readdirSync(folder);
    writeAtomically(path('link.txt'), 'new');
    expect(lstatSync(path('link.txt')).isSymbolicLink()).toBe(true);
    expect(readFileSync(path('private.txt'), 'utf8')).toBe('new');
    expect(statSync(path('private.txt')).mode & 0o777).toBe(0o600);
    expect(readdirSync(folder)).toEqual(before);
  });
});

describe('an output path', () => {
  it('is refused if it is an input under any name', () => {
    const input = write('input.dat', '1');
    symlinkSync(input, path('soft.dat'));
    linkSync(input, path('hard.dat'));
    for (const name of [input, `${folder}/./input.dat`, path('soft.dat'), path('hard.dat')]) {
      expect(() => checkOutputPaths([name], [input])).toThrow('would overwrite the input');
    }
  });

  it('is refused if it is a folder, has no folder, or is given twice', () => {
    expect(() => checkOutputPaths([folder], [])).toThrow('it is a folder');
    expect(() => checkOutputPaths([path('absent/a.svg')], [])).toThrow('there is no folder');
    expect(() => checkOutputPaths([path('a'.repeat(300))], [])).toThrow('name too long');
    expect(() => checkOutputPaths([path('a.svg'), `${folder}/./a.svg`], [])).toThrow('two outputs');
    expect(() => checkOutputPaths([path('a.svg'), write('b.svg', '')], ['absent.dat'])).not.toThrow();
  });
});
