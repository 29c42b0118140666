import { z } from 'zod';
import { checkResult } from '../analysis/check-result.js';
import type { Result } from '../analysis/result.js';
import { VERSION } from '../base/built.js';
import { InputError } from '../base/errors.js';
import { platform } from '../base/platform.js';
import { resultSchema } from './result-schema.js';
import { contentOf, objectOf, readObject, storedText, validate, writeStored, type StoredKind } from './stored-file.js';

/** What made a result. */
export interface Origin {
  /** Of this package. */
  readonly version: string;
  /** The command that repeats the run. Null for a result from the library. */
  readonly command: string | null;
}

export interface SavedModel extends Origin {
  readonly result: Result;
}

export const LIBRARY_ORIGIN: Origin = { version: VERSION, command: null };

/** The schemas' defaults supply what format 1 lacks. */
const MODEL: StoredKind<SavedModel> = {
  name: 'model',
  format: 2,
  schema: objectOf<SavedModel>({ version: z.string(), command: z.string().nullable(), result: resultSchema }),
};

export const savedModelText = (saved: SavedModel): string => storedText(MODEL, saved);

export const writeSavedModel = (path: string, saved: SavedModel): void => writeStored(path, MODEL, saved);

export async function readSavedModel(path: string): Promise<SavedModel> {
  return contentOf(path, MODEL, await readObject(path, MODEL));
}

/** Null for a checkpoint, which a stopped task leaves among the shards. */
export async function readShard(path: string): Promise<Result | null> {
  const stored = await readObject(path, MODEL);
  return stored.kind === 'tfjs-fss checkpoint' ? null : contentOf(path, MODEL, stored).result;
}

/**
 * Saves a result with its data and its fitted curve, as `--save` does. An old file is replaced in one step.
 * Throws an InputError, and writes nothing, if `path` is one of its data files or `loadModel` would refuse the file.
 */
export async function saveModel(result: Result, path: string): Promise<void> {
  checkResult('saveModel', result);
  const saved = { ...LIBRARY_ORIGIN, result };
  const fault = validate(MODEL, JSON.parse(savedModelText(saved)));
  if (typeof fault === 'string') throw new InputError(`saveModel got a damaged result: ${fault}`);
  const source = result.model.sources.find((one) => platform.fullPath(one) === platform.fullPath(path));
  if (source !== undefined) throw new InputError(`cannot write ${path}: it would overwrite the input ${source}`);
  writeSavedModel(path, saved);
}

/** Loads what `saveModel` or `--save` wrote. Throws an InputError if the file is damaged or of a newer format. */
export async function loadModel(path: string): Promise<Result> {
  return (await readSavedModel(path)).result;
}
