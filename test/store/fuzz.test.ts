import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { FitError, InputError, loadModel, merge, predict, toCsv, toText } from '../../src/index.js';
import { readCheckpoint } from '../../src/store/checkpoint-file.js';
import { parseFss, scratchFolder } from '../support/cli.js';

const { write } = scratchFolder();
const runs = (numRuns: number) => ({ seed: 16, numRuns });
const fixture = (name: string) => readFileSync(new URL(`../fixtures/${name}-format-1.json`, import.meta.url), 'utf8');

/** The path to every value, but only to the first two items of a list, so that long lists do not get all the blows. */
function pathsIn(value: unknown): string[][] {
  const entries = typeof value === 'object' && value ? Object.entries(value) : [];
  return entries
    .slice(0, Array.isArray(value) ? 2 : undefined)
    .flatMap(([key, child]) => [[key], ...pathsIn(child).map((path) => [key, ...path])]);
}

const odd = fc.constantFrom<unknown>(
  0,
  -1,
  2,
  0.5,
  1e9,
  1e308,
  'NaN',
  'Infinity',
  '',
  'L',
  null,
  true,
  [],
  {},
  undefined,
);
const blow = fc.oneof(
  { weight: 4, arbitrary: odd.map((value) => () => value) },
  fc.jsonValue({ maxDepth: 2 }).map((value) => () => value),
  fc.constant((old: unknown) => (Array.isArray(old) ? old.slice(1) : undefined)),
  fc.constant((old: unknown) => (Array.isArray(old) ? [...old, old[0]] : [old])),
);

/** The text with one value changed, or with its end cut off. */
function damaged(text: string) {
  const edited = fc.tuple(fc.constantFrom(...pathsIn(JSON.parse(text))), blow).map(([path, change]) => {
    const content = JSON.parse(text);
    const parent = path.slice(0, -1).reduce((value, key) => value[key], content);
    parent[path.at(-1)!] = change(parent[path.at(-1)!]);
    return { at: `${path.join('.')} = ${JSON.stringify(parent[path.at(-1)!])?.slice(0, 80)}`, content };
  });
  return fc.oneof(
    { weight: 20, arbitrary: edited.map(({ at, content }) => ({ at, text: () => JSON.stringify(content) })) },
    fc.nat(text.length).map((end) => ({ at: `cut at ${end}`, text: () => text.slice(0, end) })),
  );
}

/** Fails on any error that the command would show as a stack trace. Says whether `use` got through. */
async function survives(use: () => unknown) {
  try {
    await use();
    return true;
  } catch (error) {
    if (error instanceof InputError || error instanceof FitError) return false;
    throw error;
  }
}

describe('a damaged file is refused with a reason, or works', () => {
  it.each(['network', 'spline'])('a model of a %s', async (name) => {
    let refusals = 0;
    const property = fc.asyncProperty(damaged(fixture(name)), async ({ text }) => {
      const works = await survives(async () => {
        const result = await loadModel(write('model.json', text()));
        toText(result, { verbose: true });
        const [{ value, error }] = predict(result, [
          { L: 32, T: result.model.observables[0].columns.T[4] },
        ]).predictions;
        if (result.verdict === 'reliable') expect([value, error].filter(Number.isFinite)).toHaveLength(2);
        toCsv(result, 'points');
      });
      refusals += Number(!works);
    });
    await fc.assert(property, runs(150));
    expect(refusals).toBeGreaterThan(50);
  });

  it('a shard', async () => {
    const other = await loadModel(write('other.json', fixture('shard-2')));
    const property = fc.asyncProperty(damaged(fixture('shard-1')), async ({ text }) => {
      await survives(async () => toText(merge([await loadModel(write('shard.json', text())), other])));
    });
    await fc.assert(property, runs(150));
  });

  it('a checkpoint', async () => {
    const property = fc.asyncProperty(damaged(fixture('checkpoint')), async ({ text }) => {
      await survives(async () => {
        const { step, steps, position, first, second, history } = (await readCheckpoint(write('c.json', text()))).state;
        expect(step).toBeLessThanOrEqual(steps);
        expect([first.length, second.length, history.loss.length]).toEqual([34, 34, history.steps.length]);
        expect(Float32Array.from([...position, ...first, ...second.map(Math.sqrt)]).every(Number.isFinite)).toBe(true);
      });
    });
    await fc.assert(property, runs(200));
  });

  it.each(COMMANDS)('a configuration of $name', async (command) => {
    const key = fc.constantFrom(...Object.keys(command.flags), 'files', 'constructor', '__proto__', 'no-json');
    const value = fc.oneof(odd, fc.jsonValue({ maxDepth: 3 }), fc.constantFrom('a=1', '1:2', 'a=', '=', '1,', '-'));
    const property = fc.asyncProperty(fc.dictionary(key, value, { maxKeys: 2 }), async (config) => {
      const typed = [...(command.operand ? ['a.dat'] : []), '--config', write('run.json', JSON.stringify(config))];
      await survives(() => parseFss([command.name, ...typed]));
    });
    await fc.assert(property, runs(40));
  });
});
