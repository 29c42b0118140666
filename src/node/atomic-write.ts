import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { FileGuard, isOpenStream, writing } from './output-paths.js';

function replace(path: string, content: string | Uint8Array, mode: number | undefined): void {
  const temporary = join(dirname(path), `.fss-${randomUUID()}.tmp`);
  const file = fs.openSync(temporary, 'wx');
  try {
    try {
      if (mode !== undefined) fs.fchmodSync(file, mode);
      fs.writeFileSync(file, content);
      fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/**
 * Writes a file so that, whenever the process dies, it holds either all of the old content or all of the new.
 * Synchronous, so that a signal handler can call it. A link is followed; a pipe, device or open stream is added to.
 */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  FileGuard.current?.checkWrite(path, content);
  writing(path, () => {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old && (!old.isFile() || isOpenStream(path))) fs.appendFileSync(path, content);
    else replace(old ? fs.realpathSync(path) : path, content, old?.mode);
  });
}
