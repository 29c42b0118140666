import { Dataset, Group, type Entity, type File, type Metadata, type Reference } from 'h5wasm';
import { LIMITS } from '../../base/limits.js';
import { columnOf } from '../table/cells.js';
import { sizeOf } from '../table/table.js';
import { viewOf } from './bytes.js';
import { unreadable } from './foreign.js';
import { elementsOf, PLAIN_CLASSES } from './hdf5-values.js';
import { attempt, Damage, type Member, type StoredArray } from './stored.js';

/** Groups and references can form a ring. */
const [MOST_GROUPS, MOST_REFERENCES] = [10_000, 50_000];
const [DEEPEST_GROUP, DEEPEST_REFERENCE] = [16, 8];

export const attributeOf = (item: Dataset | Group, name: string): string => String(item.attrs[name]?.value ?? '');
export const depthOf = (path: string): number => path.split('/').length;

/** Walks an HDF5 file. The trees of MATLAB and Julia add their conventions to it. */
export class Hdf5Tree {
  /** The groups whose attributes may be data, by their paths. */
  readonly groups = new Map<string, Group>();
  private references = 0;
  private cells = 0;

  /** `pathOf` finds the object at an address, where that is quicker than HDF5's own search. */
  constructor(
    private readonly file: File,
    private readonly pathOf?: (address: string) => string | undefined,
  ) {}

  /** The datasets at a path and below it. One that cannot even be opened gives its cause when it is read. */
  stored(name: string, open: () => Entity | null): StoredArray[] {
    return attempt(name, (): StoredArray[] => {
      const item = open();
      if (item instanceof Group) return this.group(name, item);
      if (!(item instanceof Dataset)) return [];
      return [{ name, size: sizeOf(item.shape ?? []), read: () => this.dataset(name, item) }];
    }).map((found) => ('read' in found ? found : { name, size: 0, read: () => [found] }));
  }

  protected group(name: string, group: Group): StoredArray[] {
    if (attributeOf(group, 'pandas_type').startsWith('frame')) throw unreadable('pandas', name);
    if (this.groups.set(name, group).size > MOST_GROUPS || depthOf(name) > DEEPEST_GROUP)
      throw new Damage('it has too many groups');
    // MATLAB keeps the insides of cells and objects in groups such as #refs#.
    const keys = group.keys().filter((key) => !/^#\w+#$/.test(key));
    return keys.flatMap((key) => this.stored(name === '' ? key : `${name}/${key}`, () => group.get(key)));
  }

  protected dataset(name: string, dataset: Dataset): Member[] {
    return dataset.shape ? this.elements(name, dataset.metadata, elementsOf(dataset), dataset.shape) : [{ name }];
  }

  /** An array of numbers or text, or one for each field of a compound. */
  protected elements(name: string, type: Metadata, cells: ArrayLike<unknown>, shape: readonly number[]): Member[] {
    if (PLAIN_CLASSES.includes(type.type)) return [{ ...columnOf(name, cells), shape }];
    return (type.compound_type?.members ?? []).flatMap((field, at) => {
      const values = (cells as unknown[][]).map((row) => row[at]);
      return this.elements(`${name}/${field.name}`, field, values, shape);
    });
  }

  /** h5wasm wraps a reference in a list for each compound around it. */
  protected follow(given: unknown): Dataset {
    if (++this.references > MOST_REFERENCES) throw new Error(`the file has over ${MOST_REFERENCES} references`);
    const [reference] = [given].flat(2) as Reference[];
    const path = this.pathOf?.(addressOf(reference));
    return (path ? this.file.get(path) : this.file.dereference(reference)) as Dataset;
  }

  /** All that a reference leads to. */
  protected referred(name: string, reference: unknown): Member[] {
    if (depthOf(name) > DEEPEST_REFERENCE) return [{ name, cause: 'it is nested too deep' }];
    return this.stored(name, () => this.follow(reference)).flatMap((array) =>
      attempt(array.name, () => {
        if (this.cells + array.size > LIMITS.cells) throw new Error(`it is past the limit of ${LIMITS.cells} cells`);
        this.cells += array.size;
        return array.read();
      }),
    );
  }
}

export const addressOf = ({ ref_data: bytes }: Reference): string =>
  String(viewOf(Uint8Array.from(bytes)).getBigUint64(0, true));
