import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';

type Graph = Map<string, string[]>;

/** What each file of src/ imports from the others: values, types, and what it loads on demand. */
function importGraph(): Graph {
  const names = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  const importsOf = (name: string) =>
    [...readFileSync(join('src', name), 'utf8').matchAll(/(?:from |import[ (]\s*)'(\.[^']+)\.js'/g)].map(([, path]) =>
      join(dirname(name), `${path}.ts`),
    );
  return new Map(names.map((name) => [name, importsOf(name)]));
}

function cyclesIn(graph: Graph): string[] {
  const [cycles, done] = [new Set<string>(), new Set<string>()];
  const visit = (file: string, trail: string[]) => {
    if (trail.includes(file)) cycles.add([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) {
      for (const next of graph.get(file) ?? []) visit(next, [...trail, file]);
      done.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return [...cycles];
}

it('the imports of src/ have no cycle', () => expect(cyclesIn(importGraph())).toEqual([]));

it('one import upwards would make one', () => {
  const graph = importGraph().set(join('base', 'errors.ts'), ['index.ts']);
  expect(cyclesIn(graph).join()).toMatch(/errors\.ts → index\.ts/);
});
