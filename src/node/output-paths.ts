import { AsyncLocalStorage } from 'node:async_hooks';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { FILE_KINDS, HEAD_BYTES, kindOfContent, kindOfName, type FileKind } from './file-kinds.js';
import { describeSystemError } from './system-error.js';

/** A file to write. With no `kind`, its extension tells it, or else the content when it is written. */
export interface Output {
  readonly path: string;
  readonly kind?: FileKind;
}

/** Up to `count` bytes from the start of a file or pipe. */
export function readStart(path: string, count: number): Buffer {
  const [file, bytes] = [fs.openSync(path, 'r'), Buffer.alloc(count)];
  try {
    let size = 0;
    for (let more = 1; more > 0 && size < count; size += more)
      more = fs.readSync(file, bytes, size, count - size, null);
    return bytes.subarray(0, size);
  } finally {
    fs.closeSync(file);
  }
}

/** Whether a path names a stream that the shell opened, which is added to and never replaced. */
export function isOpenStream(path: string): boolean {
  return /^\/(dev\/std(in|out|err)|(dev|proc\/\w+)\/fd\/\d+)$/.test(resolve(path));
}

/** Whether a path names a stream, a pipe or a device. No file's name is made from such a name: it would lie in /dev. */
export function isStream(path: string): boolean {
  const status = statusOf(path);
  return isOpenStream(path) || (status !== null && !status.isFile() && !status.isDirectory());
}

function statusOf(path: string): fs.BigIntStats | null {
  try {
    return fs.statSync(path, { bigint: true });
  } catch {
    return null;
  }
}

/** The same for every name of one file: through links, and where case does not count. */
const identityOf = ({ dev, ino }: fs.BigIntStats): string => `${dev}:${ino}`;

/** What identifies the file that would be written, or null for a pipe or device. Throws if it cannot be written. */
function writableTarget(path: string): string | null {
  const status = statusOf(path);
  if (path === '') throw new Error('the name is empty');
  if (status?.isDirectory() || /[/\\]$/.test(path)) throw new Error('it is a folder');
  if (status) fs.accessSync(path, fs.constants.W_OK);
  if (status && !status.isFile()) return null;
  const folder = dirname(status ? fs.realpathSync(path) : path);
  if (!statusOf(folder)?.isDirectory()) throw new Error(`there is no folder ${folder}`);
  fs.accessSync(folder, fs.constants.W_OK);
  // Finds what else is wrong with a new name, such as its length.
  fs.statSync(path, { throwIfNoEntry: false });
  return status ? identityOf(status) : join(fs.realpathSync(folder), basename(path));
}

/** Whatever `work` throws becomes a reason why `path` cannot be written. */
export function writing(path: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${describeSystemError(error)}`);
  }
}

/** Knows what one run reads and writes, and refuses any output by which a file would be lost. */
export class FileGuard {
  private static readonly running = new AsyncLocalStorage<FileGuard>();
  /** Both by the identity of the file. */
  private readonly inputs = new Map<string, string>();
  private readonly outputs = new Map<string, Output>();

  /** The guard of this run. Only a command has one: a program that calls the library chooses its own paths. */
  static get current(): FileGuard | undefined {
    return FileGuard.running.getStore();
  }

  /** Within `work`, every file that the platform reads is one more input, and every write is checked. */
  static during(inputs: readonly string[], work: () => Promise<void>): Promise<void> {
    const guard = new FileGuard();
    guard.addInputs(inputs);
    return FileGuard.running.run(guard, work);
  }

  /** Throws if one of these is an output already, as a file that a list names may turn out to be. */
  addInputs(paths: readonly string[]): void {
    for (const path of paths) {
      const status = statusOf(path === '-' ? '/dev/stdin' : path);
      if (!status) continue;
      const target = identityOf(status);
      this.inputs.set(target, path);
      const output = this.outputs.get(target);
      if (output) writing(output.path, () => this.checkLoss(output, target));
    }
  }

  /** Throws if an output cannot be written, would cost a file, or is another output too. A repeated claim is harmless. */
  addOutputs(outputs: readonly Output[]): void {
    const taken = new Set<string>();
    for (const { path, kind = kindOfName(path) } of outputs) {
      writing(path, () => {
        const target = writableTarget(path);
        if (target === null) return;
        if (taken.has(target)) throw new Error('two outputs were given this one file');
        this.checkLoss({ path, kind }, target);
        taken.add(target);
        this.outputs.set(target, { path, kind });
      });
    }
  }

  /** The last check, of an output that was announced or not: a file may also have appeared during the fit. */
  checkWrite(path: string, content: string | Uint8Array): void {
    writing(path, () => {
      const target = writableTarget(path);
      if (target === null) return;
      const head = Buffer.from(content.slice(0, HEAD_BYTES)).toString('latin1', 0, HEAD_BYTES);
      const announced = this.outputs.get(target)?.kind;
      this.checkLoss({ path, kind: announced?.mark.test(head) ? announced : kindOfContent(head) }, target);
    });
  }

  private checkLoss({ path, kind }: Output, target: string): void {
    // A resumed training goes on in the checkpoint that it read.
    if (this.inputs.has(target) && kind !== FILE_KINDS.checkpoint) {
      throw new Error(`it would overwrite the input ${this.inputs.get(target)}`);
    }
    if (!kind || !statusOf(path)?.size || isOpenStream(path)) return;
    if (kind.mark.test(readStart(path, HEAD_BYTES).toString('latin1'))) return;
    throw new Error(
      `it exists, and is not ${kind.name}. If it is data, the output's name was left out; otherwise remove it, or choose another name`,
    );
  }
}

/** Refuses an output that cannot be written, or that would replace an input, another output or a file of another kind. */
export function checkOutputPaths(outputs: readonly (string | Output)[], inputs: readonly string[]): void {
  const guard = FileGuard.current ?? new FileGuard();
  guard.addInputs(inputs);
  guard.addOutputs(outputs.map((output) => (typeof output === 'string' ? { path: output } : output)));
}
