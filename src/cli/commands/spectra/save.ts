import { writeAtomically } from '../../../node/files.js';
import type { ComponentVectors, PcaResult, SvcaResult } from '../../../spectra/components.js';

/** Of the saved components. docs/spectra.md describes it. */
const FORMAT = 1;
/** In the memory of the HDF5 library. */
const DRAFT = '/components.h5';

type Numbers = readonly number[] | readonly (readonly number[])[];

function arraysOf(result: SvcaResult | PcaResult): Record<string, Numbers> {
  const prefixed = (prefix: string, vectors: ComponentVectors): Record<string, Numbers> =>
    Object.fromEntries(Object.entries(vectors).map(([name, values]) => [prefix + name, values]));
  if (result.analysis === 'pca') return { variance: result.variance, ...result.vectors };
  const { shared, total, reliability } = result;
  const { halves, ...frames } = result.vectors;
  return { shared, total, reliability, ...frames, ...prefixed('first_', halves[0]), ...prefixed('second_', halves[1]) };
}

export async function saveComponents(path: string, result: SvcaResult | PcaResult): Promise<void> {
  const { File, ready } = await import('h5wasm');
  const { FS } = await ready;
  const file = new File(DRAFT, 'w');
  const numbers =
    result.analysis === 'pca'
      ? { totalVariance: result.totalVariance }
      : { floor: result.floor, reliable: result.reliable };
  for (const [name, value] of Object.entries({ kind: `tfjs-fss ${result.analysis}`, format: FORMAT, ...numbers })) {
    file.create_attribute(name, value, null, typeof value === 'string' ? null : '<d');
  }
  for (const [name, values] of Object.entries(arraysOf(result))) {
    const shape = typeof values[0] === 'number' ? [values.length] : [values.length, values[0].length];
    const isIndex = /(neurons|training|test)$/.test(name);
    file.create_dataset({ name, shape, data: new (isIndex ? Int32Array : Float64Array)(values.flat()) });
  }
  file.close();
  const bytes = FS.readFile(DRAFT);
  FS.unlink(DRAFT);
  writeAtomically(path, bytes);
}
