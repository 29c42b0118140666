import { File, ready } from 'h5wasm';
import type { ReadOptions } from '../options.js';
import { lastPart } from '../roles/vocabulary.js';
import { columnOf } from '../table/cells.js';
import type { ArraySet } from '../table/table.js';
import { startsWith, USER_BLOCK } from './bytes.js';
import { depthOf, Hdf5Tree } from './hdf5-tree.js';
import { withPathsByAddress } from './julia-paths.js';
import { JuliaTree } from './julia-tree.js';
import { MatlabTree } from './matlab-tree.js';
import { readStored, transposed, type Member, type StoredArray } from './stored.js';

/** In the memory of the HDF5 library, so that a file cannot link to others on the disk. */
const COPY = '/table.h5';

/** The single values among the attributes of the groups, unless a dataset has their name. */
function attributesIn({ groups }: Hdf5Tree, datasets: readonly StoredArray[]): StoredArray[] {
  const paths = datasets.map(({ name }) => name);
  const [atRoot, anywhere] = [new Set(paths), new Set(paths.map(lastPart))];
  return [...groups].flatMap(([path, { attrs }]) =>
    Object.keys(attrs)
      .filter((key) => !(path === '' ? atRoot : anywhere).has(key) && !/^(?:MATLAB_|H5PATH|Python\.)/.test(key))
      .map((key) => {
        const name = path === '' ? key : `${path}/${key}`;
        const read = (): Member[] =>
          attrs[key].shape?.length === 0 ? [{ ...columnOf(name, [attrs[key].json_value]), shape: [] }] : [];
        return { name, size: 1, read };
      }),
  );
}

/** The datasets under their paths, the upper ones first, and then the attributes. */
export async function readHdf5(bytes: Uint8Array, source: string, options: ReadOptions): Promise<ArraySet> {
  const isJulia = startsWith(bytes, 'Julia') || startsWith(bytes, 'HDF5-based Julia');
  const linked = isJulia ? withPathsByAddress(bytes, USER_BLOCK) : null;
  const library = await ready;
  library.activate_throwing_error_handler();
  library.FS.writeFile(COPY, linked?.bytes ?? bytes);
  let file: File | undefined;
  try {
    const opened = (file = new File(COPY, 'r'));
    const tree = isJulia
      ? new JuliaTree(file, linked ? (address) => address : undefined)
      : new (startsWith(bytes, 'MATLAB') ? MatlabTree : Hdf5Tree)(file);
    const datasets = tree.stored('', () => opened.get(linked?.root ?? '/'));
    const stored = [datasets, attributesIn(tree, datasets)].flatMap((members) =>
      members.toSorted((a, b) => depthOf(a.name) - depthOf(b.name)),
    );
    const set = readStored(source, stored, options);
    if (!isJulia) return set;
    // Julia's matrices stay in the order of the file, so its lists must take that order too.
    return { ...set, arrays: set.arrays.map((array) => (array.items ? transposed(array) : array)), isReversed: true };
  } finally {
    file?.close();
    library.FS.unlink(COPY);
    library.deactivate_throwing_error_handler();
  }
}
