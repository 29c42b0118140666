import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { jsonExcess } from '../../src/base/json-file.js';
import { LIMITS } from '../../src/base/limits.js';
import { InputError, loadModel, saveModel, type Result } from '../../src/index.js';
import { parseFss, scratchFolder } from '../support/cli.js';

const { path, write } = scratchFolder();
const text = readFileSync(new URL('../fixtures/network-format-1.json', import.meta.url), 'utf8');
const nested = (depth: number) => `${'['.repeat(depth)}1${']'.repeat(depth)}`;

function withValue(keys: string, value: unknown) {
  const saved = JSON.parse(text);
  const steps = keys.split('.');
  steps.slice(0, -1).reduce((parent, key) => parent[key], saved.result)[steps.at(-1)!] = value;
  return write('edited.json', JSON.stringify(saved));
}

describe('a saved model', () => {
  it.each([
    ['correlations.Tc.c1', undefined],
    ['correlations.Tc.c1', 'NaN'],
    ['correlations.Tc.c1', 7],
    ['correlations.Tc.Tc', -1],
    ['parameters.Tc', { value: 2, error: -1, statistical: 1, systematic: 0, fixed: false }],
    ['variants.1.parameters.Tc', undefined],
    ['model.errorScale', 'NaN'],
    ['model.history', { steps: [0, 1], loss: [1], parameters: {} }],
    ['model.observables.0.weights', Array(1e5).fill('a')],
    ['model.observables.0.frame.x', { link: 'linear', scale: 1, drift: {}, offset: 0, width: 0 }],
  ])('is refused with the place of its damage: %s (case %#)', async (keys, value) => {
    await expect(loadModel(withValue(keys, value))).rejects.toThrow(`edited.json is damaged: result.${keys}`);
  });

  it('is refused by its size, unread', async () => {
    truncateSync(write('huge.json', '{'), LIMITS.storedBytes + 1);
    await expect(loadModel(path('huge.json'))).rejects.toThrow('too large for a saved model: the limit is 250 MB');
  });

  it('may be gzipped, and is then measured unpacked', async () => {
    expect(await loadModel(write('m.json.gz', gzipSync(text)))).toEqual(await loadModel(write('m.json', text)));
    const packed = gzipSync(`{"a":[${'{},'.repeat(LIMITS.jsonContainers)}0]}`);
    await expect(loadModel(write('many.json.gz', packed))).rejects.toThrow('more than 2000000 lists and objects');
  });

  it('is not written if it could not be loaded, or over its own data', async () => {
    const result = await loadModel(write('m.json', text));
    for (const wrong of [undefined, {}, { ...result, model: undefined }, { ...result, seed: 'a' }]) {
      await expect(saveModel(wrong as Result, path('never.json'))).rejects.toThrow(InputError);
    }
    expect(existsSync(path('never.json'))).toBe(false);
    const data = write('data.dat', '1 2 3');
    const fromData = { ...result, model: { ...result.model, sources: [data] } };
    await expect(saveModel(fromData, data)).rejects.toThrow('would overwrite the input');
  });
});

it('brackets in text are not nesting', () => {
  expect(jsonExcess(Buffer.from(JSON.stringify(['\\', `"${nested(99)}`])))).toBeNull();
  expect(jsonExcess(Buffer.from(nested(33)))).toBe('is nested more than 32 deep');
});

it.each([
  ['nested more than 32 deep', `{"seed":${nested(100_000)}}`],
  ['too large for a configuration', `{"seed":1${' '.repeat(LIMITS.configBytes)}}`],
  ['files and flags are too many', JSON.stringify({ files: Array(200_000).fill('a') })],
])('a configuration is refused: %s', async (message, content) => {
  await expect(parseFss(['fit', '--config', write('run.json', content)])).rejects.toThrow(message);
});
