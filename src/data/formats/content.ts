import { InputError } from '../../base/errors.js';
import type { ReadOptions } from '../options.js';
import type { ArraySet, Table } from '../table/table.js';
import { readBytes, reading, sourceName, startsWith, USER_BLOCK } from './bytes.js';
import { decodeText } from './decode.js';
import { checkNotForeign, foreign, PICKLED_ARRAY } from './foreign.js';
import { parseTextTable } from './text.js';

const HDF5 = '\x89HDF\r\n\x1a\n';

export const startsAsHdf5 = (bytes: Uint8Array): boolean => [0, USER_BLOCK].some((at) => startsWith(bytes, HDF5, at));

/** Reads a file of any format, which its content tells. Of its arrays, only those that `options` may use need be readable. */
export async function readContent(path: string, options: ReadOptions = {}): Promise<Table | ArraySet> {
  const [bytes, source] = [await readBytes(path), sourceName(path)];
  if (startsWith(bytes, 'PK\x03\x04')) {
    const { readZip } = await import('./zip.js');
    return reading(source, 'zip', () => readZip(bytes, source, options));
  }
  if (options.sheet !== undefined) throw new InputError(`${source} is not a workbook, so it has no sheet to choose`);
  if (startsWith(bytes, '\x93NUMPY')) {
    const { parseNpy } = await import('./numpy.js');
    const arrays = await reading(source, 'npy', () => parseNpy(bytes, 'array'));
    if (arrays.length > 0) return { source, arrays };
    throw foreign(source, PICKLED_ARRAY);
  }
  if (startsAsHdf5(bytes)) {
    const { readHdf5 } = await import('./hdf5.js');
    return reading(source, 'HDF5', () => readHdf5(bytes, source, options));
  }
  if (startsWith(bytes, '\0\x01IM', 124) || startsWith(bytes, '\x01\0MI', 124)) {
    const { readMatlab } = await import('./matlab.js');
    return reading(source, 'a MAT-file', () => readMatlab(bytes, source, options));
  }
  checkNotForeign(bytes, source);
  const text = decodeText(bytes, source);
  if (/^\s*(?:\[\s*[[\]{"\d-]|\{\s*["}])/.test(text) || /\.(?:json|jsonl|ndjson)(?:\.gz)?$/i.test(path)) {
    const { parseJson } = await import('./json.js');
    return reading(source, 'JSON', () => parseJson(text, source, options));
  }
  return parseTextTable(text, source);
}
