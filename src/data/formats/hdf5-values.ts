import type { Dataset, Metadata, OutputData } from 'h5wasm';
import { float16ToFloat32 } from 'npyjs';

/** HDF5's classes of types. */
const [INTEGER, FLOAT, STRING, ENUMERATION] = [0, 1, 3, 8];
export const REFERENCE = 7;
export const PLAIN_CLASSES = [INTEGER, FLOAT, STRING, ENUMERATION];
/** Deflate, shuffle, checksum, szip, n-bit and scale-offset. Any other is a plugin. */
const LAST_BUILT_IN_FILTER = 6;

/** h5wasm drops the references in a compound unless their type says how many there are. */
function countReferences({ compound_type: compound }: Metadata): void {
  for (const member of compound?.members ?? []) countReferences(Object.assign(member, { total_size: 1 }));
}

/** The elements of a dataset, or of a part of it, with the last index running fastest. */
export function elementsOf(dataset: Dataset, part?: Parameters<Dataset['slice']>[0]): ArrayLike<OutputData> {
  const { metadata } = dataset;
  const { type, size, signed, shape } = metadata;
  const isHalf = type === FLOAT && size === 2;
  countReferences(metadata);
  // h5wasm refuses half floats, but hands over their bits if it takes them for integers.
  if (isHalf) Object.assign(metadata, { type: INTEGER, signed: false });
  try {
    const value = part && shape?.length ? dataset.slice(part) : dataset.value;
    const elements = (shape?.length || type === REFERENCE ? value : [value]) as ArrayLike<number>;
    return isHalf ? new Float32Array(elements).map(float16ToFloat32) : elements;
  } catch (error) {
    const plugin = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (!plugin) throw error;
    throw new Error(`it is compressed with ${plugin.name}; save it with compression="gzip"`, { cause: error });
  } finally {
    Object.assign(metadata, { type, signed });
  }
}
