import { z } from 'zod';
import type { Checkpoint } from '../fitting/checkpoint.js';
import type { JointState } from '../network/joint/train.js';
import { historySchema } from './model-schema.js';
import { contentOf, listOf, objectOf, readObject, writeStored, type StoredKind } from './stored-file.js';

/** A training keeps only finite steps, in single precision. */
const numbers = listOf(z.float32());
const state = objectOf<JointState>({
  step: z.int().nonnegative(),
  steps: z.int().nonnegative(),
  position: numbers,
  first: numbers,
  second: listOf(z.float32().nonnegative()),
  stoppedAt: listOf(z.int().nullable()),
  history: historySchema,
})
  .refine(({ step, steps }) => step <= steps, 'it is past its last step')
  .refine(
    ({ position, first, second }) => first.length === position.length && second.length === position.length,
    'its lists differ in length',
  );

const KIND: StoredKind<Checkpoint> = {
  name: 'checkpoint',
  format: 1,
  schema: objectOf<Checkpoint>({ format: z.literal(1), fingerprint: z.string(), state }),
};

export function writeCheckpoint(path: string, checkpoint: Checkpoint): void {
  writeStored(path, KIND, checkpoint);
}

export async function readCheckpoint(path: string): Promise<Checkpoint> {
  return contentOf(path, KIND, await readObject(path, KIND));
}
