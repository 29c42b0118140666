import { Dataset, File, Group, ready } from 'h5wasm';
import { columnOf } from '../table/cells.js';
import { isList } from '../table/nested.js';
import type { ReadOptions } from '../options.js';
import { sizeOf, type ArrayColumn, type ArraySet } from '../table/table.js';
import { lastPart } from '../roles/vocabulary.js';
import { readStored, type StoredArray } from './stored.js';

/** In the memory of the HDF5 library, so that a file cannot link to others on the disk. */
const COPY = '/table.h5';
/** Groups can form a ring. */
const MOST_GROUPS = 10_000;
const DEEPEST = 16;
/** HDF5's classes of integers, floats, strings and enumerations. */
const PLAIN_CLASSES = [0, 1, 3, 8];
/** Deflate, shuffle, checksum, szip, n-bit and scale-offset. Any other is a plugin. */
const LAST_BUILT_IN_FILTER = 6;

function valueOf(dataset: Dataset): Dataset['value'] {
  try {
    return dataset.value;
  } catch (error) {
    const plugin = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (!plugin) throw error;
    throw new Error(`it is compressed with ${plugin.name}; save it with compression="gzip"`, { cause: error });
  }
}

function arraysOfDataset(dataset: Dataset, path: string): ArrayColumn[] {
  const { shape, type, compound_type: compound } = dataset.metadata;
  if (!shape || !(compound || PLAIN_CLASSES.includes(type))) return [];
  // MATLAB stores text as numbers.
  if (dataset.attrs.MATLAB_class?.value === 'char') return [];
  const value = valueOf(dataset);
  if (!compound) return [{ ...columnOf(path, isList(value) ? value : [value]), shape }];
  const rows = (shape.length > 0 ? value : [value]) as unknown[][];
  return compound.members.flatMap(({ name, type: memberType }, at) => {
    if (!PLAIN_CLASSES.includes(memberType)) return [];
    const cells = rows.map((row) => row[at]);
    return [{ ...columnOf(`${path}/${name}`, cells), shape }];
  });
}

function storedIn(file: File): StoredArray[] {
  const datasets: StoredArray[] = [];
  const groups: [Group, string[]][] = [[file, []]];
  for (const [group, parents] of groups) {
    if (groups.length > MOST_GROUPS || parents.length > DEEPEST) throw new Error('it has too many groups');
    // MATLAB keeps the insides of cells and objects in groups such as #refs#.
    for (const key of group.keys().filter((one) => !/^#\w+#$/.test(one))) {
      const [item, name] = [group.get(key), [...parents, key].join('/')];
      if (item instanceof Dataset)
        datasets.push({ name, size: sizeOf(item.shape ?? []), read: () => arraysOfDataset(item, name) });
      if (item instanceof Group) groups.push([item, [...parents, key]]);
    }
  }
  const [paths, names] = [
    new Set(datasets.map(({ name }) => name)),
    new Set(datasets.map(({ name }) => lastPart(name))),
  ];
  const attributes = groups.flatMap(([group, parents]) =>
    Object.entries(group.attrs)
      .filter(
        ([key, { shape }]) =>
          shape?.length === 0 && !(parents.length > 0 ? names : paths).has(key) && !key.startsWith('MATLAB_'),
      )
      .map(([key, attribute]): StoredArray => {
        const name = [...parents, key].join('/');
        return { name, size: 1, read: () => [{ ...columnOf(name, [attribute.json_value]), shape: [] }] };
      }),
  );
  return [...datasets, ...attributes];
}

/** The datasets under their paths, and the single values among the attributes of the groups. */
export async function readHdf5(bytes: Uint8Array, source: string, options: ReadOptions): Promise<ArraySet> {
  const library = await ready;
  library.activate_throwing_error_handler();
  library.FS.writeFile(COPY, bytes);
  let file: File | undefined;
  try {
    file = new File(COPY, 'r');
    return readStored(source, storedIn(file), options);
  } finally {
    file?.close();
    library.FS.unlink(COPY);
    library.deactivate_throwing_error_handler();
  }
}
