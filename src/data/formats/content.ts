import { InputError } from '../../base/errors.js';
import type { ArraySet, Table } from '../table.js';
import { readBytes, reading, sourceName, startsWith } from './bytes.js';
import { decodeText } from './decode.js';
import { parseTextTable } from './text.js';

const HDF5 = '\x89HDF\r\n\x1a\n';
/** Julia and MATLAB put a block of their own before an HDF5 file. */
const USER_BLOCK = 512;

/** Reads a file of any format, which its content tells. `wanted` are the names that the user asked for. */
export async function readContent(
  path: string,
  sheet?: string | number,
  wanted: readonly string[] = [],
): Promise<Table | ArraySet> {
  const [bytes, source] = [await readBytes(path), sourceName(path)];
  if (startsWith(bytes, 'PK\x03\x04')) return (await import('./zip.js')).readZip(bytes, source, sheet);
  if (sheet !== undefined) throw new InputError(`${source} is not a workbook, so it has no sheet to choose`);
  if (startsWith(bytes, '\x93NUMPY')) {
    const { parseNpy } = await import('./numpy.js');
    const arrays = await reading(source, 'npy', () => parseNpy(bytes, 'array'));
    if (arrays.length > 0) return { source, arrays };
    throw new InputError(`${source} holds objects or complex numbers; save plain arrays with numpy.savez`);
  }
  if (startsWith(bytes, HDF5) || startsWith(bytes, HDF5, USER_BLOCK)) {
    const { readHdf5 } = await import('./hdf5.js');
    return { source, arrays: await reading(source, 'HDF5', () => readHdf5(bytes, source)) };
  }
  const text = decodeText(bytes, source);
  if (/^\s*(?:\[\s*[[\]{"\d-]|\{\s*["}])/.test(text) || /\.(?:json|jsonl|ndjson)(?:\.gz)?$/i.test(path)) {
    const { parseJson } = await import('./json.js');
    return reading(source, 'JSON', () => parseJson(text, source, wanted));
  }
  return parseTextTable(text, source);
}
