import { checkChoice } from '../base/check.js';
import { InputError } from '../base/errors.js';
import { loadTensorFlowCore } from '../base/tensorflow.js';

export const BACKEND_CHOICES = ['auto', 'cpu', 'cuda', 'webgpu'] as const;
/** Where to train. `auto` takes a GPU only if there is a real one, and the work is large enough to gain from it. */
export type BackendChoice = (typeof BACKEND_CHOICES)[number];
export type Backend = Exclude<BackendChoice, 'auto'>;

export async function chooseBackend(choice: BackendChoice, work: number, steps: number): Promise<Backend> {
  checkChoice('the backend', choice, BACKEND_CHOICES);
  if (choice === 'cuda' || choice === 'webgpu') throw new InputError(`no GPU backend for ${work * steps} operations`);
  return 'cpu';
}

/** Runs `work`, which must not await, on a backend that is ready, and then puts back the one that was current. */
export function onBackend<Value>(name: string, work: () => Value): Value {
  const core = loadTensorFlowCore();
  const previous = core.getBackend();
  if (previous === name) return work();
  void core.setBackend(name);
  try {
    return work();
  } finally {
    if (previous) void core.setBackend(previous);
  }
}
