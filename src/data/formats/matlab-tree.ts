import { Dataset, Group, type File } from 'h5wasm';
import { matlabClass } from './foreign.js';
import { addressOf, attributeOf, Hdf5Tree } from './hdf5-tree.js';
import { elementsOf, REFERENCE } from './hdf5-values.js';
import { listOf, transposed, type Member, type StoredArray } from './stored.js';

const classOf = (item: Dataset | Group): string => attributeOf(item, 'MATLAB_class');

/** A MAT-file of version 7.3, under the same names and in the same shapes as one of version 7. */
export class MatlabTree extends Hdf5Tree {
  constructor(file: File) {
    const insides = file.get('#refs#');
    const paths = insides instanceof Group ? insides.keys().map((key) => `/#refs#/${key}`) : [];
    const byAddress = new Map(paths.map((path) => [addressOf(new Group(file.file_id, path).create_reference()), path]));
    super(file, (address) => byAddress.get(address));
  }

  protected override group(name: string, group: Group): StoredArray[] {
    const type = 'MATLAB_sparse' in group.attrs ? 'sparse' : classOf(group);
    if (type !== '' && type !== 'struct') return matlabClass(type, name);
    // In an array of structures, each field is a list of references that has no class.
    const fields = type === '' ? [] : group.keys().map((key) => [key, group.get(key)] as const);
    const isList = (item: unknown): boolean =>
      item instanceof Dataset && classOf(item) === '' && item.metadata.type === REFERENCE;
    if (!isList(fields[0]?.[1])) return super.group(name, group);
    return fields.flatMap(([field, list]) =>
      Array.from(elementsOf(list as Dataset)).flatMap((reference, at, { length }) =>
        this.stored(length > 1 ? `${name}/${at + 1}/${field}` : `${name}/${field}`, () => this.follow(reference)),
      ),
    );
  }

  protected override dataset(name: string, dataset: Dataset): Member[] {
    const type = dataset.metadata.compound_type ? 'complex' : classOf(dataset);
    // An empty array is stored as its own dimensions.
    if ('MATLAB_empty' in dataset.attrs) return [{ name }];
    if (dataset.metadata.type === REFERENCE)
      return listOf(name, dataset.shape?.toReversed() ?? [], elementsOf(dataset), this.referred.bind(this));
    if (!/^(?:|double|single|logical|u?int\d+)$/.test(type)) return matlabClass(type, name);
    return super.dataset(name, dataset).map((member) => ('values' in member ? transposed(member) : member));
  }
}
