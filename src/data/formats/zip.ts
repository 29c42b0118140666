import { unzipSync } from 'fflate';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { ReadOptions } from '../options.js';
import type { ArraySet, Table } from '../table/table.js';
import { reading, tooLarge } from './bytes.js';
import { readStored } from './stored.js';

/** The unpacked size that each entry declares. It is unpacked into a buffer of that size, even if that is false. */
function sizesIn(bytes: Uint8Array): Map<string, number> {
  const sizes = new Map<string, number>();
  unzipSync(bytes, { filter: ({ name, originalSize }) => !sizes.set(name, originalSize) });
  return sizes;
}

/** Reads an `.xlsx` or an `.npz` file. */
export async function readZip(bytes: Uint8Array, source: string, options: ReadOptions): Promise<Table | ArraySet> {
  const sizes = await reading(source, 'zip', () => sizesIn(bytes));
  let room: number = LIMITS.fileBytes;
  const unzip = (isWanted: (name: string) => boolean): Record<string, Uint8Array> =>
    unzipSync(bytes, {
      filter: ({ name, originalSize }) => {
        if (!isWanted(name)) return false;
        if (originalSize > room) throw tooLarge(source);
        room -= originalSize;
        return true;
      },
    });
  if (sizes.has('xl/workbook.xml')) {
    const { readWorkbook } = await import('./workbook.js');
    return reading(source, 'xlsx', () =>
      readWorkbook(
        unzip((name) => /\.(?:xml|rels)$/.test(name)),
        source,
        options.sheet,
      ),
    );
  }
  if (options.sheet !== undefined) throw new InputError(`${source} is not a workbook, so it has no sheet to choose`);
  const entries = [...sizes].filter(([name]) => name.endsWith('.npy'));
  if (entries.length === 0) throw new InputError(`${source} is a zip archive, but not xlsx or npz; unpack it first`);
  const { parseNpy } = await import('./numpy.js');
  const stored = entries.map(([entry, size]) => {
    const name = entry.slice(0, -4);
    return { name, size: size / 8, read: () => parseNpy(unzip((other) => other === entry)[entry], name) };
  });
  return readStored(source, stored, options);
}
