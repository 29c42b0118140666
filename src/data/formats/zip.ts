import crc32 from 'crc-32';
import { unzipSync, type UnzipFileInfo } from 'fflate';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { ReadOptions } from '../options.js';
import type { ArraySet, Table } from '../table/table.js';
import { offsetsOf, reading, tooLarge, viewOf } from './bytes.js';
import { readStored, unpacking } from './stored.js';

/** What the directory of an archive says of an entry. It is unpacked into a buffer of that size, even if that is false. */
type Entry = UnzipFileInfo & { readonly checksum: number };

/** An archive ends in a record of 22 bytes, and perhaps a comment. */
const [END, LONGEST_COMMENT] = [22, 0xffff];

function entriesIn(bytes: Uint8Array): Entry[] {
  if (offsetsOf(bytes.subarray(-END - LONGEST_COMMENT, 4 - END), 'PK\x05\x06').length === 0)
    throw new Error('it is truncated');
  const listed: UnzipFileInfo[] = [];
  unzipSync(bytes, { filter: (entry) => !listed.push(entry) });
  // fflate does not hand out the CRC-32, which is 16 bytes into an entry's record in the directory at the end.
  const records = offsetsOf(bytes, 'PK\x01\x02').slice(-listed.length);
  return listed.map((entry, at) => ({ ...entry, checksum: viewOf(bytes).getInt32(records[at] + 16, true) }));
}

/** Reads an `.xlsx` or an `.npz` file. */
export async function readZip(bytes: Uint8Array, source: string, options: ReadOptions): Promise<Table | ArraySet> {
  const entries = entriesIn(bytes);
  let room: number = LIMITS.fileBytes;
  const unzip = ({ name, originalSize: size, checksum }: Entry): Uint8Array => {
    if (size > room) throw tooLarge(source);
    room -= size;
    return unpacking(name, () => {
      const content = unzipSync(bytes, { filter: (entry) => entry.name === name })[name];
      if (crc32.buf(content) !== checksum) throw new Error('wrong checksum');
      return content;
    });
  };
  if (entries.some(({ name }) => name === 'xl/workbook.xml')) {
    const { readWorkbook } = await import('./workbook.js');
    const parts = entries.filter(({ name }) => /\.(?:xml|rels)$/.test(name)).map((part) => [part.name, unzip(part)]);
    return reading(source, 'xlsx', () => readWorkbook(Object.fromEntries(parts), source, options.sheet));
  }
  if (options.sheet !== undefined) throw new InputError(`${source} is not a workbook, so it has no sheet to choose`);
  const arrays = entries.filter(({ name }) => name.endsWith('.npy'));
  if (arrays.length === 0) throw new InputError(`${source} is a zip archive, but not xlsx or npz; unpack it first`);
  const { parseNpy } = await import('./numpy.js');
  const stored = arrays.map((entry) => {
    const name = entry.name.slice(0, -4);
    return { name, size: entry.originalSize / 8, read: () => parseNpy(unzip(entry), name) };
  });
  return readStored(source, stored, options);
}
